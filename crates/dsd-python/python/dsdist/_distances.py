"""Distances that are computed once and asked many times."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _native, _options, _tables
from ._listener import call
from ._nodes import Nodes
from ._results import to_frame

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Distances:
    """The distances of one network under one metric. `Network.distances` makes them.

    >>> kept = Network([("a", "b"), ("b", "c")]).distances(metric="commute")
    >>> kept
    <dsdist.Distances: commute time between 3 nodes>
    >>> round(kept["a", "c"], 6)
    8.0
    """

    def __init__(self, reply: Mapping[str, Any], nodes: Nodes, general: Mapping[str, Any]) -> None:
        self._native, self._metric = reply["distances"], reply["metric"]
        self._nodes, self._general = nodes, general
        self._all_nearest: tuple[int, pd.DataFrame] | None = None
        #: What the solver had to say.
        self.notes: list[str] = reply["notes"]

    def __repr__(self) -> str:
        return f"<dsdist.Distances: {self._metric} between {len(self._nodes.used):,} nodes>"

    def __getitem__(self, pair: tuple[Any, Any]) -> float:
        return float(self.pairs([pair]).distance.iloc[0])

    def _ask(self, question: str, **keywords: Any) -> pd.DataFrame:
        reply = call(_native.ask, self._native, question, **{**self._general, **keywords})
        return to_frame(reply, self._nodes, keywords.get("plot"))

    def neighbors(self, k: int = 10, node: Any = None, **options: Any) -> pd.DataFrame:
        """As `Network.neighbors`. The table for all nodes is kept too.

        >>> karate.distances().neighbors(k=2, node=4).neighbor.tolist()
        [10, 6]
        """
        if node is not None or options:
            chosen = _tables.chosen(node, options.pop("nodes", None), self._nodes)
            return self._ask("neighbors", k=k, **chosen, **options)
        kept = self._all_nearest
        if kept is None or kept[0] != k:
            kept = self._all_nearest = (k, self._ask("neighbors", k=k))
        return kept[1].copy()

    def pairs(self, pairs: Any, **options: Any) -> pd.DataFrame:
        """As `Network.pairs`.

        >>> karate.distances().pairs([(0, 0)]).distance.tolist()
        [0.0]
        """
        return self._ask("pairs", **_tables.pairs(pairs, self._nodes), **options)

    def rows(self, nodes: Any, **options: Unpack[_options.Output]) -> pd.DataFrame:
        """The distances from one node, or from each in a list, to all nodes.

        >>> karate.distances().rows([0, 33]).shape
        (2, 34)
        """
        chosen = [self._nodes.position(node) for node in self._nodes.one_or_many(nodes, "nodes")]
        return self._ask("rows", nodes=chosen, **options)

    def matrix(self, **options: Unpack[_options.Output]) -> pd.DataFrame:
        """As `Network.matrix`.

        >>> karate.distances().matrix().shape
        (34, 34)
        """
        return self._ask("rows", nodes=self._nodes.used, **options)

    def cluster(self, clusters: int | None = None, **options: Any) -> pd.DataFrame:
        """As `Network.cluster`, with its keywords apart from those of the distance.

        >>> karate.distances().cluster(2).cluster.nunique()
        2
        """
        _tables.labels(options.pop("labels", None), self._nodes, options)
        return self._ask("cluster", clusters=clusters, **options)
