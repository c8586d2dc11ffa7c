//! The l1 counterpart of a matrix product: `abs(a - b) = a + b - 2 min(a, b)`.

use crate::simd::VectorPath;

/// The sum of `min(a_k, b_k)` for each point of `a` with each of `b`, laid out as in
/// [`inner_products`](super::inner_products).
///
/// # Panics
/// If `dims` is 0 or the lengths do not fit.
pub fn sums_of_minima(path: VectorPath, dims: usize, a: &[f64], b: &[f64], table: &mut [f64]) {
    let (rows, columns) = (a.len() / dims, b.len() / dims);
    assert_eq!(table.len(), rows * columns, "one entry for each pair");
    if table.is_empty() {
        return;
    }
    #[cfg(target_arch = "x86_64")]
    if path.instructions() != crate::simd::Instructions::Portable && columns > 2 {
        use faer::{MatMut, MatRef};
        let a = MatRef::from_row_major_slice(a, rows, dims);
        let b = MatRef::from_column_major_slice(b, dims, columns);
        let product = crate::gemm::Product {
            a,
            b,
            scale: 1.0,
            add: false,
            lower: false,
            minima: true,
        };
        return product.compute(
            path,
            MatMut::from_column_major_slice_mut(table, rows, columns),
            1,
        );
    }
    // A stretch of every point of `b` stays in the cache while the points of `a` go by.
    const DEPTH: usize = 512;
    table.fill(0.0);
    for start in (0..dims).step_by(DEPTH) {
        let span = start..dims.min(start + DEPTH);
        for (row, a) in a.chunks(dims).enumerate() {
            for (column, b) in b.chunks(dims).enumerate() {
                table[column * rows + row] +=
                    super::sum_of_minima(path, &a[span.clone()], &b[span.clone()]);
            }
        }
    }
}
