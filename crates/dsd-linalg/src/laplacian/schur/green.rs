//! The generalised inverse `G` itself.

use dsd_progress::Progress;

use faer::reborrow::{Reborrow, ReborrowMut};
use rayon::prelude::*;

use super::Elimination;
use super::factor::Factor;
use crate::LinalgError;
use crate::kernels::{F64x16, LANES_16, VectorPath, load_rows, store, view, view_mut};
use crate::laplacian::{NodeMatrix, scaled_trace};
use crate::memory::zeros;

impl Elimination<'_> {
    /// A symmetric generalised inverse `G` of the Laplacian, in n^2 doubles. The effective resistance is
    /// `G_ii + G_jj - 2 G_ij`.
    ///
    /// # Errors
    /// [`LinalgError::NotPositiveDefinite`] if the graph is disconnected to working precision.
    pub fn green(self, progress: &Progress) -> Result<NodeMatrix, LinalgError> {
        let (n, fringe, path) = (self.order.len(), self.patterns.len(), VectorPath::default());
        let mut matrix = zeros(n, n)?;
        let (fringe_columns, mut core_columns) = view_mut(&mut matrix).split_at_col_mut(fringe);
        let core = core_columns.rb_mut().get_mut(fringe.., ..);
        let factor = Factor::new(&self, core, progress)?;

        let stage = progress.stage("solving for the fringe", n);
        let buffer = || vec![F64x16::ZERO; n];
        let panels = core_columns.rb_mut().par_col_chunks_mut(LANES_16);
        panels.try_for_each_init(buffer, |panel, columns| {
            let (fringe_rows, core_rows) = columns.split_at_row_mut(fringe);
            factor.solve_core_columns(path, panel, core_rows.rb());
            store(&panel[..fringe], fringe_rows);
            stage.advance(LANES_16)
        })?;
        let core_columns = core_columns.rb();
        let panels = fringe_columns.par_col_chunks_mut(LANES_16).enumerate();
        panels.try_for_each_init(buffer, |panel, (index, columns)| {
            let core_rows = core_columns.subrows(index * LANES_16, columns.ncols());
            load_rows(&mut panel[fringe..], core_rows);
            factor.solve_fringe_columns(path, panel, index * LANES_16);
            store(panel, columns);
            stage.advance(LANES_16)
        })?;

        let condition = scaled_trace(&factor.degrees, view(&matrix));
        Ok(NodeMatrix {
            matrix,
            order: self.order,
            condition,
        })
    }
}
