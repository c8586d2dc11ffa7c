"""The commands that take no `Network`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from . import _native, _options, _tables
from ._listener import call
from ._nodes import Nodes
from ._results import to_frame
from .errors import UsageError

if TYPE_CHECKING:
    from typing_extensions import Unpack


def generate(
    model: str, *, partitions: bool | _options.Path = False, **options: Any
) -> pd.DataFrame:
    """A random network whose true clusters are known: node_a, node_b and weight.

    The models, with their keywords:

    - "blocks": sizes, within, between
    - "two-level": nodes, groups, blocks, within, between, across
    - "hierarchical", "low-rank": nodes
    - "heavy-tailed": nodes, edges, exponent, mixing
    - "geometric": nodes, degree
    - "grid": rows, columns
    - "three-gaussians", "four-gaussians", "ring-blob-bar": nodes; "gaussians": also mean and
      deviation; "uniform": also dims. These give a kernel graph (sigma, knn), or with points=True
      the points.

    partitions=True gives the true clusters of each node in place of the network, and a path writes
    them to PATH.1.tsv, PATH.2.tsv and so on. The same seed= gives the same network.

    >>> Network(generate("grid", rows=3))
    <dsdist.Network: 9 nodes, 12 edges>
    >>> generate("hierarchical", nodes=30, partitions=True).columns.tolist()
    ['node', 'level_1', 'level_2']
    """
    reply = call(_native.ask, None, "generate", model=model, partitions=partitions, **options)
    return to_frame(reply, None)


def classic(
    infile: _options.Path,
    *,
    converge: bool = False,
    nrw: int = 5,
    confidence: bool = False,
    threshold: float = 0.5,
    force: bool = False,
    outformat: Literal["matrix", "list", "top"] = "matrix",
    ntop: int = 10,
    outfile: _options.Path | None = None,
    **options: Unpack[_options.General],
) -> pd.DataFrame:
    """l1 DSD of an edge list with fastdsd's options, as `dsd classic` computes it.

    Walks take `nrw` steps unless `converge`. With `confidence`, the third column holds weights, and
    edges below `threshold` are dropped. `force` uses every component. The result is the matrix, the
    distance along each edge ("list") or each node's `ntop` nearest ("top"). `outfile` writes it in
    fastdsd's layout, with .DSD1, .DSD2 or .DSD3 added to the name.

    >>> classic(fixtures / "human.tsv", converge=True).shape
    (320, 320)
    """
    if not _tables.is_path(infile):
        raise UsageError("infile= takes the path of an edge list; for other sources use Network")
    keywords = {"converge": converge, "nrw": nrw, "confidence": confidence, "threshold": threshold}
    layout = {"force": force, "outformat": outformat, "ntop": ntop, "outfile": outfile}
    reply = call(_native.ask, None, "classic", infile=infile, **keywords, **layout, **options)
    return to_frame(reply, Nodes(reply["network"], {}))
