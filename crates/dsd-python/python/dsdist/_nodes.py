"""The caller's node objects, and the names under which the library knows them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from .errors import UnknownNodeError, UsageError


def text(node: Any) -> str:
    """How a file names a node. pandas turns 2 into 2.0 beside a missing value, so both are "2"."""
    is_whole = isinstance(node, (float, np.floating)) and float(node).is_integer()
    return str(int(node)) if is_whole else str(node)


def name_each(nodes: Sequence[Any]) -> list[str]:
    """The text of each node. Where 1 and "1" both occur, "1" keeps that."""
    names = [text(node) for node in nodes]
    taken = {node for node in nodes if isinstance(node, str)}
    for position, node in enumerate(nodes):
        if not isinstance(node, str):
            if names[position] in taken:
                names[position] += f" ({type(node).__name__} at {position})"
            taken.add(names[position])
    return names


def as_index(objects: Sequence[Any]) -> pd.Index[Any]:
    """An index that converts nothing: no integer to a float, and no tuples to a MultiIndex."""
    if set(map(type, objects)) in ({int}, {str}):
        return pd.Index(objects)
    return pd.Index(np.fromiter(objects, object, len(objects)), dtype=object, tupleize_cols=False)


class Nodes:
    """The nodes of one network, in the library's order."""

    def __init__(self, network: _native.Network, by_name: Mapping[str, Any]) -> None:
        self._network = network
        self.names, self.used = _native.nodes(network)
        objects = [by_name.get(name, name) for name in self.names]
        self.index = as_index(objects)
        # A node can also be given by its name, as 7 for the "7" of a file.
        self._by_name = {name: position for position, name in enumerate(self.names)}
        self._by_object = {node: position for position, node in enumerate(objects)}

    def get(self, node: Any) -> int | None:
        # To a dict, True is the node 1.
        if isinstance(node, (bool, np.bool_)):
            return self._by_name.get(str(node))
        try:
            position = self._by_object.get(node)
        except TypeError:
            return None
        return self._by_name.get(str(node)) if position is None else position

    def position(self, node: Any) -> int:
        position = self.get(node)
        if position is None:
            raise UnknownNodeError(_native.unknown_node(self._network, str(node)))
        return position

    def name(self, node: Any) -> str:
        position = self.get(node)
        return str(node) if position is None else self.names[position]

    def one_or_many(self, nodes: Any, keyword: str) -> list[Any]:
        """A tuple is one node if the network has it, and otherwise a list of them."""
        is_one = isinstance(nodes, Hashable) and self.get(nodes) is not None
        if is_one or isinstance(nodes, str) or not isinstance(nodes, Iterable):
            return [nodes]
        if not (listed := list(nodes)):
            raise UsageError(f"{keyword}= lists no node; name at least one")
        if all(isinstance(node, (bool, np.bool_)) for node in listed):
            raise UsageError(f"{keyword}= takes nodes, not a mask; give it network.nodes[mask]")
        return listed

    def chosen(self, nodes: Any) -> list[str] | None:
        """The value of `node=`, for the library."""
        return None if nodes is None else [self.name(n) for n in self.one_or_many(nodes, "node")]
