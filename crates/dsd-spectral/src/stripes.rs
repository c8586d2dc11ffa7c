use dsd_graph::nalgebra::DMatrix;

/// Splits a matrix into runs of `height` rows for threads to fill: each run's stretch of every column.
pub(crate) fn stripes(matrix: &mut DMatrix<f64>, height: usize) -> Vec<Vec<&mut [f64]>> {
    let rows = matrix.nrows();
    let mut stripes: Vec<Vec<&mut [f64]>> =
        (0..rows.div_ceil(height)).map(|_| Vec::new()).collect();
    for column in matrix.as_mut_slice().chunks_mut(rows) {
        stripes
            .iter_mut()
            .zip(column.chunks_mut(height))
            .for_each(|(stripe, part)| stripe.push(part));
    }
    stripes
}
