//! Zero-copy faer views of nalgebra matrices, and products of views.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};
use nalgebra::DMatrix;

#[cfg(target_arch = "x86_64")]
use crate::gemm::Product;

pub(crate) fn view(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

pub(crate) fn view_mut(matrix: &mut DMatrix<f64>) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

/// All threads for a job of `flops` operations, unless it is too small to pay for waking them.
pub(crate) fn parallelism(flops: f64) -> Par {
    let threads = rayon::current_num_threads();
    if flops < 5e7 || threads == 1 {
        Par::Seq
    } else {
        Par::rayon(threads)
    }
}

/// `product = scale a b`, or `product += scale a b` under [`Accum::Add`].
///
/// Every product goes through here or [`lower_product`], so that faer's kernels are compiled once.
pub(crate) fn product(
    product: MatMut<'_, f64>,
    accumulate: Accum,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    scale: f64,
    par: Par,
) {
    #[cfg(target_arch = "x86_64")]
    {
        let packed = Product {
            a,
            b,
            scale,
            add: accumulate == Accum::Add,
            lower: false,
            minima: false,
        };
        if packed.suits(product.as_ref()) {
            return packed.compute(crate::VectorPath::default(), product, par.degree());
        }
    }
    matmul(product, accumulate, a, b, scale, par);
}

/// As [`product`] on all threads, for the lower triangle of a square result. Entries above it may be
/// overwritten.
pub(crate) fn lower_product(
    product: MatMut<'_, f64>,
    accumulate: Accum,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    scale: f64,
) {
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let par = parallelism(flops(a, b) / 2.0);
    #[cfg(target_arch = "x86_64")]
    {
        let packed = Product {
            a,
            b,
            scale,
            add: accumulate == Accum::Add,
            lower: true,
            minima: false,
        };
        if packed.suits(product.as_ref()) {
            return packed.compute(crate::VectorPath::default(), product, par.degree());
        }
    }
    triangular::matmul(product, lower, accumulate, a, full, b, full, scale, par);
}

/// `result = a b`, on all threads.
pub(crate) fn assign_product(result: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    product(result, Accum::Replace, a, b, 1.0, parallelism(flops(a, b)));
}

pub(crate) fn flops(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> f64 {
    2.0 * a.nrows() as f64 * a.ncols() as f64 * b.ncols() as f64
}

/// A column of a column-major view.
pub(crate) fn column<'a>(matrix: MatRef<'a, f64>, index: usize) -> &'a [f64] {
    matrix
        .col(index)
        .try_as_col_major()
        .expect("the view is column-major")
        .as_slice()
}

/// A column of a column-major view.
pub(crate) fn column_mut<'a>(matrix: MatMut<'a, f64>, index: usize) -> &'a mut [f64] {
    matrix
        .col_mut(index)
        .try_as_col_major_mut()
        .expect("the view is column-major")
        .as_slice_mut()
}
