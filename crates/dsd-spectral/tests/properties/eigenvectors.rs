//! Eigenvalues, truncated DSD, eigenmaps and diffusion maps are right to six digits, or refused.

use dsd_spectral::Solver::{Auto, Chebyshev, Cholesky, Dense, Extended, Multigrid};
use dsd_spectral::dsd_graph::{ConnectedGraph, Graph};
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{Diffusion, Distances, Metric, Settings, Solver, Spectrum, Truncated};
use dsd_synth::strategies::config;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::accuracy::{DIGITS, any_stiff_graph, bridged, check, stiff_graph};
use crate::big::Big;
use crate::oracle::Oracle;
use crate::support::Tally;

const FORCED: [Solver; 5] = [Dense, Chebyshev, Extended, Multigrid, Cholesky];

/// A true eigenpair. Each number is rounded once, after any subtraction.
struct Mode {
    mu: f64,
    lambda: f64,
    /// `1 - abs(lambda)`.
    decay: f64,
    /// `psi_a - psi_b`.
    differences: DMatrix<f64>,
}

fn true_modes<const BITS: i64>(graph: &ConnectedGraph) -> Vec<Mode> {
    let (values, psi) = Oracle::<BITS>::of_graph(graph).spectrum();
    let (n, one) = (psi.len(), Big::from(1.0));
    let mode = |(l, mu): (usize, &Big<BITS>)| Mode {
        mu: mu.to_f64(),
        lambda: (&one - mu).to_f64(),
        decay: (&one - &(&one - mu).abs()).to_f64(),
        differences: DMatrix::from_fn(n, n, |a, b| (&psi[a][l] - &psi[b][l]).to_f64()),
    };
    values.iter().enumerate().map(mode).collect()
}

impl Mode {
    /// The size of its factor in the points of `metric`.
    fn scale(&self, metric: &Metric) -> f64 {
        match metric {
            Metric::Diffusion(map) if self.decay > 0.5 => self.lambda.abs().powf(map.time as f64),
            Metric::Diffusion(map) => (map.time as f64 * (-self.decay).ln_1p()).exp(),
            Metric::Truncated(_) => self.mu.recip(),
            _ => 1.0,
        }
    }

    /// Whether `metric` could keep either, for all that six digits of the eigenvalues tell.
    fn ties_with(&self, other: &Self, metric: &Metric) -> bool {
        let gap = match metric {
            Metric::Diffusion(_) => self.decay - other.decay,
            _ => self.mu - other.mu,
        };
        gap.abs() < 1.01 * DIGITS * self.mu.max(other.mu)
    }
}

fn distances(modes: &[&Mode], metric: &Metric, n: usize) -> DMatrix<f64> {
    let scales = Vec::from_iter(modes.iter().map(|mode| mode.scale(metric)));
    DMatrix::from_fn(n, n, |a, b| {
        let terms = modes.iter().zip(&scales);
        terms.fold(0.0, |sum, (mode, scale)| {
            (scale * mode.differences[(a, b)]).hypot(sum)
        })
    })
}

/// Compares `found` with the first `dims` modes. A warning is right only for a cut between tied eigenvalues, and
/// the distances then lie between those with none of these modes and those with all.
fn compare(
    found: &dyn Distances,
    metric: &Metric,
    dims: usize,
    modes: &[Mode],
) -> Result<(), TestCaseError> {
    let (n, mut modes) = (found.node_count(), Vec::from_iter(modes));
    if let Metric::Diffusion(_) = metric {
        let by_modulus = |a: &Mode, b: &Mode| b.lambda.abs().total_cmp(&a.lambda.abs());
        modes.sort_by(|a, b| a.decay.total_cmp(&b.decay).then(by_modulus(a, b)));
    }
    let (mut fewest, mut most) = (dims, dims);
    if !found.evidence().notes.is_empty() {
        let is_tied = |cut: usize| {
            let (kept, rest) = modes.split_at(cut);
            kept.iter()
                .any(|own| rest.iter().any(|other| own.ties_with(other, metric)))
        };
        prop_assert!(is_tied(dims), "{metric}: {:?}", found.evidence());
        fewest = (0..dims).rfind(|&cut| !is_tied(cut)).unwrap();
        most = (dims..n).find(|&cut| !is_tied(cut)).unwrap();
    }
    let [lower, upper, whole] =
        [fewest, most, n - 1].map(|cut| distances(&modes[..cut], metric, n));
    let largest = upper.max();
    let floor = |a: usize, b: usize| match metric {
        Metric::Truncated(_) => whole[(a, b)].min(largest),
        Metric::Diffusion(_) => largest.max(1e-9),
        _ => largest,
    };
    let expected = found
        .matrix()?
        .zip_zip_map(&lower, &upper, |found, lower, upper| {
            found.min(upper).max(lower)
        });
    check(found, &expected, &floor, &metric.to_string())
}

/// What is asked of a graph: the number of dimensions, the time of the diffusion map, and a route to force.
type Question = (prop::sample::Index, u64, Solver);

fn question() -> impl Strategy<Value = Question> {
    let long = (any::<u64>(), 0..64u32).prop_map(|(bits, shift)| bits >> shift);
    let time = prop_oneof![3 => 0..4u64, 1 => 4..100u64, 1 => long];
    (
        any::<prop::sample::Index>(),
        time,
        prop::sample::select(&FORCED[..]),
    )
}

/// Returns, for each metric under the automatic route, whether it warned; `None` if it refused.
fn check_all<const BITS: i64>(
    graph: &ConnectedGraph,
    (cut, time, forced): Question,
    tally: &Tally,
) -> Result<Vec<Option<bool>>, TestCaseError> {
    let (modes, dims) = (
        true_modes::<BITS>(graph),
        1 + cut.index(graph.node_count() - 1),
    );
    let mut warned = Vec::new();
    for solver in [Auto, forced] {
        let settings = Settings::default().solver(solver);
        for metric in [
            Metric::Truncated(Truncated::dims(dims)),
            Metric::Eigenmap { dims },
            Metric::Diffusion(Diffusion::at(time).dims(dims)),
        ] {
            let found = tally.count(solver, metric.distances(graph, &settings))?;
            if let Some(found) = &found {
                compare(&**found, &metric, dims, &modes)?;
            }
            warned
                .extend((solver == Auto).then(|| found.map(|it| !it.evidence().notes.is_empty())));
        }
        let spectrum = match Spectrum::compute(graph, dims, &settings) {
            Err(_) if solver != Auto => continue,
            outcome => outcome?,
        };
        for (found, Mode { mu, .. }) in spectrum.values().iter().zip(&modes) {
            prop_assert!(
                (found / mu - 1.0).abs() < DIGITS,
                "{solver}: mu is {found:e}, not {mu:e}"
            );
        }
        // One decomposition serves fewer dimensions too.
        let fewer = dims.div_ceil(2);
        if let Some(found) = tally.count(solver, spectrum.dsd(fewer))? {
            compare(
                &found,
                &Metric::Truncated(Truncated::dims(fewer)),
                fewer,
                &modes,
            )?;
        }
    }
    Ok(warned)
}

/// A tree of four to nine nodes with a few more edges and loops, whose weights run from 1 down to 1e-70. In half
/// the graphs they take a few round values, which makes eigenvalues equal or nearly so.
fn wide_graph() -> impl Strategy<Value = ConnectedGraph> {
    any::<u64>().prop_map(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (n, step) = (
            random.random_range(4..=9),
            [1e-9, 1e-9, 1e-9, 1.0, 7.0, 17.5][random.random_range(0..6)],
        );
        let mut ends = Vec::from_iter((1..n).map(|b| (random.random_range(0..b), b)));
        for _ in 0..random.random_range(0..n) {
            ends.push((random.random_range(0..n), random.random_range(0..n)));
        }
        let mut decades = Vec::from_iter(
            ends.iter()
                .map(|_| (random.random_range(0.0..70.0f64) / step).round() * step),
        );
        let first = random.random_range(0..ends.len());
        (decades[first], decades[(first + 1) % ends.len()]) = (0.0, 70.0);
        let edges = ends
            .iter()
            .zip(decades)
            .map(|(&(a, b), decades)| (a, b, 10f64.powf(-decades)));
        Graph::from_edges(n, edges).unwrap().try_into().unwrap()
    })
}

fn check_wide_graphs(count: u32) {
    let graph = prop_oneof![3 => wide_graph(), 1 => stiff_graph(70.0)];
    let (strategy, mut runner) = ((graph, question()), TestRunner::new(config(count)));
    let count = runner.config().cases;
    let cases =
        Vec::from_iter((0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()));
    let tally = Tally::default();
    let check = |(graph, question): &(ConnectedGraph, Question)| {
        // 173 digits hold a gap of 1e-80 between eigenvalues, and differences of 1e-80 in their vectors.
        let outcome = check_all::<576>(graph, *question, &tally);
        outcome.map_err(|fault| format!("{fault}, on {:?}", Vec::from_iter(graph.edges())))
    };
    let outcomes: Vec<_> = cases.par_iter().map(check).collect();
    let [refused, warned] = [None, Some(true)].map(|kind| {
        [0, 1, 2].map(|metric| {
            outcomes
                .iter()
                .flatten()
                .filter(|it| it[metric] == kind)
                .count()
        })
    });
    println!(
        "truncated DSD, eigenmaps and diffusion maps: {refused:?} refused, {warned:?} with a warning"
    );
    let wrong = Vec::from_iter(outcomes.into_iter().filter_map(Result::err));
    assert!(
        wrong.is_empty(),
        "{} are wrong:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
    assert!(warned.iter().all(|&warned| 2 * warned < count as usize));
    tally.require(&[
        (Auto, 90),
        (Extended, 90),
        (Dense, 25),
        (Chebyshev, 25),
        (Multigrid, 25),
        (Cholesky, 25),
    ]);
}

#[test]
fn weights_across_70_orders_give_six_digits_or_a_refusal() {
    check_wide_graphs(400);
}

#[test]
#[ignore = "takes minutes"]
fn so_do_20_000_such_graphs() {
    check_wide_graphs(20_000);
}

#[test]
fn bridges_down_to_1e_200_give_six_digits_or_a_refusal() {
    let graph = prop_oneof![3 => any_stiff_graph(), 1 => bridged(0.0..=60.0)];
    let tally = Tally::of(
        16,
        (graph, question()),
        |((graph, must_answer), question), tally| {
            let outcomes = check_all::<1536>(&graph, question, tally)?;
            // A diffusion map may be refused on any graph, at a time that magnifies a rounding of its eigenvalues.
            prop_assert!(!must_answer || outcomes[..2].iter().all(Option::is_some));
            Ok(())
        },
    );
    tally.require(&[(Auto, 90)]);
}
