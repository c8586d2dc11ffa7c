//! Dense inverses of a connected graph's Laplacian, `L = D - W`.
//!
//! Most nodes of a protein network have few neighbours. They form a *fringe* that sparse elimination
//! removes cheaply, which leaves cubic work only for the dense *core*. An [`Elimination`] plans that.
//!
//! Below, `G` is a generalised inverse of `L`, `pi = d / sum(d)`, and the *potential* of node j is column
//! j of `G` minus its mean under `pi`. Differences of potentials do not depend on which `G` it is.

mod factor;
mod gram;
mod green;
mod ordering;
mod squared;

use nalgebra::DMatrix;
pub use ordering::{Elimination, Goal};
pub use squared::{squared_gram, squared_gram_seconds};

/// A dense symmetric matrix over the nodes, in an order of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NodeMatrix {
    /// Row and column i belong to node `order[i]`.
    pub matrix: DMatrix<f64>,
    /// The node at each position.
    pub order: Vec<usize>,
    /// A bound on the condition number of the system solved, after scaling it to a unit diagonal.
    pub condition: f64,
}

impl NodeMatrix {
    /// Makes the matrix symmetric to the last bit; [`Elimination::green`] leaves it so only up to
    /// rounding.
    pub fn symmetrize(&mut self) {
        crate::dense::mirror_lower(crate::view::view_mut(&mut self.matrix), 1.0);
    }
}

fn check_masses(masses: &[f64], n: usize) -> Result<(), crate::LinalgError> {
    if masses.len() == n {
        return Ok(());
    }
    let message = format!("there are {} masses for {n} nodes", masses.len());
    Err(crate::LinalgError::InvalidInput(message))
}
