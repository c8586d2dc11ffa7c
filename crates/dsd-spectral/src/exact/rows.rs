//! Exact DSD as the distance between weighted rows of `Z`.

use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::VectorPath;
use dsd_linalg::kernels::dot;
use dsd_linalg::laplacian::{Elimination, Goal, NodeMatrix};
use rayon::prelude::*;

use super::{coordinate_scales, distortion};
use crate::evidence::worst;
use crate::routes::{UnitWeights, square};
use crate::stripes::stripes;
use crate::{Embedding, Evidence, Norm, Settings, Solver, SpectralError};

pub(super) fn points(
    graph: &UnitWeights,
    norm: Norm,
    weights: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let (n, progress) = (weights.len(), &settings.progress);
    // An l1 neighbour search keeps a 16-bit copy.
    settings.check_memory(
        "exact DSD",
        if norm == Norm::L1 { 1.3 } else { 1.07 } * square(n),
    )?;
    let green = Elimination::plan(&graph.adjacency, Goal::Green, progress)?.green(progress);
    let NodeMatrix {
        mut matrix,
        order,
        condition,
        ..
    } = green.map_err(SpectralError::from_factorization(Solver::Rows))?;

    let scales = coordinate_scales(norm, weights);
    let stationary: Vec<f64> = order
        .iter()
        .map(|&node| graph.degrees[node] / graph.volume)
        .collect();
    let factors: Vec<f64> = order
        .iter()
        .map(|&node| graph.degrees[node] * scales[node])
        .collect();
    matrix.as_mut_slice().par_chunks_mut(n).for_each(|column| {
        let mean = dot(VectorPath::default(), &stationary, column);
        column
            .iter_mut()
            .zip(&factors)
            .for_each(|(entry, factor)| *entry = (*entry - mean) * factor);
    });
    sort_columns(&mut matrix, &order);

    // A distance is at least half the smaller scale of its two nodes, which bounds what cancels in it.
    let points = Embedding::from_columns(matrix, norm, progress);
    let lengths = points
        .sizes()
        .iter()
        .map(|&size| if norm == Norm::L2 { size.sqrt() } else { size });
    let cancellation = worst(lengths.zip(&scales).map(|(length, scale)| length / scale));
    // Inverting a triangular factor adds noise of its own to each column, which no difference cancels.
    let noise = 16.0 + 4.0 * (condition - n as f64).max(0.0).sqrt();
    let evidence = Evidence::vouch(
        Solver::Rows,
        f64::EPSILON
            * (4.0 * condition * distortion(norm, weights, &graph.degrees) + noise * cancellation),
    )?;
    points.with_evidence(evidence).finite()
}

/// Moves column i to `order[i]` in place. Each thread moves its own stretch of every column.
fn sort_columns(matrix: &mut DMatrix<f64>, order: &[usize]) {
    let n = matrix.nrows();
    let height = n.div_ceil(rayon::current_num_threads()).max(512);
    stripes(matrix, height)
        .into_par_iter()
        .for_each(|mut parts| {
            let mut targets = order.to_vec();
            for slot in 0..targets.len() {
                while let Ok([here, there]) = parts.get_disjoint_mut([slot, targets[slot]]) {
                    here.swap_with_slice(there);
                    let target = targets[slot];
                    targets.swap(slot, target);
                }
            }
        });
}
