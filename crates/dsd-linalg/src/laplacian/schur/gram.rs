//! Inner products of potentials, `K = G C^T M C G` with `C = I - 1 pi^T`, by solving twice.
//!
//! Symmetry gives the core rows of a fringe column from the core columns, so only the core's own block
//! needs a dense product.

use dsd_progress::Progress;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{MatMut, MatRef};
use rayon::prelude::*;

use super::Elimination;
use super::factor::{Factor, backward, forward};
use crate::LinalgError;
use crate::dense::mirror_lower;
use crate::kernels::{
    F64x16, LANES_16, Product, VectorPath, load, load_rows, store, store_rows, vectorized, view,
    view_mut, weighted_sum,
};
use crate::laplacian::{NodeMatrix, check_masses, scaled_trace};
use crate::memory::zeros;

impl Elimination<'_> {
    /// The inner products of the nodes' potentials, where node k counts `masses[k]` times. Takes
    /// n^2 + core^2 doubles.
    ///
    /// # Errors
    /// [`LinalgError::NotPositiveDefinite`] if the graph is disconnected to working precision, or
    /// [`LinalgError::InvalidInput`] if there is not one mass for each node.
    pub fn gram(self, masses: &[f64], progress: &Progress) -> Result<NodeMatrix, LinalgError> {
        let (n, fringe, path) = (self.order.len(), self.patterns.len(), VectorPath::default());
        let core = n - fringe;
        check_masses(masses, n)?;
        let mut inverse = zeros(core, core)?;
        let factor = Factor::new(&self, view_mut(&mut inverse), progress)?;
        let masses: Vec<f64> = self.order.iter().map(|&node| masses[node]).collect();
        let core_trace = scaled_trace(&factor.degrees[fringe..], view(&inverse));

        let mut matrix = zeros(n, n)?;
        let (mut fringe_columns, mut core_columns) = view_mut(&mut matrix).split_at_col_mut(fringe);
        let buffer = || vec![F64x16::ZERO; n];
        let stage = progress.stage("solving for the core", core);
        // The core rows of the fringe columns hold G until K takes their place.
        let parked = fringe_columns.rb_mut().get_mut(fringe.., ..);
        let panels = core_columns.rb_mut().par_col_chunks_mut(LANES_16);
        let panels = panels.zip(view(&inverse).par_col_chunks(LANES_16));
        let panels = panels.zip(parked.par_row_chunks_mut(LANES_16));
        panels.try_for_each_init(buffer, |panel, ((columns, inverse), parked)| {
            factor.solve_core_columns(path, panel, inverse);
            store_rows(&panel[..fringe], parked);
            weigh(path, &factor.stationary, &masses, panel);
            forward(path, &factor, panel, 0, n);
            store(panel, columns);
            stage.advance(LANES_16)
        })?;

        let core_block = core_columns.rb_mut().get_mut(fringe.., ..);
        multiply_to_symmetric(view(&inverse), core_block, progress)?;
        drop(inverse);

        let stage = progress.stage("solving for the fringe", n);
        let panels = core_columns.rb_mut().par_col_chunks_mut(LANES_16);
        panels.try_for_each_init(buffer, |panel, columns| {
            load(panel, columns.rb());
            backward(path, &factor, panel);
            store(&panel[..fringe], columns.subrows_mut(0, fringe));
            stage.advance(LANES_16)
        })?;
        let core_columns = core_columns.rb();
        let panels = fringe_columns.par_col_chunks_mut(LANES_16).enumerate();
        let traces = panels.map_init(buffer, |panel, (index, columns)| {
            let (first, width) = (index * LANES_16, columns.ncols());
            load(&mut panel[fringe..], columns.rb().subrows(fringe, core));
            factor.solve_fringe_columns(path, panel, first);
            let trace: f64 = (0..width)
                .map(|lane| (factor.degrees[first + lane] * panel[first + lane].0[lane]).abs())
                .sum();
            weigh(path, &factor.stationary, &masses, panel);
            forward(path, &factor, panel, 0, fringe);
            load_rows(&mut panel[fringe..], core_columns.subrows(first, width));
            backward(path, &factor, panel);
            store(&panel[first..], columns.subrows_mut(first, n - first));
            stage.advance(LANES_16).map(|()| trace)
        });
        let fringe_trace: f64 = traces.collect::<Result<Vec<f64>, _>>()?.iter().sum();
        // The other blocks are symmetric to the last bit already.
        mirror_lower(view_mut(&mut matrix).get_mut(..fringe, ..fringe), 1.0);
        Ok(NodeMatrix {
            matrix,
            order: self.order,
            condition: core_trace + fringe_trace,
        })
    }
}

vectorized! {
    /// Multiplies by `C^T M C`.
    fn weigh<WIDTH>(stationary: &[f64], masses: &[f64], panel: &mut [F64x16]) {
        let mean = weighted_sum(VectorPath::default(), stationary, panel);
        let mut total = F64x16::ZERO;
        for (row, &mass) in panel.iter_mut().zip(masses) {
            *row = row.add_scaled::<WIDTH>(-1.0, &mean) * mass;
            total = total.add_scaled::<WIDTH>(1.0, row);
        }
        for (row, &share) in panel.iter_mut().zip(stationary) {
            *row = row.add_scaled::<WIDTH>(-share, &total);
        }
    }
}

/// `right = left right`, where the result is known to be symmetric, so that half of it is computed.
fn multiply_to_symmetric(
    left: MatRef<'_, f64>,
    mut right: MatMut<'_, f64>,
    progress: &Progress,
) -> Result<(), LinalgError> {
    const STEP: usize = 256;
    let size = left.nrows();
    let stage = progress.stage("multiplying the core", size * (size + 1) / 2);
    let mut buffer = zeros(size, STEP.min(size))?;
    for start in (0..size).step_by(STEP) {
        let (width, height) = (STEP.min(size - start), size - start);
        let mut block = view_mut(&mut buffer).submatrix_mut(0, 0, height, width);
        let columns = right.rb_mut().subcols_mut(start, width);
        Product::new(left.get(start.., ..), columns.rb()).assign_to(block.rb_mut());
        columns.get_mut(start.., ..).copy_from(block.rb());
        stage.advance(width * height)?;
    }
    mirror_lower(right, 1.0);
    Ok(())
}
