//! Inner products of potentials from one inverse, for graphs that are nearly all core.

use dsd_progress::Progress;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use super::factor::check_adjacency;
use super::{NodeMatrix, check_masses};
use crate::LinalgError;
use crate::cost::{DENSE_FLOPS, SCATTER_UPDATES};
use crate::dense::invert_positive_definite;
use crate::memory::zeros;
use crate::panel::SparseRows;

/// A rough time for [`squared_gram`], to compare with [`super::Elimination::seconds`].
#[doc(hidden)]
pub fn squared_gram_seconds(adjacency: &CsrMatrix<f64>) -> f64 {
    let updates: f64 = adjacency
        .row_iter()
        .map(|row| (row.nnz() as f64).powi(2) / 2.0)
        .sum();
    (adjacency.nrows() as f64).powi(3) / DENSE_FLOPS + updates / SCATTER_UPDATES
}

/// What [`super::Elimination::gram`] gives, up to a shift of the origin, in n^2 doubles.
///
/// With `A = L + d pi^T`, it is the inverse of `A M^-1 A`, which sparse work forms. The price is the square
/// of the condition number.
///
/// # Errors
/// [`LinalgError::NotPositiveDefinite`] if that square is beyond working precision, or
/// [`LinalgError::InvalidInput`] if there is not one mass for each node.
pub fn squared_gram(
    adjacency: &CsrMatrix<f64>,
    masses: &[f64],
    progress: &Progress,
) -> Result<NodeMatrix, LinalgError> {
    let n = check_adjacency(adjacency)?;
    check_masses(masses, n)?;
    let degrees: Vec<f64> = adjacency
        .row_iter()
        .map(|row| row.values().iter().sum())
        .collect();
    let volume: f64 = degrees.iter().sum();
    let stationary: Vec<f64> = degrees.iter().map(|degree| degree / volume).collect();
    let laplacian = laplacian_rows(adjacency);

    // A M^-1 A = L M^-1 L + u pi^T + pi u^T, with u = L M^-1 d + (d^T M^-1 d / 2) pi.
    let ratios: Vec<f64> = (0..n).map(|node| degrees[node] / masses[node]).collect();
    let half_energy = degrees
        .iter()
        .zip(&ratios)
        .map(|(degree, ratio)| degree * ratio)
        .sum::<f64>()
        / 2.0;
    let correction: Vec<f64> = (0..n)
        .map(|node| {
            let (others, entries) = laplacian.row(node);
            let flow: f64 = others
                .iter()
                .zip(entries)
                .map(|(&other, entry)| entry * ratios[other as usize])
                .sum();
            flow + half_energy * stationary[node]
        })
        .collect();

    let mut matrix = zeros(n, n)?;
    let stage = progress.stage("squaring the Laplacian", n);
    matrix
        .as_mut_slice()
        .par_chunks_mut(n)
        .enumerate()
        .try_for_each(|(node, column)| {
            for row in node..n {
                column[row] =
                    correction[row] * stationary[node] + stationary[row] * correction[node];
            }
            let (middles, entries) = laplacian.row(node);
            for (&middle, entry) in middles.iter().zip(entries) {
                let through = entry / masses[middle as usize];
                let (rows, entries) = laplacian.row(middle as usize);
                let lower = rows.partition_point(|&row| (row as usize) < node);
                for (&row, entry) in rows[lower..].iter().zip(&entries[lower..]) {
                    column[row as usize] += through * entry;
                }
            }
            stage.advance(1)
        })?;

    let diagonal = matrix.diagonal();
    invert_positive_definite(&mut matrix, progress)?;
    let condition = (0..n)
        .map(|node| (diagonal[node] * matrix[(node, node)]).abs())
        .sum();
    Ok(NodeMatrix {
        matrix,
        order: (0..n).collect(),
        condition,
    })
}

fn laplacian_rows(adjacency: &CsrMatrix<f64>) -> SparseRows {
    let mut laplacian = SparseRows::with_width(adjacency.ncols());
    for (node, row) in adjacency.row_iter().enumerate() {
        let entries = row
            .col_indices()
            .iter()
            .zip(row.values())
            .map(|(&other, &weight)| (other, -weight));
        let before = entries.clone().filter(|&(other, _)| other < node);
        let after = entries.filter(|&(other, _)| other > node);
        let leaving: f64 = before
            .clone()
            .chain(after.clone())
            .map(|(_, entry)| -entry)
            .sum();
        laplacian.push_row(before.chain([(node, leaving)]).chain(after));
    }
    laplacian
}
