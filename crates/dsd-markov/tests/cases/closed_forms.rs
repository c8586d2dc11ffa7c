use dsd_graph::Partition;
use dsd_markov::nalgebra::{DMatrix, DVector};
use dsd_markov::{MAX_TIME, MarkovChain, Resources, Schedule, Times};

use crate::{assert_relative, barbell, chain, walk};

/// Steps to the next of three states with probability `step`, and otherwise stays.
fn rotation(stay: f64, step: f64) -> DMatrix<f64> {
    DMatrix::from_fn(3, 3, |from, to| [stay, step, 0.0][(3 + to - from) % 3])
}

#[test]
fn a_drifting_chain_keeps_its_smallest_probabilities() {
    let (n, up) = (70, 1e-3);
    let step = |from: usize, to| {
        f64::from(to == (from + 1).min(n - 1)) * up
            + f64::from(to == from.saturating_sub(1)) * (1.0 - up)
    };
    let chain = MarkovChain::new(DMatrix::from_fn(n, n, step)).unwrap();
    let ratio: f64 = up / (1.0 - up);
    for (state, &found) in chain.stationary().iter().enumerate() {
        assert_relative(found, (1.0 - ratio) * ratio.powi(state as i32), 1e-12);
    }
    let second = 2.0 * (up * (1.0 - up)).sqrt() * (std::f64::consts::PI / n as f64).cos();
    assert_relative(chain.mixing().unwrap().lambda_star, second, 1e-10);
}

#[test]
fn short_hitting_times_survive_beside_long_ones() {
    for bridge in [1e-6, 1e-20, 1e-200] {
        let times = barbell(5, bridge).hitting_times().unwrap();
        // Across a cut edge: the volume left behind, over the edge's weight.
        assert_relative(times[(4, 5)], 20.0 / bridge + 1.0, 1e-13);
        assert_relative(times[(0, 4)], 4.0, 1e-13);
    }
}

#[test]
fn tiny_gaps_are_right_near_any_root_of_unity() {
    let fast = DMatrix::from_row_slice(3, 3, &[0.2, 0.5, 0.3, 0.1, 0.3, 0.6, 0.5, 0.3, 0.2]);
    for small in [1e-3_f64, 1e-6, 1e-12, 1e-21, 1e-100] {
        let large = 1.0 - small;
        let sticky = DMatrix::from_row_slice(2, 2, &[large, small, small, large]);
        let flipping = DMatrix::from_row_slice(2, 2, &[small, large, large, small]);
        let turning = -(0.5 * (-3.0 * small * large).ln_1p()).exp_m1();
        let cases = [
            (sticky, 2.0 * small),
            (flipping, 2.0 * small),
            (rotation(large, small), turning),
            (rotation(small, large), turning),
        ];
        for (slow, gap) in cases {
            // The eigenvalues of a Kronecker product are the products of those of its factors.
            for matrix in [slow.kronecker(&fast), slow] {
                let mixing = MarkovChain::new(matrix).unwrap().mixing().unwrap();
                assert_relative(mixing.gap, gap, 1e-9);
                assert!(!mixing.periodic);
            }
        }
    }
}

/// The expected values come from mpmath's eigenvectors in 80 digits.
#[test]
fn kappa_tells_apart_eigenvalues_that_round_to_one() {
    let both_ways = [(2, 3, 1e-17), (3, 2, 1e-17), (5, 6, 1e-20), (6, 5, 1e-20)];
    let one_way = [(2, 3, 1e-20), (5, 6, 2e-20), (8, 0, 3e-20)];
    for (bridges, kappa, gap) in [
        (&both_ways[..], 7.28207978589, 5.96357343718e-22),
        (&one_way, 7.91956233525, 1.27777777778e-21),
    ] {
        let mut weights = DMatrix::from_fn(9, 9, |a, b| {
            f64::from(a / 3 == b / 3 && a != b) * (1 + (a + b) % 4 + a / 3) as f64
        });
        for &(from, to, weight) in bridges {
            weights[(from, to)] = weight;
        }
        let degrees = weights.column_sum();
        let chain =
            MarkovChain::new(weights.map_with_location(|from, _, weight| weight / degrees[from]));
        let mixing = chain.unwrap().mixing().unwrap();
        assert_relative(mixing.kappa.unwrap(), kappa, 1e-7);
        assert_relative(mixing.gap, gap, 1e-9);
    }
}

#[test]
fn powers_do_not_drift_at_any_time() {
    let (forth, back) = (1e-24, 3e-24);
    let reversible = chain(&[1.0, forth, back, 1.0]);
    let turning = MarkovChain::new(rotation(1.0, forth)).unwrap();
    for time in [1, 12_345, 10u128.pow(23) + 7, MAX_TIME - 1, MAX_TIME] {
        let crossed = -0.25 * (-(forth + back) * time as f64).exp_m1();
        assert_relative(reversible.power(time).unwrap()[(0, 1)], crossed, 1e-13);
        let turns = forth * time as f64;
        let home = (1.0 + 2.0 * (-1.5 * turns).exp() * (0.75f64.sqrt() * turns).cos()) / 3.0;
        assert_relative(turning.power(time).unwrap()[(0, 0)], home, 1e-13);
    }
}

#[test]
fn a_periodic_chain_keeps_its_phase() {
    let rotation = MarkovChain::new(rotation(0.0, 1.0)).unwrap();
    assert_eq!(rotation.period(), 3);
    for time in [0, 1, 2, 1000, MAX_TIME - 1, MAX_TIME] {
        let law = rotation
            .distribution_after(&DVector::from_vec(vec![1.0, 0.0, 0.0]), time)
            .unwrap();
        assert_relative(law[(time % 3) as usize], 1.0, 1e-15);
    }
}

#[test]
fn a_periodic_complement_is_judged_by_its_structure() {
    let square = |chord| {
        walk(
            4,
            [
                (0, 1, 1.0),
                (1, 2, 1.0),
                (2, 3, 1.0),
                (0, 3, 1.0),
                (0, 2, chord),
            ],
        )
    };
    let scales = square(0.0)
        .timescales(&[Partition::trivial(4)], &Times::Doubling)
        .unwrap();
    let whole = &scales.decompositions()[0];
    let mixing = whole.mixing();
    assert_eq!(
        (mixing.periodic, mixing.lambda_star, mixing.gap),
        (true, 1.0, 0.0)
    );
    assert_eq!(whole.window(100.0), Ok(None));
    assert_eq!(scales.times(), [1, 2]);
    assert!(
        Schedule::best(scales.decompositions())
            .unwrap_err()
            .to_string()
            .contains("periodic")
    );

    let mixing = square(1e-30).mixing().unwrap();
    assert!(!mixing.periodic);
    assert_relative(mixing.gap, 0.5e-30, 1e-9);
}

#[test]
fn a_jordan_block_is_reported() {
    // Both forget their start in exactly two steps, so P - 1 pi is nilpotent and not 0.
    let streak = [0.5, 0.5, 0.0, 0.5, 0.0, 0.5, 0.5, 0.0, 0.5];
    let register = [0.5, 0.5, 0.0, 0.0, 0.0, 0.0, 0.5, 0.5].repeat(2);
    for chain in [chain(&streak), chain(&register)] {
        let whole = chain
            .decompose(&Partition::trivial(chain.state_count()))
            .unwrap();
        assert_eq!(
            (whole.mixing().kappa, whole.bound(5), whole.window(0.1)),
            (None, None, Ok(None))
        );
        assert!(whole.mixing().lambda_star < 1e-6);
    }
}

#[test]
fn a_repeated_eigenvalue_is_not_taken_for_a_jordan_block() {
    let uniform = DMatrix::repeat(20, 20, 0.05);
    for blocks in [
        rotation(0.9, 0.1),
        rotation(0.9, 0.05) + rotation(0.0, 0.05).transpose(),
    ] {
        let kappa = MarkovChain::new(blocks.kronecker(&uniform))
            .unwrap()
            .mixing()
            .unwrap()
            .kappa;
        // An orthonormal basis gives at most n.
        assert!(kappa.is_some_and(|kappa| kappa <= 60.0), "{kappa:?}");
    }
}

#[test]
fn repeated_complex_eigenvalues_have_a_basis() {
    for size in 3..8 {
        // A walk that drifts round a torus. Its matrix is normal.
        let ring = DMatrix::from_fn(size, size, |from, to| {
            0.25 * f64::from(to == from || to == (from + 1) % size)
        });
        let identity = DMatrix::identity(size, size);
        let mixing = MarkovChain::new(ring.kronecker(&identity) + identity.kronecker(&ring))
            .unwrap()
            .mixing()
            .unwrap();
        assert!(
            mixing
                .kappa
                .is_some_and(|kappa| kappa <= 1.000001 * (size * size) as f64),
            "{size}: {mixing:?}"
        );
        let turn = (std::f64::consts::TAU / size as f64).cos();
        assert_relative(mixing.lambda_star, (0.625 + 0.375 * turn).sqrt(), 1e-12);
    }
}

#[test]
fn a_small_budget_changes_no_power() {
    let roomy = barbell(4, 1e-3);
    let tight = MarkovChain::new_with(
        roomy.transition().clone(),
        Resources::default().max_memory(5 * 8 * 64),
    )
    .unwrap();
    let mut seen = Vec::new();
    let check = |time, power: &DMatrix<f64>| {
        assert!((power - roomy.transition().pow(time as u32)).amax() < 1e-12);
        seen.push(time);
    };
    tight
        .for_each_power(&[7, 0, 1000, 64, 7, 3, 999], check)
        .unwrap();
    seen.sort_unstable();
    assert_eq!(seen, [0, 3, 7, 64, 999, 1000]);
}

#[test]
fn the_bound_decays_at_a_gap_far_below_rounding() {
    let whole = chain(&[1.0, 1e-20, 1e-20, 1.0])
        .decompose(&Partition::trivial(2))
        .unwrap();
    let decay = whole.bound(5 * 10_u128.pow(19)).unwrap() / whole.bound(0).unwrap();
    assert_relative(decay, (-1.0_f64).exp(), 1e-9);
}

#[test]
fn the_halves_of_a_barbell_fit_best_until_the_walk_has_crossed() {
    let partitions = [
        Partition::new([0, 0, 0, 0, 1, 1, 1, 1]),
        Partition::trivial(8),
    ];
    let scales = barbell(4, 1e-6)
        .timescales(&partitions, &Times::Listed(vec![1 << 5, 1 << 15, 1 << 30]))
        .unwrap();
    assert_eq!(scales.best(), [0, 0, 1]);
}
