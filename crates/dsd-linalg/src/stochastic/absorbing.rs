//! The inverse of a diagonally dominant M-matrix, without a subtraction.

use dsd_progress::Progress;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef};
use nalgebra::DMatrix;

use crate::LinalgError;
use crate::view::{self, flops, parallelism, view_mut};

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
    if rates.shape() != (exits.len(), exits.len()) || rates.iter().chain(exits).any(|&x| x < 0.0) {
        let message =
            "expected visits need a square matrix of rates and an exit for each row, none negative";
        return Err(LinalgError::InvalidInput(message.into()));
    }
    if !exits.is_empty() {
        invert(view_mut(&mut rates), exits, progress)?;
    }
    Ok(rates
        .iter()
        .all(|visits| visits.is_finite())
        .then_some(rates))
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
    let arrivals = product(first.rb(), forth.rb());
    let stays = product(back.rb(), first.rb());

    // The second half, with its excursions into the first cut out.
    multiply_into(second.rb_mut(), Accum::Add, back.rb(), arrivals.as_ref());
    let mut second_exits = exits[half..].to_vec();
    add_columns(&mut second_exits, stays.as_ref(), |state| exits[state]);
    invert(second.rb_mut(), &second_exits, progress)?;

    multiply_into(
        forth.rb_mut(),
        Accum::Replace,
        arrivals.as_ref(),
        second.rb(),
    );
    multiply_into(back.rb_mut(), Accum::Replace, second.rb(), stays.as_ref());
    multiply_into(first, Accum::Add, forth.rb(), stays.as_ref());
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

fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    multiply_into(result.as_mut(), Accum::Replace, left, right);
    result
}

fn multiply_into(
    result: MatMut<'_, f64>,
    mode: Accum,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
) {
    view::product(
        result,
        mode,
        left,
        right,
        1.0,
        parallelism(flops(left, right)),
    );
}
