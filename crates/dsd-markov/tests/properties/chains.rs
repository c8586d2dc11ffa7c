use dsd_markov::MarkovChain;
use dsd_markov::nalgebra::{DMatrix, DVector};
use dsd_synth::strategies::config;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::infinity_norm;
use crate::strategies::{any_chain, every_chain, time};

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.max(b)
}

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn stationary_flow_balances_across_every_cut((chain, partition) in every_chain()) {
        let chain = MarkovChain::new(chain.transition().clone()).unwrap();
        let flow = chain.transition().map_with_location(|from, _, step| chain.stationary()[from] * step);
        for block in partition.blocks() {
            let leaving = |flow: &DMatrix<f64>| flow.map_with_location(|from, to, flow| f64::from(block.contains(&from) && !block.contains(&to)) * flow).sum();
            prop_assert!(agree(leaving(&flow), leaving(&flow.transpose())));
        }
        prop_assert!(agree(chain.stationary().sum(), 1.0));
    }

    #[test]
    fn hitting_times_obey_the_first_step_and_kac_laws((chain, _) in every_chain()) {
        let times = chain.hitting_times().unwrap();
        let after_one_step = (chain.transition() * &times).add_scalar(1.0);
        let returns = DMatrix::from_diagonal(&chain.stationary().map(f64::recip));
        prop_assert!(after_one_step.iter().zip(&(times + returns)).all(|(&a, &b)| agree(a, b)));
    }

    #[test]
    fn the_fundamental_matrix_is_the_plain_inverse((chain, _) in any_chain()) {
        let n = chain.state_count();
        let limit = DVector::repeat(n, 1.0) * chain.stationary().transpose();
        let inverse = (DMatrix::identity(n, n) - chain.transition() + limit).try_inverse().unwrap();
        prop_assert!((chain.fundamental_matrix().unwrap() - &inverse).amax() <= 1e-9 * inverse.amax());
    }

    #[test]
    fn powers_are_repeated_products((chain, _) in every_chain(), times in vec(0..300u128, 1..8)) {
        let mut seen = Vec::new();
        chain.for_each_power(&times, |time, power| seen.push((time, power.clone()))).unwrap();
        prop_assert!(times.iter().all(|time| seen.iter().filter(|(seen, _)| seen == time).count() == 1));
        for (time, power) in seen {
            prop_assert!(infinity_norm(&(power - chain.transition().pow(time as u32))) < 1e-12);
        }
    }

    #[test]
    fn powers_add_their_times((chain, _) in every_chain(), a in time(), b in time()) {
        let [first, second, both] = [a / 2, b / 2, a / 2 + b / 2].map(|time| chain.power(time).unwrap());
        prop_assert!(infinity_norm(&(first * second - both)) < 3e-13);
    }

    #[test]
    fn a_complement_is_meyers_formula((chain, partition) in any_chain()) {
        let (transition, found) = (chain.transition(), chain.decompose(&partition).unwrap());
        for (block, complement) in partition.blocks().iter().zip(found.complements()) {
            let rest: Vec<usize> = (0..chain.state_count()).filter(|state| !block.contains(state)).collect();
            let part = |rows: &[usize], columns: &[usize]| transition.select_rows(rows).select_columns(columns);
            let visits = (DMatrix::identity(rest.len(), rest.len()) - part(&rest, &rest)).try_inverse().unwrap();
            let plain = part(block, block) + part(block, &rest) * visits * part(&rest, block);
            prop_assert!((complement.transition() - &plain).amax() < 1e-9);
            prop_assert!((plain.tr_mul(complement.stationary()) - complement.stationary()).amax() < 1e-9);
        }
    }
}
