//! Cutting states out of a chain. Only sums, products and quotients of non-negative numbers occur, so
//! every result is accurate entry by entry. No function here reads a diagonal to form a pivot.

use std::ops::Range;

use dsd_linalg::dense::multiply;
use dsd_linalg::nalgebra::{DMatrix, DVector};
use dsd_linalg::stochastic::expected_visits;
use dsd_progress::Progress;

use crate::MarkovError;

/// A chain split into the states that are kept and those that are cut out.
pub(crate) struct Censored {
    /// The chain on the kept states: their stochastic complement.
    pub(crate) kept: DMatrix<f64>,
    /// Cut by cut: the expected visits before the walk is back among the kept states.
    pub(crate) visits: DMatrix<f64>,
    /// Cut by kept: the probability that the walk comes back at each kept state.
    pub(crate) arrivals: DMatrix<f64>,
    /// Kept by cut: the steps that leave the kept states.
    pub(crate) departures: DMatrix<f64>,
}

impl Censored {
    pub(crate) fn new(
        transition: &DMatrix<f64>,
        kept: Range<usize>,
        cut: Range<usize>,
        progress: &Progress,
    ) -> Result<Self, MarkovError> {
        let part = |rows: &Range<usize>, columns: &Range<usize>| {
            transition
                .view_range(rows.clone(), columns.clone())
                .into_owned()
        };
        let (returns, departures) = (part(&cut, &kept), part(&kept, &cut));
        let visits = expected_visits(part(&cut, &cut), returns.column_sum().as_slice(), progress)?
            .ok_or(MarkovError::OutOfRange)?;
        let arrivals = multiply(&visits, &returns);
        let kept = multiply(&departures, &arrivals) + transition.view_range(kept.clone(), kept);
        Ok(Self {
            kept,
            visits,
            arrivals,
            departures,
        })
    }
}

/// The matrix with its rows and columns taken in `order`.
pub(crate) fn reordered(matrix: &DMatrix<f64>, order: &[usize]) -> DMatrix<f64> {
    DMatrix::from_fn(order.len(), order.len(), |row, column| {
        matrix[(order[row], order[column])]
    })
}

/// The stationary law: that of one half, then the visits which it pays to the other.
pub(crate) fn stationary(
    transition: &DMatrix<f64>,
    progress: &Progress,
) -> Result<DVector<f64>, MarkovError> {
    let n = transition.nrows();
    if n == 1 {
        return Ok(DVector::repeat(1, 1.0));
    }
    let split = Censored::new(transition, 0..n / 2, n / 2..n, progress)?;
    let kept = stationary(&split.kept, progress)?;
    let cut = split.visits.tr_mul(&split.departures.tr_mul(&kept));
    let law = DVector::from_iterator(n, kept.iter().chain(&cut).copied());
    Ok(&law / law.sum())
}

/// The complements of consecutive blocks of the given sizes, appended to `found`. Halving the list
/// keeps the whole at O(n^3) however many blocks there are.
pub(crate) fn complements(
    transition: DMatrix<f64>,
    sizes: &[usize],
    progress: &Progress,
    found: &mut Vec<DMatrix<f64>>,
) -> Result<(), MarkovError> {
    if sizes.len() == 1 {
        found.push(transition);
        return Ok(());
    }
    let n = transition.nrows();
    let (mut blocks, mut states) = (1, sizes[0]);
    while blocks + 1 < sizes.len() && 2 * states + sizes[blocks] < n {
        states += sizes[blocks];
        blocks += 1;
    }
    let first = Censored::new(&transition, 0..states, states..n, progress)?.kept;
    let second = Censored::new(&transition, states..n, 0..states, progress)?.kept;
    drop(transition);
    complements(first, &sizes[..blocks], progress, found)?;
    complements(second, &sizes[blocks..], progress, found)
}

/// All hitting times of a chain in which a step from state i takes `durations[i]` on average.
pub(crate) fn hitting_times(
    transition: &DMatrix<f64>,
    durations: &DVector<f64>,
    progress: &Progress,
) -> Result<DMatrix<f64>, MarkovError> {
    let n = transition.nrows();
    let mut times = DMatrix::zeros(n, n);
    if n == 1 {
        return Ok(times);
    }
    for (targets, others) in [(0..n / 2, n / 2..n), (n / 2..n, 0..n / 2)] {
        let split = Censored::new(transition, targets.clone(), others.clone(), progress)?;
        let away = &split.visits * durations.rows_range(others.clone());
        let longer = &split.departures * &away + durations.rows_range(targets.clone());
        let within = hitting_times(&split.kept, &longer, progress)?;
        let mut from_outside = multiply(&split.arrivals, &within);
        for mut column in from_outside.column_iter_mut() {
            column += &away;
        }
        times
            .view_range_mut(targets.clone(), targets.clone())
            .copy_from(&within);
        times
            .view_range_mut(others, targets)
            .copy_from(&from_outside);
    }
    Ok(times)
}

/// Divides each row by its sum, so that rounding never builds up as a gain or loss of probability.
pub(crate) fn normalized(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    let sums = matrix.column_sum();
    for column in matrix.as_mut_slice().chunks_exact_mut(sums.len()) {
        for (entry, sum) in column.iter_mut().zip(sums.as_slice()) {
            *entry /= sum;
        }
    }
    matrix
}
