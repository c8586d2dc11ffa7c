use dsd_progress::Progress;
use faer::MatRef;
use faer::reborrow::{Reborrow, ReborrowMut};
use rayon::prelude::*;

use super::factor::{Factor, backward};
use super::{Elimination, NodeMatrix};
use crate::LinalgError;
use crate::memory::zeros;
use crate::panel::{LANES, Lanes, load, store};
use crate::simd::VectorPath;
use crate::view::{column, view_mut};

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
        let factor = Factor::new(
            &self,
            core_columns.rb_mut().subrows_mut(fringe, n - fringe),
            progress,
        )?;

        let stage = progress.stage("solving for the fringe", n);
        let buffer = || vec![Lanes::ZERO; n];
        core_columns
            .rb_mut()
            .par_col_chunks_mut(LANES)
            .try_for_each_init(buffer, |panel, columns| {
                let (fringe_rows, core_rows) = columns.split_at_row_mut(fringe);
                panel[..fringe].fill(Lanes::ZERO);
                load(&mut panel[fringe..], core_rows.rb());
                backward(path, &factor, panel);
                store(&panel[..fringe], fringe_rows);
                stage.advance(LANES)
            })?;
        let core_columns = core_columns.rb();
        fringe_columns
            .par_col_chunks_mut(LANES)
            .enumerate()
            .try_for_each_init(buffer, |panel, (index, columns)| {
                load_rows(
                    &mut panel[fringe..],
                    core_columns.subrows(index * LANES, columns.ncols()),
                );
                factor.solve_fringe_columns(path, panel, index * LANES);
                store(panel, columns);
                stage.advance(LANES)
            })?;

        let condition = (0..n)
            .map(|i| (factor.degrees[i] * matrix[(i, i)]).abs())
            .sum();
        Ok(NodeMatrix {
            matrix,
            order: self.order,
            condition,
        })
    }
}

/// Fills a panel from the transpose of up to sixteen rows.
pub(super) fn load_rows(panel: &mut [Lanes], rows: MatRef<'_, f64>) {
    for (index, lanes) in panel.iter_mut().enumerate() {
        let values = column(rows, index);
        if let Ok(full) = values.try_into() {
            *lanes = Lanes(full);
        } else {
            *lanes = Lanes::ZERO;
            lanes.0[..values.len()].copy_from_slice(values);
        }
    }
}
