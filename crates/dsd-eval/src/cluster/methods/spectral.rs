//! Spectral clustering of one connected kernel (Ng, Jordan and Weiss 2002).

use std::collections::BinaryHeap;

use dsd_graph::nalgebra::{DMatrix, DVector};
use dsd_graph::{Graph, Partition};
use dsd_linalg::dense::transpose_multiply;
use dsd_progress::{Cancelled, Progress};
use dsd_spectral::Spectrum;

const MAX_ITERATIONS: usize = 15;

/// Up to `parts` clusters, where `parts` is from 2 to one more than the eigenpairs in `spectrum`.
pub(super) fn split(
    kernel: &Graph,
    spectrum: &Spectrum,
    parts: usize,
    progress: &Progress,
) -> Result<Partition, Cancelled> {
    // A column for each node: its entries in the orthonormal eigenvectors, the constant one included.
    let vectors = spectrum.vectors().columns(0, parts - 1);
    let mut points = vectors.transpose().insert_row(0, 1.0);
    for (mut point, degree) in points.column_iter_mut().zip(kernel.degrees()) {
        point *= degree.sqrt();
    }
    let seeds = pivots(&points);
    points
        .column_iter_mut()
        .for_each(|mut point| point /= point.norm());

    let mut clusters = nearest_centers(&points.select_columns(&seeds), &points);
    for _ in 0..MAX_ITERATIONS {
        progress.check()?;
        let mut centers = DMatrix::zeros(parts, parts);
        for (point, &cluster) in points.column_iter().zip(&clusters) {
            centers.column_mut(cluster).axpy(1.0, &point, 1.0);
        }
        for mut center in centers.column_iter_mut() {
            center /= center.norm().max(f64::MIN_POSITIVE);
        }
        let moved = nearest_centers(&centers, &points);
        if moved == clusters || moved.iter().all(|&cluster| cluster == moved[0]) {
            break;
        }
        clusters = moved;
    }
    Ok(Partition::new(clusters))
}

fn nearest_centers(centers: &DMatrix<f64>, points: &DMatrix<f64>) -> Vec<usize> {
    let cosines = transpose_multiply(centers, points);
    cosines.column_iter().map(|node| node.argmax().0).collect()
}

/// The columns that a pivoted QR factorisation takes: one at the core of each cluster (Damle, Minden
/// and Ying 2019). Residuals only shrink, so a column is brought up to date only when it leads.
fn pivots(points: &DMatrix<f64>) -> Vec<usize> {
    let dims = points.nrows();
    let mut basis: Vec<DVector<f64>> = Vec::with_capacity(dims);
    let mut chosen = Vec::with_capacity(dims);
    // Floats that are not negative order as their bits do.
    let entry = |square: f64, node: usize, seen: usize| (square.max(0.0).to_bits(), node, seen);
    let columns = points.column_iter().enumerate();
    let mut heap: BinaryHeap<_> = columns
        .map(|(node, point)| entry(point.norm_squared(), node, 0))
        .collect();
    while let Some((bits, node, seen)) = heap.pop().filter(|_| chosen.len() < dims) {
        let point = points.column(node);
        if seen < basis.len() {
            let squares = basis[seen..].iter().map(|axis| axis.dot(&point).powi(2));
            let explained: f64 = squares.sum();
            heap.push(entry(f64::from_bits(bits) - explained, node, basis.len()));
            continue;
        }
        let mut residual = point.into_owned();
        for axis in &basis {
            residual.axpy(-axis.dot(&residual), axis, 1.0);
        }
        basis.push(residual.normalize());
        chosen.push(node);
    }
    chosen
}
