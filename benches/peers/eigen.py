"""The smallest eigenpairs of the normalised Laplacian, by SciPy's and PyAMG's solvers.

Writes DSD coordinates if the output ends in .npy, and otherwise the eigenvalues as a table.
"""

import argparse
from pathlib import Path

import numpy as np
from network import Floats, Network, read_network
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg, splu

TOLERANCE = 1e-8
# Makes the Laplacian definite, and is far below any eigenvalue of the benchmark's graphs.
SHIFT = 1e-9


def start(*shape: int) -> Floats:
    return np.random.default_rng(0).standard_normal(shape)


def by_arpack(network: Network, dims: int) -> tuple[Floats, Floats]:
    """Lanczos on I - L_sym, whose largest eigenvalues need no factorisation."""
    values, vectors = eigsh(
        network.normalized, dims + 1, which="LA", tol=TOLERANCE, v0=start(network.size)
    )
    return 1 - values[-2::-1], vectors[:, -2::-1]


def by_lapack(network: Network, dims: int) -> tuple[Floats, Floats]:
    """The subset solver, or divide and conquer where inverse iteration would cost more."""
    choice = {"driver": "evd"} if dims > network.size / 5 else {"subset_by_index": (0, dims)}
    dense = network.laplacian().toarray().T
    values, vectors = linalg.eigh(dense, overwrite_a=True, check_finite=False, **choice)
    return values[1 : dims + 1], vectors[:, 1 : dims + 1]


def by_shift_invert(network: Network, dims: int) -> tuple[Floats, Floats]:
    """Lanczos on the inverse, with SuperLU told that the matrix is symmetric and definite."""
    laplacian = network.laplacian()
    factors = splu(
        (laplacian + SHIFT * sparse.eye_array(network.size)).tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    inverse = LinearOperator(laplacian.shape, matvec=factors.solve, dtype=np.float64)
    values, vectors = eigsh(
        laplacian, dims + 1, sigma=-SHIFT, OPinv=inverse, tol=TOLERANCE, v0=start(network.size)
    )
    return values[1:], vectors[:, 1:]


def by_lobpcg(network: Network, dims: int) -> tuple[Floats, Floats]:
    """LOBPCG under smoothed aggregation, with the null vector given to both."""
    import pyamg  # Imported here, so that the other peers do not pay for it.

    laplacian = network.laplacian()
    null = network.root_stationary[:, None]
    shifted = (laplacian + SHIFT * sparse.eye_array(network.size)).tocsr()
    preconditioner = pyamg.smoothed_aggregation_solver(shifted, B=null).aspreconditioner()
    # An eigenvalue's error is about the square of the residual over the gap: five digits here.
    values, vectors = lobpcg(
        laplacian,
        start(network.size, dims),
        M=preconditioner,
        Y=null,
        tol=3e-7,
        maxiter=500,
        largest=False,
    )
    order = np.argsort(values)
    return values[order], vectors[:, order]


SOLVERS = {
    "arpack": by_arpack,
    "lapack": by_lapack,
    "shift-invert": by_shift_invert,
    "lobpcg": by_lobpcg,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path)
    parser.add_argument("--solver", choices=SOLVERS, required=True)
    parser.add_argument("--dims", type=int, required=True)
    parser.add_argument("-o", "--output", type=Path, required=True)
    arguments = parser.parse_args()

    network = read_network(arguments.network)
    values, vectors = SOLVERS[arguments.solver](network, arguments.dims)
    if arguments.output.suffix == ".npy":
        coordinates = vectors / values
        coordinates /= network.root_stationary[:, None]
        np.save(arguments.output, coordinates)
        arguments.output.with_suffix(".nodes.txt").write_text("\n".join(network.names) + "\n")
    else:
        rows = "".join(f"{index}\t{mu:.8g}\n" for index, mu in enumerate(values, start=1))
        arguments.output.write_text("index\tmu\n" + rows)


if __name__ == "__main__":
    main()
