//! The values in `fixtures/expected`, which come from the definitions in 120-digit arithmetic.

use dsd_graph::{GraphBuilder, Partition};
use dsd_markov::nalgebra::DMatrix;
use dsd_markov::{MarkovChain, Times};
use serde_json::{Value, from_value};

use crate::assert_relative;

fn fixture(file: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/../../fixtures/expected/{file}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn values(name: &str) -> Value {
    serde_json::from_str(&fixture(&format!("{name}.json"))).unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    from_value(value.clone()).unwrap()
}

fn matrix(value: &Value) -> DMatrix<f64> {
    let rows: Vec<Vec<f64>> = from_value(value.clone()).unwrap();
    DMatrix::from_row_slice(rows.len(), rows.len(), &rows.concat())
}

fn walk(name: &str) -> MarkovChain {
    let mut builder = GraphBuilder::new();
    for line in fixture(&format!("{name}.tsv")).lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        let weight = fields.get(2).map_or(1.0, |weight| weight.parse().unwrap());
        builder
            .add_named_edge(fields[0], fields[1], weight)
            .unwrap();
    }
    let graph = builder.build().unwrap();
    let names: Vec<String> = from_value(values(name)["nodes"].clone()).unwrap();
    let order: Vec<usize> = names
        .iter()
        .map(|name| graph.index_of(name).unwrap())
        .collect();
    MarkovChain::random_walk(&graph.induced(&order).unwrap().largest_component().unwrap()).unwrap()
}

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |a| (a + 1..n).map(move |b| (a, b)))
}

fn check_partition(chain: &MarkovChain, expected: &Value) {
    for (&found, expected) in chain
        .stationary()
        .iter()
        .zip(numbers(&expected["stationary"]))
    {
        assert_relative(found, expected, 1e-12);
    }
    let blocks: Vec<Vec<usize>> = from_value(expected["blocks"].clone()).unwrap();
    let errors = expected["error_at_t"].as_object().unwrap();
    let times = Times::Listed(errors.keys().map(|time| time.parse().unwrap()).collect());
    let partition = Partition::from_blocks(chain.state_count(), &blocks).unwrap();
    let scales = chain.timescales(&[partition], &times).unwrap();

    let found = &scales.decompositions()[0];
    assert_relative(found.delta(), expected["delta"].as_f64().unwrap(), 1e-12);
    assert_relative(found.mixing().gap, expected["gap"].as_f64().unwrap(), 1e-9);
    assert_relative(
        found.mixing().lambda_star,
        expected["lambda_star"].as_f64().unwrap(),
        1e-12,
    );
    for (index, block) in blocks.iter().enumerate() {
        let complement = matrix(&expected["complements"][index]);
        for found in [
            &found.complements()[index],
            &chain.stochastic_complement(block).unwrap(),
        ] {
            for (&found, &expected) in found.transition().iter().zip(&complement) {
                assert!(
                    (found - expected).abs() <= 1e-12 * expected + 1e-90,
                    "{found:e} is not {expected:e}"
                );
            }
        }
    }
    for (fit, (time, error)) in scales.fits()[0].iter().zip(errors) {
        assert!(
            (fit.error - error.as_f64().unwrap()).abs() < 1e-12,
            "t = {time}: {} is not {error}",
            fit.error
        );
        assert!(fit.error <= fit.bound.unwrap());
    }
}

#[test]
fn bridges_match_as_graphs_and_as_matrices() {
    for name in ["bridge_1e-6", "bridge_1e-12", "bridge_1e-20"] {
        let (chain, expected) = (walk(name), values(name));
        let from_matrix = MarkovChain::new(chain.transition().clone()).unwrap();
        assert!(from_matrix.is_reversible());
        for level in ["fine", "coarse", "trivial"] {
            check_partition(&chain, &expected[level]);
            check_partition(&from_matrix, &expected[level]);
        }
    }
}

#[test]
fn the_chain_of_courtois_matches() {
    let expected = values("nonreversible8");
    let chain = MarkovChain::new(matrix(&expected["transition"])).unwrap();
    assert!(!chain.is_reversible());
    check_partition(&chain, &expected);
    let fundamental = chain.fundamental_matrix().unwrap();
    for ((a, b), distance) in pairs(8).zip(numbers(&expected["dsd_l2_uniform"])) {
        assert_relative(
            (fundamental.row(a) - fundamental.row(b)).norm(),
            distance,
            1e-9,
        );
    }
}

#[test]
fn commute_times_match() {
    for name in ["karate", "weighted12", "cycle20", "star9"] {
        let times = walk(name).commute_times().unwrap();
        for (pair, expected) in pairs(times.nrows()).zip(numbers(&values(name)["commute"])) {
            assert_relative(times[pair], expected, 1e-10);
        }
    }
}
