//! The l1 counterpart of a matrix product: `abs(a - b) = a + b - 2 min(a, b)`.

use crate::simd::{multiply_add, vectorized};

/// Coordinates taken at a time, so that a few points stay in the first-level cache.
const DEPTH: usize = 1024;
/// Points of `b` taken at a time, so that they stay in the second-level cache.
const GROUP: usize = 48;

vectorized! {
    /// The sum of `min(a_k, b_k)` for each point of `a` with each of `b`, laid out as in
    /// [`inner_products`](super::inner_products). Panics if `dims` is 0 or the lengths do not fit.
    pub fn sums_of_minima<WIDTH>(dims: usize, a: &[f64], b: &[f64], table: &mut [f64]) {
        let (rows, columns) = (a.len() / dims, b.len() / dims);
        assert_eq!(table.len(), rows * columns, "one entry for each pair");
        table.fill(0.0);
        for start in (0..dims).step_by(DEPTH) {
            let depth = DEPTH.min(dims - start);
            for group in (0..columns).step_by(GROUP) {
                for row in (0..rows).step_by(3) {
                    let a = three(a, dims, row, start, depth);
                    for column in (group..columns.min(group + GROUP)).step_by(3) {
                        let sums = tile::<WIDTH>(a, three(b, dims, column, start, depth));
                        for j in 0..3.min(columns - column) {
                            for i in 0..3.min(rows - row) {
                                table[(column + j) * rows + row + i] += sums[i][j];
                            }
                        }
                    }
                }
            }
        }
    }
}

/// A stretch of three consecutive points. Past the end, the last one stands in.
#[inline(always)]
fn three(points: &[f64], dims: usize, first: usize, start: usize, depth: usize) -> [&[f64]; 3] {
    let last = points.len() - dims;
    [0, 1, 2].map(|next| &points[((first + next) * dims).min(last) + start..][..depth])
}

#[inline(always)]
fn tile<const WIDTH: usize>(a: [&[f64]; 3], b: [&[f64]; 3]) -> [[f64; 3]; 3] {
    let smaller = |x: f64, y: f64| if x < y { x } else { y };
    let runs = a[0].len() / WIDTH;
    let a_runs = a.map(|point| &point.as_chunks::<WIDTH>().0[..runs]);
    let b_runs = b.map(|point| &point.as_chunks::<WIDTH>().0[..runs]);
    // Adding by a multiply-add with 1 uses the ports that the minimum leaves idle.
    let one = std::hint::black_box(1.0);
    let mut parts = [[[0.0; WIDTH]; 3]; 3];
    for run in 0..runs {
        for i in 0..3 {
            for j in 0..3 {
                let (x, y, part) = (a_runs[i][run], b_runs[j][run], &mut parts[i][j]);
                for lane in 0..WIDTH {
                    part[lane] = multiply_add::<WIDTH>(smaller(x[lane], y[lane]), one, part[lane]);
                }
            }
        }
    }
    // Hidden from the optimiser, which otherwise vectorises across the final sums and not along the lanes.
    let parts = std::hint::black_box(parts);
    let mut sums = [[0.0; 3]; 3];
    for i in 0..3 {
        for j in 0..3 {
            let rest = a[i][runs * WIDTH..].iter().zip(&b[j][runs * WIDTH..]);
            sums[i][j] =
                parts[i][j].iter().sum::<f64>() + rest.map(|(&x, &y)| smaller(x, y)).sum::<f64>();
        }
    }
    sums
}
