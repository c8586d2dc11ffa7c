use std::collections::HashMap;
use std::sync::Mutex;

use dsd_graph::ConnectedGraph;
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{Exact, Metric, Norm, Settings, Solver, SpectralError, Weight};
use dsd_synth::strategies::config;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

/// How often each route was asked and answered, so that a test cannot pass on refusals alone.
#[derive(Debug, Default)]
pub(crate) struct Tally(Mutex<HashMap<Solver, (usize, usize)>>);

impl Tally {
    /// Runs `test` on `cases` seeded values.
    pub(crate) fn of<S: Strategy>(
        cases: u32,
        strategy: S,
        test: impl Fn(S::Value, &Self) -> Result<(), TestCaseError>,
    ) -> Self {
        let tally = Self::default();
        let outcome = TestRunner::new(config(cases)).run(&strategy, |value| test(value, &tally));
        outcome.unwrap_or_else(|failure| panic!("{failure}"));
        tally
    }

    /// Counts an answer or a refusal for want of accuracy. Any other error fails, unless a forced route does
    /// not apply.
    pub(crate) fn count<T>(
        &self,
        solver: Solver,
        outcome: Result<T, SpectralError>,
    ) -> Result<Option<T>, TestCaseError> {
        let answer = match outcome {
            Ok(value) => Some(value),
            Err(SpectralError::IllConditioned { .. } | SpectralError::NoConvergence { .. }) => None,
            Err(SpectralError::UnsupportedSolver { .. }) if solver != Solver::Auto => {
                return Ok(None);
            }
            Err(other) => return Err(TestCaseError::fail(format!("{solver}: {other}"))),
        };
        let mut counts = self.0.lock().unwrap();
        let (asked, answered) = counts.entry(solver).or_default();
        (*asked, *answered) = (*asked + 1, *answered + usize::from(answer.is_some()));
        Ok(answer)
    }

    /// Each route answered at least this percentage of its questions, and at least one.
    pub(crate) fn require(&self, floors: &[(Solver, usize)]) {
        let counts = self.0.lock().unwrap();
        println!("asked and answered: {counts:?}");
        for (solver, percent) in floors {
            let (asked, answered) = counts.get(solver).copied().unwrap_or_default();
            assert!(
                answered > 0 && 100 * answered >= percent * asked,
                "{solver} answered {answered} of {asked}, under {percent}%"
            );
        }
    }
}

pub(crate) fn matrix(metric: &Metric, graph: &ConnectedGraph) -> DMatrix<f64> {
    metric
        .distances(graph, &Settings::default())
        .unwrap()
        .matrix()
        .unwrap()
}

/// Converged DSD in either norm and either named weight.
pub(crate) fn exact_options() -> impl Strategy<Value = Exact> {
    let norm = prop_oneof![Just(Norm::L1), Just(Norm::L2)];
    let weight = prop_oneof![Just(Weight::Uniform), Just(Weight::Stationary)];
    (norm, weight).prop_map(|(norm, weight)| Exact::default().norm(norm).weight(weight))
}

/// The largest difference, as a share of the largest entry of `expected`.
pub(crate) fn error(found: &DMatrix<f64>, expected: &DMatrix<f64>) -> f64 {
    assert!(found.iter().all(|entry| entry.is_finite()));
    (found - expected).amax() / expected.amax().max(1e-6)
}

/// The largest difference off the diagonal, as a share of its own entry of `expected`.
pub(crate) fn relative_error(found: &DMatrix<f64>, expected: &DMatrix<f64>) -> f64 {
    assert!(found.iter().all(|entry| entry.is_finite()));
    found
        .zip_map(expected, |found, expected| {
            (found - expected) / expected.max(1e-300)
        })
        .amax()
}
