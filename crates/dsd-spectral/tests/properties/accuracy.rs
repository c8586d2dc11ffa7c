//! Every route gives six right digits or refuses, on graphs that are made to break it.

use dsd_spectral::dsd_graph::{ConnectedGraph, Graph};
use dsd_spectral::dsd_markov::MarkovChain;
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{
    Diffusion, Distances, Exact, Metric, Norm, Settings, Solver, SpectralError, Weight,
};
use dsd_synth::strategies::bridged_clusters;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::oracle::between;
use crate::support::Tally;

/// 462 digits.
type Oracle = crate::oracle::Oracle<1536>;

pub(crate) const DIGITS: f64 = 1e-6;

/// Up to five clusters of one to four nodes, with bridges down to `10^-decades`. Some clusters are light, and
/// some nodes have heavy self-loops or twins. Half the graphs have round weights, so that much cancels exactly.
pub(crate) fn stiff_graph(decades: f64) -> impl Strategy<Value = ConnectedGraph> {
    any::<u64>().prop_map(move |seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (is_round, reach) = (
            random.random_bool(0.5),
            decades * random.random_range(0.2..1.0f64),
        );
        let weight = |random: &mut ChaCha8Rng, decades: f64| {
            let exponent = random.random_range(-0.3..=decades.max(0.3));
            10f64.powf(if is_round {
                -(exponent / reach * 2.0).round() * reach / 2.0
            } else {
                -exponent
            })
        };
        let (mut n, mut edges) = (0, Vec::new());
        for _ in 0..random.random_range(2..=5) {
            let size = random.random_range(1..=if n < 9 { 4 } else { 1 });
            let scale = if random.random_bool(0.25) {
                weight(&mut random, reach)
            } else {
                1.0
            };
            for (a, b) in (0..size).flat_map(|b| (0..b).map(move |a| (a, b))) {
                if a + 1 == b || random.random_bool(0.6) {
                    edges.push((n + a, n + b, scale * weight(&mut random, 0.0)));
                }
            }
            for _ in 0..random.random_range(1..=2) * usize::from(n > 0) {
                edges.push((
                    random.random_range(0..n),
                    n + random.random_range(0..size),
                    weight(&mut random, reach),
                ));
            }
            if random.random_bool(0.25) {
                edges.push((n, n, weight(&mut random, reach / 4.0).recip()));
            }
            n += size;
        }
        if random.random_bool(0.4) {
            let (original, twin) = (random.random_range(0..n), n);
            let copies = edges
                .iter()
                .filter(|&&(a, b, _)| (a == original) != (b == original));
            let copies: Vec<_> = copies
                .map(|&(a, b, weight)| (a + b - original, twin, weight))
                .collect();
            edges.extend(copies);
            n += 1;
        }
        let scale = [
            1.0,
            1.0,
            1.0,
            10f64.powf(305.0 - reach / 4.0),
            10f64.powf(reach - 318.0),
        ][random.random_range(0..5)];
        let edges = edges
            .into_iter()
            .map(|(a, b, weight)| (a, b, weight * scale));
        Graph::from_edges(n, edges)
            .unwrap()
            .largest_component()
            .unwrap()
    })
}

/// A graph, and whether the automatic route must answer on it.
pub(crate) fn any_stiff_graph() -> impl Strategy<Value = (ConnectedGraph, bool)> {
    let with = |decades: f64| (stiff_graph(decades), Just(decades <= 16.0));
    prop_oneof![with(6.0), with(10.0), with(16.0), with(40.0), with(200.0)]
}

fn exact_metrics(n: usize) -> Vec<Exact> {
    let custom = Weight::Custom((0..n).map(|k| 10f64.powi((k * k % 7) as i32 - 3)).collect());
    let weighted = |weight: Weight| {
        [Norm::L1, Norm::L2].map(|norm| Exact::default().norm(norm).weight(weight.clone()))
    };
    [Weight::Uniform, Weight::Stationary, custom]
        .into_iter()
        .flat_map(weighted)
        .collect()
}

/// Each distance is within [`DIGITS`] of the larger of itself and `floor`, whichever way it is asked for.
pub(crate) fn check(
    found: &dyn Distances,
    expected: &DMatrix<f64>,
    floor: &dyn Fn(usize, usize) -> f64,
    label: &str,
) -> Result<(), TestCaseError> {
    let n = expected.nrows();
    let pairs: Vec<_> = (0..n * n).map(|index| (index % n, index / n)).collect();
    let (matrix, listed) = (found.matrix()?, found.pairs(&pairs)?);
    let neighbors = found.neighbors(n)?.into_iter().enumerate();
    let nearest = neighbors.flat_map(|(a, list)| {
        list.into_iter()
            .map(move |neighbor| ((a, neighbor.node), neighbor.distance))
    });
    let all = pairs
        .iter()
        .map(|&pair| (pair, matrix[pair]))
        .chain(pairs.iter().copied().zip(listed))
        .chain(nearest);
    for ((a, b), value) in all {
        let (truth, evidence) = (expected[(a, b)], found.evidence());
        let is_right = (value - truth).abs() <= DIGITS * truth.max(floor(a, b));
        prop_assert!(
            is_right,
            "{label}: ({a}, {b}) is {value:e}, not {truth:e}; {evidence:?}"
        );
    }
    Ok(())
}

/// A route may refuse, unless it is the automatic one and `must_answer`.
fn answer<T>(
    outcome: Result<T, SpectralError>,
    solver: Solver,
    must_answer: bool,
    tally: &Tally,
) -> Result<Option<T>, TestCaseError> {
    match outcome {
        Err(error) if must_answer && solver == Solver::Auto => {
            Err(TestCaseError::fail(error.to_string()))
        }
        outcome => tally.count(solver, outcome),
    }
}

fn check_routes(
    metric: &Metric,
    (graph, must_answer): &(ConnectedGraph, bool),
    expected: &DMatrix<f64>,
    floor: &dyn Fn(usize, usize) -> f64,
    tally: &Tally,
) -> Result<(), TestCaseError> {
    for &solver in Solver::ALL {
        let settings = Settings::default().solver(solver);
        if let Some(found) = answer(
            metric.distances(graph, &settings),
            solver,
            *must_answer,
            tally,
        )? {
            check(&*found, expected, floor, &format!("{metric} by {solver}"))?;
        }
        if matches!(solver, Solver::Multigrid | Solver::Cholesky) {
            let pairs = Vec::from_iter((1..graph.node_count()).flat_map(|b| [(0, b), (b - 1, b)]));
            let outcome = tally.count(solver, metric.pairs(graph, &pairs, &settings))?;
            for (&pair, value) in pairs.iter().zip(outcome.unwrap_or_default().0) {
                prop_assert!(
                    (value / expected[pair] - 1.0).abs() < DIGITS,
                    "{metric} by {solver}: {pair:?} is {value:e}, not {:e}",
                    expected[pair]
                );
            }
        }
    }
    Ok(())
}

fn check_exact(case: (ConnectedGraph, bool), tally: &Tally) -> Result<(), TestCaseError> {
    let oracle = Oracle::of_graph(&case.0);
    let rows = oracle.fundamental();
    for exact in exact_metrics(rows.len()) {
        let expected = between(&rows, exact.norm, &oracle.weights(&exact.weight));
        check_routes(&Metric::Exact(exact), &case, &expected, &|_, _| 0.0, tally)?;
    }
    check_routes(
        &Metric::Commute,
        &case,
        &oracle.commute_times(),
        &|_, _| 0.0,
        tally,
    )
}

pub(crate) fn bridged(
    exponents: std::ops::RangeInclusive<f64>,
) -> impl Strategy<Value = (ConnectedGraph, bool)> {
    exponents
        .prop_flat_map(|exponent| bridged_clusters(3, 4, 10f64.powf(-exponent)))
        .prop_map(|(graph, _)| (graph, true))
}

#[test]
fn exact_dsd_has_six_digits_across_bridges_from_1_to_1e_20() {
    use Solver::*;
    Tally::of(32, bridged(0.0..=20.0), check_exact).require(&[
        (Auto, 100),
        (Extended, 100),
        (Squared, 5),
        (Gram, 10),
        (Rows, 10),
        (Multigrid, 35),
        (Cholesky, 35),
    ]);
}

#[test]
fn exact_dsd_has_six_digits_across_bridges_down_to_1e_250() {
    Tally::of(32, bridged(20.0..=250.0), check_exact)
        .require(&[(Solver::Auto, 100), (Solver::Extended, 100)]);
}

#[test]
fn exact_routes_are_right_or_refuse() {
    use Solver::*;
    Tally::of(32, any_stiff_graph(), check_exact).require(&[
        (Auto, 95),
        (Extended, 95),
        (Squared, 45),
        (Gram, 50),
        (Rows, 55),
        (Multigrid, 65),
        (Cholesky, 65),
    ]);
}

#[test]
fn exact_dsd_of_a_chain_has_six_digits() {
    let cases = (any_stiff_graph(), any::<u64>());
    let tally = Tally::of(32, cases, |((graph, must_answer), seed), tally| {
        let (n, mut random) = (graph.node_count(), ChaCha8Rng::seed_from_u64(seed));
        // Each direction of an edge gets a factor of its own, and a one-way ring runs through all states.
        let ring = |i, j| if j == (i + 1) % n { 1e-30 } else { 0.0 };
        let chance = |i, j| graph.weight(i, j).unwrap_or(0.0) / graph.degrees()[i] + ring(i, j);
        let mut transition = DMatrix::from_fn(n, n, |i, j| {
            chance(i, j) * 10f64.powf(random.random_range(-2.0..0.0))
        });
        transition
            .row_iter_mut()
            .for_each(|mut row| row /= row.sum());
        let chain = MarkovChain::new(transition)?;
        let oracle = Oracle::of_chain(chain.transition());
        let rows = oracle.fundamental();
        for exact in exact_metrics(n) {
            let outcome = exact.of_chain(&chain, &Settings::default());
            if let Some(found) = answer(outcome, Solver::Auto, must_answer, tally)? {
                let expected = between(&rows, exact.norm, &oracle.weights(&exact.weight));
                check(&found, &expected, &|_, _| 0.0, "chain")?;
            }
        }
        Ok(())
    });
    tally.require(&[(Solver::Auto, 95)]);
}

#[test]
fn walks_of_any_length_are_right_or_refuse() {
    let cases = (any_stiff_graph(), any::<u64>(), 0..64u32);
    let tally = Tally::of(10, cases, |(case, bits, shift), tally| {
        let (oracle, time) = (Oracle::of_graph(&case.0), bits >> shift);
        let (power, sum) = oracle.powers(time);
        for exact in exact_metrics(sum.len()) {
            let weights = oracle.weights(&exact.weight);
            let visit = |node: usize| match exact.norm {
                Norm::L1 => weights[node].to_f64(),
                _ => weights[node].sqrt().to_f64(),
            };
            let metric = Metric::Exact(exact.clone().steps(time));
            let expected = between(&sum, exact.norm, &weights);
            check_routes(
                &metric,
                &case,
                &expected,
                &|a, b| visit(a).min(visit(b)) / 2.0,
                tally,
            )?;
        }
        let expected = between(&power, Norm::L2, &oracle.weights(&Weight::Stationary));
        // A walk that has mixed to within a rounding of one step may be told from its limit only roughly.
        let floor = expected.max().max(1e-9);
        check_routes(
            &Metric::Diffusion(Diffusion::at(time)),
            &case,
            &expected,
            &|_, _| floor,
            tally,
        )
    });
    tally.require(&[
        (Solver::Auto, 95),
        (Solver::Extended, 95),
        (Solver::Rows, 60),
    ]);
}
