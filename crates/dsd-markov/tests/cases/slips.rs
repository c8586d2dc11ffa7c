//! Statements that fail as the paper prints them, beside the forms that hold.

use dsd_graph::Partition;
use dsd_markov::nalgebra::{DMatrix, DVector};
use dsd_markov::{MarkovChain, MarkovError, Phase, Schedule, Times};

use crate::{assert_relative, barbell, walk};

fn halves(size: usize) -> Partition {
    Partition::new((0..2 * size).map(|node| node / size))
}

fn symmetrized(chain: &MarkovChain) -> DMatrix<f64> {
    let law = chain.stationary();
    chain
        .transition()
        .map_with_location(|a, b, probability| probability * (law[a] / law[b]).sqrt())
}

/// A triangle with a tail, whose degrees differ.
fn paw() -> MarkovChain {
    walk(4, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 1.0), (2, 3, 1.0)])
}

#[test]
fn the_bound_needs_the_largest_modulus() {
    let triangle = |first| {
        [
            (first, first + 1, 1.0),
            (first + 1, first + 2, 1.0),
            (first, first + 2, 0.01),
        ]
    };
    let chain = walk(
        6,
        [triangle(0), triangle(3)]
            .concat()
            .into_iter()
            .chain([(2, 3, 1e-6)]),
    );
    let scales = chain
        .timescales(&[halves(3)], &Times::Listed(vec![10]))
        .unwrap();
    let (level, fit) = (&scales.decompositions()[0], scales.fits()[0][0]);
    let second = |block| {
        *symmetrized(block)
            .symmetric_eigenvalues()
            .iter()
            .filter(|&&value| value < 0.999)
            .max_by(|a, b| a.total_cmp(b))
            .unwrap()
    };
    let by_value = level.complements().iter().map(second).fold(-1.0, f64::max);
    let printed = level.delta() * 10.0 + level.mixing().kappa.unwrap() * by_value.abs().powi(10);
    assert_relative(printed, 2e-5, 0.02);
    assert_relative(fit.error, 0.91, 0.01);
    assert!(fit.error <= fit.bound.unwrap());
}

#[test]
fn the_distance_between_clusters_has_root_two_for_two() {
    let (chain, time, epsilon) = (barbell(5, 1e-6), 20, 0.01);
    let scales = chain
        .timescales(&[halves(5)], &Times::Listed(vec![time]))
        .unwrap();
    let level = &scales.decompositions()[0];
    assert!(level.window(epsilon).unwrap().unwrap().contains(time));
    let power = chain.power(time).unwrap();
    let across = (0..25).map(|pair| (power.row(pair / 5) - power.row(5 + pair % 5)).norm());
    let between = across.fold(f64::INFINITY, f64::min);
    let gamma = scales.fits()[0][0].gamma;
    let printed = 2.0 * (level.equilibrium().row(0).norm() - epsilon * gamma / 10f64.sqrt());
    assert_relative(between, 0.632, 1e-3);
    assert_relative(printed, 0.888, 1e-3);
    assert!(level.separation(epsilon, gamma).between <= between);
}

#[test]
fn the_distance_within_clusters_is_bounded_only_without_the_weight() {
    let chain = barbell(5, 1e-6);
    let scales = chain
        .timescales(&[halves(5)], &Times::Listed(vec![1]))
        .unwrap();
    let fit = scales.fits()[0][0];
    let within = scales.decompositions()[0]
        .separation(fit.error, fit.gamma)
        .within;
    let difference = (chain.transition().row(0) - chain.transition().row(1)).transpose();
    assert!(difference.norm() <= within);
    assert!(
        difference
            .component_div(&chain.stationary().map(f64::sqrt))
            .norm()
            > 2.0 * within
    );
}

#[test]
fn a_schedule_must_end_in_one_cluster() {
    let chain = barbell(3, 1e-6);
    let family =
        [halves(3), Partition::trivial(6)].map(|partition| chain.decompose(&partition).unwrap());
    let until = |start| {
        vec![
            Phase {
                start: 1,
                partition: 0,
            },
            Phase {
                start,
                partition: 1,
            },
        ]
    };
    let slack = |end| Schedule::new(&family, until(end)).unwrap().slack();
    assert_relative(slack(1 << 60) / slack(1 << 50), 1024.0 * 1024.0, 1e-6);
    assert!(matches!(
        Schedule::new(&family, until(2)[..1].to_vec()),
        Err(MarkovError::BadSchedule(_))
    ));
}

#[test]
fn the_printed_sums_leave_out_time_zero() {
    // After one step this walk has forgotten its start, so all of DSD is its first term.
    let chain = MarkovChain::new(DMatrix::repeat(4, 4, 0.25)).unwrap();
    let family = [chain.decompose(&Partition::trivial(4)).unwrap()];
    let schedule = Schedule::best(&family).unwrap();
    assert!(schedule.tail_bounds(0, 1).unwrap().upper < 1e-12);
    assert_relative(schedule.dsd_bounds(0, 1).unwrap().lower, 2.0, 1e-12);
}

#[test]
fn the_green_function_is_not_the_fundamental_matrix() {
    let chain = paw();
    let limit = DVector::repeat(4, 1.0) * chain.stationary().transpose();
    let (identity, green) = (DMatrix::identity(4, 4), chain.green_function().unwrap());
    let product = &green * (&identity - chain.transition());
    assert!((&product - (&identity - &limit)).amax() < 1e-14);
    assert!((&product - (&identity - limit.transpose())).amax() > 0.2);
    let inverse = (identity - chain.transition() + &limit)
        .try_inverse()
        .unwrap();
    assert!((&inverse - &green).amax() > 0.3);
    assert!((inverse - green - limit).amax() < 1e-14);
}

#[test]
fn a_bipartite_graph_has_a_fundamental_matrix() {
    let chain = walk(2, [(0, 1, 1.0)]);
    assert_eq!(chain.period(), 2);
    assert_eq!(
        chain.fundamental_matrix().unwrap().as_slice(),
        [0.75, 0.25, 0.25, 0.75]
    );
}

#[test]
fn the_normalized_laplacian_does_not_give_commute_times() {
    let chain = paw();
    let root = chain.stationary().map(f64::sqrt);
    let kernel = &root * root.transpose();
    let inverse = (DMatrix::identity(4, 4) - symmetrized(&chain) + &kernel)
        .try_inverse()
        .unwrap()
        - kernel;
    // The tail is a unit resistance, and the volume is 8.
    assert_relative(chain.commute_times().unwrap()[(2, 3)], 8.0, 1e-14);
    assert_relative(
        inverse[(2, 2)] + inverse[(3, 3)] - 2.0 * inverse[(2, 3)],
        1.258,
        1e-3,
    );
}

#[test]
fn commute_times_tend_to_a_sum_of_reciprocal_degrees() {
    let clique = walk(100, (0..100).flat_map(|b| (0..b).map(move |a| (a, b, 1.0))));
    // All degrees are 99, so any multiple of the printed difference is 0.
    assert_relative(
        clique.commute_times().unwrap()[(0, 1)],
        9900.0 * (2.0 / 99.0),
        0.011,
    );
}
