use std::cell::Cell;

use dsd_markov::nalgebra::DVector;
use dsd_markov::{MarkovChain, Times};
use dsd_synth::strategies::config;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::infinity_norm;
use crate::strategies::{clustered_chain, every_chain, time};

const ROUNDING: f64 = 1e-12;

fn distribution(chain: &MarkovChain, masses: &[f64]) -> DVector<f64> {
    let masses = DVector::from_column_slice(&masses[..chain.state_count()]);
    &masses / masses.sum()
}

#[test]
fn the_error_is_within_the_bound_which_can_beat_two() {
    let useful = Cell::new(0);
    proptest!(config(128), |((chain, partition) in every_chain(), mut times in vec(time(), 6), masses in vec(1e-3..1.0, 15))| {
        times.push(16);
        let scales = chain.timescales(&[partition], &Times::Listed(times.clone())).unwrap();
        let (equilibrium, start) = (scales.decompositions()[0].equilibrium(), distribution(&chain, &masses));
        for (&time, fit) in times.iter().zip(&scales.fits()[0]) {
            prop_assert!((fit.error - infinity_norm(&(chain.power(time).unwrap() - &equilibrium))).abs() < ROUNDING);
            let Some(bound) = fit.bound else { continue };
            prop_assert!(fit.error <= bound + ROUNDING, "t = {time}: {fit:?}");
            let miss = chain.distribution_after(&start, time).unwrap() - equilibrium.tr_mul(&start);
            prop_assert!(miss.abs().sum() <= bound + ROUNDING);
            useful.set(useful.get() + usize::from(bound < 0.1 && scales.decompositions()[0].delta() > 0.0));
        }
    });
    assert!(useful.get() > 0);
}

#[test]
fn in_the_window_the_error_is_below_epsilon() {
    let windows = Cell::new(0);
    proptest!(config(128), |((chain, partition) in every_chain(), epsilon in 1e-4..1.0, share in 0.0..1.0, masses in vec(1e-3..1.0, 15))| {
        let level = chain.decompose(&partition).unwrap();
        let Some(window) = level.window(epsilon).unwrap() else { return Ok(()) };
        let (first, last) = (window.start.floor() + 1.0, (window.end.ceil() - 1.0).min(1e24));
        let start = distribution(&chain, &masses);
        for time in [first, first * (last / first).powf(share), last].map(|time| time as u128) {
            prop_assert!(level.bound(time).unwrap() < epsilon);
            let miss = chain.power(time).unwrap() - level.equilibrium();
            prop_assert!(infinity_norm(&miss) < epsilon && miss.tr_mul(&start).abs().sum() < epsilon);
        }
        windows.set(windows.get() + usize::from(window.end.is_finite()));
    });
    assert!(windows.get() > 0);
}

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn each_term_bounds_its_own_part((chain, partition) in every_chain(), time in 0..60u32) {
        let level = chain.decompose(&partition).unwrap();
        let (complement, mixing) = (level.complement_matrix(), level.mixing());
        prop_assert!((infinity_norm(&(chain.transition() - &complement)) - level.delta()).abs() < ROUNDING);
        let power = complement.pow(time);
        prop_assert!(infinity_norm(&(chain.transition().pow(time) - &power)) <= level.delta() * f64::from(time) + ROUNDING);
        if let Some(kappa) = mixing.kappa {
            prop_assert!(infinity_norm(&(power - level.equilibrium())) <= kappa * mixing.lambda_star.powi(time as i32) + ROUNDING);
        }
    }

    #[test]
    fn the_gap_is_the_rate_at_which_the_error_dies((chain, _) in clustered_chain(21.0)) {
        let mixing = chain.mixing().unwrap();
        let time = (10.0 / mixing.gap).min(1e24);
        let limit = DVector::repeat(chain.state_count(), 1.0) * chain.stationary().transpose();
        let error = infinity_norm(&(chain.power(time as u128).unwrap() - limit));
        // No norm is below the spectral radius.
        let decay = (time.floor() * (-mixing.gap).ln_1p()).exp();
        prop_assert!(decay <= error * (1.0 + 1e-6) && error <= mixing.kappa.unwrap() * decay * (1.0 + 1e-6));
    }

    #[test]
    fn gamma_is_the_printed_formula((chain, partition) in every_chain(), time in 0..4u32) {
        let scales = chain.timescales(&[partition], &Times::Listed(vec![time.into()])).unwrap();
        let misses = chain.transition().pow(time) - scales.decompositions()[0].equilibrium();
        let lengths: Vec<f64> = misses.row_iter().map(|row| row.norm()).collect();
        prop_assume!(lengths.iter().all(|&length| length > 1e-6));
        let root = (chain.state_count() as f64).sqrt();
        let factors = misses.row_iter().zip(lengths).map(|(row, length)| 1.0 / (1.0 - 0.5 * (row.abs() / length).add_scalar(-1.0 / root).norm_squared()));
        let gamma = scales.fits()[0][0].gamma;
        prop_assert!((gamma - factors.fold(0.0, f64::max)).abs() < 1e-8);
        prop_assert!((1.0..=root + ROUNDING).contains(&gamma));
    }
}
