"""The largest component of an edge list, as the peers and the checks use it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Floats = NDArray[np.float64]


@dataclass
class Network:
    names: NDArray[np.str_]
    root_degrees: Floats
    normalized: sparse.csr_array
    """D^-1/2 W D^-1/2."""

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def root_stationary(self) -> Floats:
        """The square root of the stationary law: the null vector of the Laplacian."""
        return self.root_degrees / np.linalg.norm(self.root_degrees)

    def laplacian(self) -> sparse.csr_array:
        return sparse.eye_array(self.size, format="csr") - self.normalized


def read_network(path: Path) -> Network:
    """Reads tab-separated integer ids and weights. Loops go; a repeat keeps its largest weight."""
    table = pd.read_csv(path, sep="\t", header=None)
    codes, ids = pd.factorize(table[[0, 1]].to_numpy().ravel())
    ends = codes.reshape(-1, 2).astype(np.int32)
    low, high = ends.min(axis=1), ends.max(axis=1)
    weights = table[2].to_numpy(np.float64) if table.shape[1] > 2 else np.ones(len(table))

    kept = np.flatnonzero((low != high) & (weights > 0))
    keys = low[kept].astype(np.int64) * len(ids) + high[kept]
    largest = pd.Series(weights[kept]).groupby(keys, sort=False).max()
    rows, columns = (part.astype(np.int32) for part in np.divmod(largest.index, len(ids)))
    upper = sparse.csr_array((largest.to_numpy(), (rows, columns)), shape=(len(ids), len(ids)))
    adjacency = upper + upper.T

    _, component = connected_components(adjacency, directed=False)
    inside = np.flatnonzero(component == np.bincount(component).argmax())
    if len(inside) < len(ids):
        adjacency = adjacency[inside][:, inside]
    root_degrees = np.sqrt(adjacency.sum(axis=1))
    scale = sparse.diags_array(1 / root_degrees)
    return Network(ids[inside].astype(str), root_degrees, (scale @ adjacency @ scale).tocsr())
