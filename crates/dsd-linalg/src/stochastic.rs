//! Dense routines for Markov chains, whose matrices are not negative and need not be symmetric.

mod absorbing;
mod general;

use faer::Accum;
use nalgebra::DMatrix;

pub use self::absorbing::expected_visits;
pub use self::general::{general_eigen, invert_general};
use crate::dense::mirror_lower;
use crate::view::{lower_product, view, view_mut};

/// `a^T a`, in half the time of a general product.
pub fn gram(a: &DMatrix<f64>) -> DMatrix<f64> {
    let mut result = DMatrix::from_vec(a.ncols(), a.ncols(), vec![0.0; a.ncols().pow(2)]);
    lower_product(
        view_mut(&mut result),
        Accum::Replace,
        view(a).transpose(),
        view(a),
        1.0,
    );
    mirror_lower(view_mut(&mut result), 1.0);
    result
}
