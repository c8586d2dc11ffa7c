//! What the pattern of positive entries alone decides: irreducibility and the period.

use dsd_linalg::nalgebra::DMatrix;

use crate::MarkovError;

/// The cyclic classes of an irreducible chain: each step leads from class c to class c + 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cycle {
    pub(crate) period: usize,
    pub(crate) classes: Vec<usize>,
}

impl Cycle {
    pub(crate) fn of(transition: &DMatrix<f64>) -> Result<Self, MarkovError> {
        let n = transition.nrows();
        let depths = steps_from_first(n, |from, to| transition[(from, to)] > 0.0)
            .map_err(|to| MarkovError::Reducible { from: 0, to })?;
        steps_from_first(n, |to, from| transition[(from, to)] > 0.0)
            .map_err(|from| MarkovError::Reducible { from, to: 0 })?;

        // The period divides the difference in length of any two paths to one state.
        let mut period = 0;
        for to in 0..n {
            for from in (0..n).filter(|&from| transition[(from, to)] > 0.0) {
                period = greatest_common_divisor(period, depths[from] + 1 - depths[to]);
            }
            if period == 1 {
                break;
            }
        }
        let classes = depths.iter().map(|depth| depth % period).collect();
        Ok(Self { period, classes })
    }
}

/// The fewest steps from state 0 to each state, or else the first state that is never reached.
fn steps_from_first(n: usize, leads: impl Fn(usize, usize) -> bool) -> Result<Vec<usize>, usize> {
    let mut depths = vec![0; n];
    let mut unseen: Vec<usize> = (1..n).collect();
    let mut queue = std::collections::VecDeque::from([0]);
    while let Some(from) = queue.pop_front() {
        for to in unseen.extract_if(.., |&mut to| leads(from, to)) {
            depths[to] = depths[from] + 1;
            queue.push_back(to);
        }
    }
    unseen.first().map_or(Ok(depths), |&state| Err(state))
}

fn greatest_common_divisor(mut a: usize, mut b: usize) -> usize {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
