//! Laws of Markov chains, and the theorems of the paper's section 3.

mod chains;
mod main_theorem;
mod near_reducibility;
mod strategies;

use dsd_markov::nalgebra::DMatrix;

fn infinity_norm(matrix: &DMatrix<f64>) -> f64 {
    matrix.abs().column_sum().max()
}
