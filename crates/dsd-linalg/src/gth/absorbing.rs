//! The inverse of a diagonally dominant M-matrix, without a subtraction.

use dsd_progress::Progress;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut, MatRef};
use nalgebra::DMatrix;

use crate::LinalgError;
use crate::error::{all_finite, ensure};
use crate::kernels::{Product, view_mut};

/// The inverse of `diag(Q 1 + exits) - Q`, where `Q` is `rates` off its diagonal.
///
/// For a Markov chain that leaves the set from state i with probability `exits[i]`, entry (i, j) is
/// the expected number of visits to j on a walk from i. Pivots are sums of rates, as in the
/// elimination of Grassmann, Taksar and Heyman, so every entry keeps its relative accuracy however
/// small the exits are. Takes 2 n^3 operations, all in matrix products, and n^2 / 2 further doubles.
///
/// Gives `None` if an entry is beyond the range of a double, as when some state cannot reach an exit.
///
/// # Errors
/// [`LinalgError::InvalidInput`] if the shapes differ or an entry is negative, and
/// [`LinalgError::Cancelled`].
pub fn expected_visits(
    mut rates: DMatrix<f64>,
    exits: &[f64],
    progress: &Progress,
) -> Result<Option<DMatrix<f64>>, LinalgError> {
    let fits = rates.shape() == (exits.len(), exits.len());
    ensure!(
        fits && !rates.iter().chain(exits).any(|&x| x < 0.0),
        "expected visits need a square matrix of rates and an exit for each row, none negative"
    );
    if !exits.is_empty() {
        invert(view_mut(&mut rates), exits, progress)?;
    }
    Ok(all_finite(rates.as_slice()).then_some(rates))
}

fn invert(
    mut rates: MatMut<'_, f64>,
    exits: &[f64],
    progress: &Progress,
) -> Result<(), LinalgError> {
    if let [exit] = exits {
        rates[(0, 0)] = 1.0 / exit;
        return Ok(());
    }
    progress.check()?;
    let half = exits.len() / 2;
    let (mut first, mut forth, mut back, mut second) = rates.split_at_mut(half, half);

    // To the first half, a step into the second is one more way out.
    let mut first_exits = exits[..half].to_vec();
    add_columns(&mut first_exits, forth.rb(), |_| 1.0);
    invert(first.rb_mut(), &first_exits, progress)?;
    let mut arrivals = Mat::zeros(half, exits.len() - half);
    let mut stays = Mat::zeros(exits.len() - half, half);
    Product::new(first.rb(), forth.rb()).assign_to(arrivals.as_mut());
    Product::new(back.rb(), first.rb()).assign_to(stays.as_mut());

    // The second half, with its excursions into the first cut out.
    Product::new(back.rb(), arrivals.as_ref()).add_to(second.rb_mut());
    let mut second_exits = exits[half..].to_vec();
    add_columns(&mut second_exits, stays.as_ref(), |state| exits[state]);
    invert(second.rb_mut(), &second_exits, progress)?;

    Product::new(arrivals.as_ref(), second.rb()).assign_to(forth.rb_mut());
    Product::new(second.rb(), stays.as_ref()).assign_to(back.rb_mut());
    Product::new(forth.rb(), stays.as_ref()).add_to(first);
    Ok(())
}

fn add_columns(sums: &mut [f64], matrix: MatRef<'_, f64>, weight: impl Fn(usize) -> f64) {
    for (index, column) in matrix.col_iter().enumerate() {
        let weight = weight(index);
        for (sum, entry) in sums.iter_mut().zip(column.iter()) {
            *sum += weight * entry;
        }
    }
}
