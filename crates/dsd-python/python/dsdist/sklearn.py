"""DSD coordinates as a scikit-learn transformer. It needs scikit-learn 1.6 or later."""

from __future__ import annotations

import re
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.neighbors import NearestNeighbors
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from ._listener import warn
from ._network import Network
from .errors import DsdError, InputError, UsageError

_KEYWORDS = {
    "dims": "n_components",
    "knn": "n_neighbors",
    "seed": "random_state",
    "threads": "n_jobs",
}
# The default width reaches this many neighbours of a typical point.
_REACH = 10
# Across this many widths an edge weighs exp(-9): weak, but far from lost.
_WIDEST_GAP = 3
# A walk forgets a coordinate with an eigenvalue below this in one step, so new points cannot get it.
_LEAST_EIGENVALUE = 1e-8


class DSDEmbedding(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Coordinates whose straight-line distances are truncated DSD, the coarsest first.

    Parameters
    ----------
    n_components : int or "auto"
        The number of coordinates.
    affinity : "rbf" or "precomputed"
        With "rbf" the rows of X are points, joined with weight exp(-|x - y|^2 / sigma^2). With
        "precomputed" X is an adjacency matrix, such as scanpy's `obsp["connectivities"]`, and
        `transform` takes the weights from each new node to the fitted ones. The graph must be
        connected, and an asymmetric one is merged with its transpose, with a warning.
    sigma : float, optional
        The kernel's width. By default, the mean distance to a point's tenth neighbour; where all
        pairs are joined, at least a third of the widest gap between groups of points.
    n_neighbors : int, optional
        Joins each point only to this many nearest. By default all n^2 pairs are joined, which suits
        a few thousand points.
    random_state : int, optional
        Seeds the eigensolver.
    n_jobs : int, optional
        The number of threads; by default all.

    Attributes
    ----------
    embedding_ : the coordinates of the fitted points, a row for each
    eigenvalues_ : the eigenvalue of the normalised Laplacian that belongs to each coordinate
    sigma_ : the width that was used

    Examples
    --------
    >>> line = np.arange(20.0).reshape(-1, 1)
    >>> first = DSDEmbedding(n_components=1).fit_transform(line)[:, 0]
    >>> len(set(np.sign(np.diff(first))))
    1
    """

    def __init__(
        self,
        n_components: int | Literal["auto"] = 2,
        *,
        affinity: Literal["rbf", "precomputed"] = "rbf",
        sigma: float | None = None,
        n_neighbors: int | None = None,
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.affinity = affinity
        self.sigma = sigma
        self.n_neighbors = n_neighbors
        self.random_state = random_state
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags, is_graph = super().__sklearn_tags__(), self.affinity == "precomputed"
        tags.input_tags.pairwise = tags.input_tags.sparse = tags.input_tags.positive_only = is_graph
        return tags

    def _validated(self, X: Any, **checks: Any) -> Any:
        if self.affinity not in ("rbf", "precomputed"):
            raise UsageError(f'affinity= takes "rbf" or "precomputed", not {self.affinity!r}')
        sparse = "csr" if self.affinity == "precomputed" else False
        X = validate_data(self, X, accept_sparse=sparse, dtype=np.float64, **checks)
        if sparse:
            check_non_negative(X, type(self).__name__)
        return X

    def fit(self, X: Any, y: Any = None) -> DSDEmbedding:
        """Finds the coordinates of the rows of X."""
        X = self._validated(X, ensure_min_samples=2)
        threads = self.n_jobs if self.n_jobs and self.n_jobs > 0 else None
        seed = self.random_state
        seed = int(seed.randint(2**31)) if isinstance(seed, np.random.RandomState) else seed
        options: dict[str, Any] = {"threads": threads, "seed": seed}
        if self.affinity == "precomputed":
            if X.shape[0] == X.shape[1] and abs(X - X.T).max() > 1e-6 * X.max():
                warn("X is not symmetric, so each pair got the larger of its two weights", {})
            options.update(keep_self_loops=True)
            remedy = "join them, or fit each on its own"
        else:
            self._points, self._search = X, NearestNeighbors().fit(X)
            self.sigma_ = self._width() if self.sigma is None else self.sigma
            options.update(points=True, sigma=self.sigma_, knn=self.n_neighbors)
            remedy = "raise n_neighbors= or sigma="
        try:
            network = Network(X, **options, quiet=True)
            if (pieces := network.info().set_index("property").value["components"]) > 1:
                raise InputError(f"the graph is in {pieces} pieces; {remedy}")
            self.embedding_ = network.embed(self.n_components, quiet=False).to_numpy(copy=True)
        except DsdError as error:
            message = re.sub(
                r"\b\w+(?==)", lambda word: _KEYWORDS.get(word[0], word[0]), str(error)
            )
            raise type(error)(message) from None
        self._n_features_out = self.embedding_.shape[1]
        # A coordinate is an eigenvector of unit size under the walk's stationary law, divided by mu.
        a, b, weight = (column.to_numpy() for _, column in network.edges.items())
        degrees = np.bincount(np.r_[a, b], np.r_[weight, weight * (a != b)])
        self.eigenvalues_ = np.average(self.embedding_**2, axis=0, weights=degrees) ** -0.5
        return self

    def _width(self) -> float:
        reach = min(_REACH, len(self._points) - 1)
        width = self._search.kneighbors(n_neighbors=reach)[0][:, -1].mean()
        if self.n_neighbors is None:
            tree = minimum_spanning_tree(cdist(self._points, self._points))
            width = max(width, tree.max() / _WIDEST_GAP)
        return float(width) or 1.0

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
        """Fits, and returns the coordinates of the rows of X."""
        return self.fit(X).embedding_.copy()

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Places new points by the Nyström extension. A fitted point, or row of a symmetric graph, gets its own."""
        check_is_fitted(self)
        X = self._validated(X, reset=False)
        if self.affinity == "precomputed":
            degrees = np.asarray(X.sum(axis=1)).reshape(-1, 1)
            if not degrees.all():
                raise InputError("a row of X has no edge to a fitted node; leave it out")
            return self._step_back(X @ self.embedding_ / degrees)
        count = min(self.n_neighbors or len(self._points), len(self._points))
        distances, nearest = self._search.kneighbors(X, count)
        # Only ratios of weights count, and these cannot all underflow.
        weights = np.exp((distances[:, :1] ** 2 - distances**2) / self.sigma_**2)
        means = [
            np.average(self.embedding_[rows], axis=0, weights=row_weights)
            for rows, row_weights in zip(nearest, weights)
        ]
        is_fitted = (X == self._points[nearest[:, 0]]).all(axis=1, keepdims=True)
        return np.where(is_fitted, self.embedding_[nearest[:, 0]], self._step_back(np.array(means)))

    def _step_back(self, means: NDArray[np.float64]) -> NDArray[np.float64]:
        """One step of the walk multiplies each coordinate by 1 - mu."""
        factors = 1 - self.eigenvalues_
        return means / np.where(abs(factors) > _LEAST_EIGENVALUE, factors, np.inf)
