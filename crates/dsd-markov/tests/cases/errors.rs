use std::sync::Arc;

use dsd_graph::{Graph, Partition};
use dsd_markov::nalgebra::{DMatrix, DVector};
use dsd_markov::{MAX_TIME, MarkovChain, MarkovError, Resources, Times};
use dsd_progress::{Observer, Progress};

use crate::barbell;

#[test]
fn a_bad_matrix_names_its_row() {
    let fault = |entries: &[f64]| {
        MarkovChain::new(DMatrix::from_row_slice(2, entries.len() / 2, entries)).unwrap_err()
    };
    assert_eq!(
        fault(&[1.0, 1.0]),
        MarkovError::NotSquare {
            rows: 2,
            columns: 1
        }
    );
    assert_eq!(
        fault(&[0.5, 0.5, -0.5, 1.5]),
        MarkovError::BadProbability {
            row: 1,
            column: 0,
            value: -0.5
        }
    );
    assert!(matches!(
        fault(&[0.5, f64::NAN, 0.5, 0.5]),
        MarkovError::BadProbability {
            row: 0,
            column: 1,
            ..
        }
    ));
    assert_eq!(
        fault(&[0.5, 0.5, 0.5, 0.25]),
        MarkovError::NotStochastic { row: 1, sum: 0.75 }
    );
    assert_eq!(
        fault(&[1.0, 0.0, 0.5, 0.5]),
        MarkovError::Reducible { from: 0, to: 1 }
    );
    assert_eq!(
        fault(&[0.5, 0.5, 0.0, 1.0]),
        MarkovError::Reducible { from: 1, to: 0 }
    );
    assert!(MarkovChain::new(DMatrix::zeros(0, 0)).is_err());
}

#[test]
fn a_bad_partition_or_block_names_its_node() {
    let chain = barbell(2, 1.0);
    let fault = |partition| chain.decompose(&partition).unwrap_err();
    let invented = MarkovError::StateOutOfRange {
        state: 4,
        state_count: 4,
    };
    assert_eq!(
        fault(Partition::partial([Some(0), Some(0), None, Some(1)])),
        MarkovError::MissingState { state: 2 }
    );
    assert_eq!(
        fault(Partition::trivial(3)),
        MarkovError::MissingState { state: 3 }
    );
    assert_eq!(fault(Partition::trivial(5)), invented);
    assert_eq!(
        chain.stochastic_complement(&[]),
        Err(MarkovError::EmptyBlock)
    );
    assert_eq!(
        chain.stochastic_complement(&[1, 1]),
        Err(MarkovError::RepeatedState { state: 1 })
    );
    assert_eq!(chain.stochastic_complement(&[4]), Err(invented));
}

#[test]
fn bad_times_tolerances_and_distributions_are_refused() {
    let chain = barbell(3, 1.0);
    assert_eq!(
        chain.power(MAX_TIME + 1),
        Err(MarkovError::TimeTooLarge { time: MAX_TIME + 1 })
    );
    let whole = chain.decompose(&Partition::trivial(6)).unwrap();
    for epsilon in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            whole.window(epsilon),
            Err(MarkovError::BadEpsilon { .. })
        ));
    }
    for start in [
        DVector::repeat(6, 1.0),
        DVector::repeat(2, 0.5),
        DVector::repeat(6, f64::NAN),
    ] {
        assert_eq!(
            chain.distribution_after(&start, 1),
            Err(MarkovError::BadDistribution { state_count: 6 })
        );
    }
}

#[test]
fn what_a_double_cannot_hold_is_an_error() {
    let chain = barbell(3, 1e-310);
    assert_eq!(chain.hitting_times(), Err(MarkovError::OutOfRange));
    assert_eq!(chain.mixing(), Err(MarkovError::OutOfRange));
    let steep = DMatrix::from_row_slice(3, 3, &[1.0, 1e-200, 0.0, 1.0, 0.0, 1e-200, 0.0, 1.0, 0.0]);
    assert_eq!(MarkovChain::new(steep), Err(MarkovError::OutOfRange));
}

#[test]
fn dense_work_checks_the_budget_and_can_be_cancelled() {
    struct Impatient;
    impl Observer for Impatient {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let path = Graph::from_edges(100, (1..100).map(|node| (node - 1, node, 1.0)))
        .unwrap()
        .largest_component()
        .unwrap();
    let walk = |resources| MarkovChain::random_walk_with(&path, resources);
    let refusal = walk(Resources::default().max_memory(50_000))
        .unwrap_err()
        .to_string();
    assert!(
        refusal.contains("80.0 kB") && refusal.contains("50.0 kB"),
        "{refusal}"
    );

    let tight = walk(Resources::default().max_memory(100_000)).unwrap();
    let watched = walk(Resources::default().progress(Progress::new(Arc::new(Impatient)))).unwrap();
    let faults = |chain: &MarkovChain| {
        let scales = chain.timescales(&[Partition::trivial(100)], &Times::Doubling);
        [
            chain.hitting_times().err(),
            chain.power(9).err(),
            chain.mixing().err(),
            chain.stochastic_complement(&[0]).err(),
            scales.err(),
        ]
    };
    assert!(
        faults(&tight)
            .iter()
            .all(|fault| matches!(fault, Some(MarkovError::OutOfMemory { .. })))
    );
    assert!(
        faults(&watched)
            .iter()
            .all(|fault| *fault == Some(MarkovError::Cancelled))
    );
}

#[test]
fn a_complement_keeps_the_budget_of_its_chain() {
    let path = Graph::from_edges(20, (1..20).map(|node| (node - 1, node, 1.0)))
        .unwrap()
        .largest_component()
        .unwrap();
    let states: Vec<usize> = (0..20).collect();
    let complements = (1..20).filter_map(|matrices| {
        let budget = Resources::default().max_memory(matrices * 3200);
        let chain = MarkovChain::random_walk_with(&path, budget).ok()?;
        let complement = chain.stochastic_complement(&states).ok()?;
        assert_eq!(complement.mixing().is_ok(), chain.mixing().is_ok());
        Some(complement.mixing().is_ok())
    });
    let fits: Vec<bool> = complements.collect();
    assert!(fits.contains(&false) && fits.contains(&true));
}
