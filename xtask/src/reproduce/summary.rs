//! Figures over several seeds, as the claims and the plots quote them.

#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub(super) mean: f64,
    pub(super) least: f64,
    pub(super) most: f64,
}

impl Summary {
    pub(super) fn of<T>(runs: &[T], figure: impl Fn(&T) -> f64) -> Self {
        let figures = || runs.iter().map(&figure);
        Self {
            mean: figures().sum::<f64>() / runs.len() as f64,
            least: figures().fold(f64::INFINITY, f64::min),
            most: figures().fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

pub(super) fn mean<T>(runs: &[T], figure: impl Fn(&T) -> f64) -> f64 {
    Summary::of(runs, figure).mean
}

/// `count` with commas between the thousands.
pub(super) fn grouped(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Each of `numbers` after `prefix`, to name a run of columns.
pub(super) fn numbered(prefix: &str, numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| format!("{prefix}{number}")).collect()
}
