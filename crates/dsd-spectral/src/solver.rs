use std::fmt;

macro_rules! solvers {
    ($($(#[$attribute:meta])* $variant:ident = $name:literal,)*) => {
        /// A numerical route. All that succeed give the same distances to six digits.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Solver { $($(#[$attribute])* $variant,)* }

        impl Solver {
            /// Every route.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

solvers! {
    /// The fastest route that fits in memory and gives six digits.
    #[default]
    Auto = "auto",
    /// Exact l2 DSD and commute time from inner products, after eliminating the sparse fringe.
    Gram = "gram",
    /// Exact l2 DSD from one inverse of the squared Laplacian, for dense, well-connected graphs.
    Squared = "squared",
    /// Exact DSD and diffusion distance from differences between whole rows.
    Rows = "rows",
    /// The whole spectrum, by a dense eigensolver.
    Dense = "dense",
    /// Part of the spectrum, by Chebyshev-filtered subspace iteration.
    Chebyshev = "chebyshev",
    /// Any of these on a nearly disconnected graph, by elimination without subtraction and, where that is
    /// not enough, in double-double.
    Extended = "extended",
    /// Listed pairs, sketches and part of the spectrum, by iterations preconditioned with aggregation
    /// multigrid. Its memory is linear in the edges, on any graph.
    Multigrid = "multigrid",
    /// The same by a sparse Cholesky factor, which is faster on meshes and other thin graphs.
    Cholesky = "cholesky",
}

impl fmt::Display for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
