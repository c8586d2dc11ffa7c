//! Inner products of potentials, `K = G C^T M C G` with `C = I - 1 pi^T`, by solving twice.
//!
//! Symmetry gives the core rows of a fringe column from the core columns, so only the core's own block
//! needs a dense product.

use dsd_progress::Progress;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{MatMut, MatRef};
use rayon::prelude::*;

use super::factor::{Factor, backward, forward};
use super::green::load_rows;
use super::{Elimination, NodeMatrix, check_masses};
use crate::LinalgError;
use crate::dense::mirror_lower;
use crate::memory::zeros;
use crate::panel::{LANES, Lanes, load, store, weighted_sum};
use crate::simd::{VectorPath, vectorized};
use crate::view::{assign_product, column_mut, view, view_mut};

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
        let core_trace: f64 = (0..core)
            .map(|i| (factor.degrees[fringe + i] * inverse[(i, i)]).abs())
            .sum();

        let mut matrix = zeros(n, n)?;
        let (mut fringe_columns, mut core_columns) = view_mut(&mut matrix).split_at_col_mut(fringe);
        let buffer = || vec![Lanes::ZERO; n];
        let stage = progress.stage("solving for the core", core);
        // The core rows of the fringe columns hold G until K takes their place.
        let parked = fringe_columns
            .rb_mut()
            .subrows_mut(fringe, core)
            .par_row_chunks_mut(LANES);
        let panels = core_columns
            .rb_mut()
            .par_col_chunks_mut(LANES)
            .zip(view(&inverse).par_col_chunks(LANES));
        panels
            .zip(parked)
            .try_for_each_init(buffer, |panel, ((columns, inverse), parked)| {
                panel[..fringe].fill(Lanes::ZERO);
                load(&mut panel[fringe..], inverse);
                backward(path, &factor, panel);
                store_rows(&panel[..fringe], parked);
                weigh(path, &factor.stationary, &masses, panel);
                forward(path, &factor, panel, 0, n);
                store(panel, columns);
                stage.advance(LANES)
            })?;

        multiply_to_symmetric(
            view(&inverse),
            core_columns.rb_mut().subrows_mut(fringe, core),
            progress,
        )?;
        drop(inverse);

        let stage = progress.stage("solving for the fringe", n);
        core_columns
            .rb_mut()
            .par_col_chunks_mut(LANES)
            .try_for_each_init(buffer, |panel, columns| {
                load(panel, columns.rb());
                backward(path, &factor, panel);
                store(&panel[..fringe], columns.subrows_mut(0, fringe));
                stage.advance(LANES)
            })?;
        let core_columns = core_columns.rb();
        let panels = fringe_columns.par_col_chunks_mut(LANES).enumerate();
        let traces = panels.map_init(buffer, |panel, (index, columns)| {
            let (first, width) = (index * LANES, columns.ncols());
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
            stage.advance(LANES).map(|()| trace)
        });
        let fringe_trace: f64 = traces.collect::<Result<Vec<f64>, _>>()?.iter().sum();
        // The other blocks are symmetric to the last bit already.
        mirror_lower(
            view_mut(&mut matrix).submatrix_mut(0, 0, fringe, fringe),
            1.0,
        );
        Ok(NodeMatrix {
            matrix,
            order: self.order,
            condition: core_trace + fringe_trace,
        })
    }
}

fn store_rows(panel: &[Lanes], mut rows: MatMut<'_, f64>) {
    let height = rows.nrows();
    for (index, lanes) in panel.iter().enumerate() {
        column_mut(rows.rb_mut(), index).copy_from_slice(&lanes.0[..height]);
    }
}

vectorized! {
    /// Multiplies by `C^T M C`.
    fn weigh<WIDTH>(stationary: &[f64], masses: &[f64], panel: &mut [Lanes]) {
        let mean = weighted_sum(VectorPath::default(), stationary, panel);
        let mut total = Lanes::ZERO;
        for (row, &mass) in panel.iter_mut().zip(masses) {
            *row = row.plus::<WIDTH>(-1.0, &mean).times(mass);
            total = total.plus::<WIDTH>(1.0, row);
        }
        for (row, &share) in panel.iter_mut().zip(stationary) {
            *row = row.plus::<WIDTH>(-share, &total);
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
        assign_product(
            block.rb_mut(),
            left.subrows(start, height),
            right.rb().subcols(start, width),
        );
        right
            .rb_mut()
            .submatrix_mut(start, start, height, width)
            .copy_from(block.rb());
        stage.advance(width * height)?;
    }
    mirror_lower(right, 1.0);
    Ok(())
}
