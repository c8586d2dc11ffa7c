//! Exact DSD as the distance between weighted rows of `Z`.

use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::VectorPath;
use dsd_linalg::kernels::dot;
use dsd_linalg::laplacian::{Elimination, Goal};
use rayon::prelude::*;

use super::Task;
use crate::evidence::worst;
use crate::plan::cost::{FACTOR_MATRICES, square};
use crate::points::{Points, stripes};
use crate::{Embedding, Evidence, Result, Solver, SpectralError};

pub(crate) fn fundamental_rows(task: &Task) -> Result<Embedding> {
    let (graph, norm, settings) = (task.unit_weights(), &task.norm, task.settings);
    let (n, progress, degrees) = (graph.degrees.len(), &settings.progress, &graph.degrees);
    let matrices = FACTOR_MATRICES.max(1.0 + norm.norm.search_copies());
    settings.check_memory("exact DSD", matrices * square(n))?;
    let green = Elimination::plan(&graph.adjacency, Goal::Green, progress)?.green(progress);
    let green = green.map_err(SpectralError::in_route(Solver::Rows))?;
    let (mut matrix, order, condition) = (green.matrix, green.order, green.condition);

    let stationary = Vec::from_iter(order.iter().map(|&node| degrees[node] / graph.volume));
    let factors = Vec::from_iter(order.iter().map(|&node| degrees[node] * norm.scales[node]));
    matrix.as_mut_slice().par_chunks_mut(n).for_each(|column| {
        let mean = dot(VectorPath::default(), &stationary, column);
        for (entry, factor) in column.iter_mut().zip(&factors) {
            *entry = (*entry - mean) * factor;
        }
    });
    permute_columns(&mut matrix, &order);

    // A distance is at least half the smaller scale of its two nodes, which bounds what cancels in it.
    let points = Points::new(matrix, norm.norm, progress);
    let lengths = points.sizes.iter().map(|&size| norm.norm.root(size));
    let cancellation = worst(
        lengths
            .zip(&norm.scales)
            .map(|(length, scale)| length / scale),
    );
    // Inverting a triangular factor adds noise of its own to each column, which no difference cancels.
    let noise = 16.0 + 4.0 * (condition - n as f64).max(0.0).sqrt();
    let roundings = 4.0 * condition * norm.distortion(degrees) + noise * cancellation;
    let evidence = Evidence::checked(Solver::Rows, f64::EPSILON * roundings)?;
    Ok(Embedding::plain(points.finite()?, evidence))
}

/// Moves column i to `order[i]` in place. Each thread moves its own stretch of every column.
fn permute_columns(matrix: &mut DMatrix<f64>, order: &[usize]) {
    let height = order.len().div_ceil(rayon::current_num_threads()).max(512);
    let stripes = stripes(matrix, height);
    stripes.into_par_iter().for_each(|mut parts| {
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
