use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{Diffusion, Metric, Settings, Truncated};
use dsd_synth::strategies::{config, connected_graph};
use proptest::prelude::*;

use crate::support::{exact_options, matrix};

fn check_pseudometric(distances: &DMatrix<f64>) -> Result<(), TestCaseError> {
    let (n, slack) = (distances.nrows(), 1e-9 * distances.amax() + 1e-14);
    for a in 0..n {
        prop_assert_eq!(distances[(a, a)], 0.0);
        for b in 0..n {
            prop_assert!(distances[(a, b)] >= 0.0);
            prop_assert!((distances[(a, b)] - distances[(b, a)]).abs() <= slack);
            for c in 0..n {
                prop_assert!(distances[(a, c)] <= distances[(a, b)] + distances[(b, c)] + slack);
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn exact_dsd_and_commute_time_are_metrics(graph in connected_graph(24), options in exact_options()) {
        for metric in [Metric::Exact(options), Metric::Commute] {
            let distances = matrix(&metric, &graph);
            check_pseudometric(&distances)?;
            let apart = distances.iter().filter(|&&distance| distance >= 0.5).count();
            prop_assert_eq!(apart, graph.node_count() * (graph.node_count() - 1));
        }
    }

    #[test]
    fn the_other_distances_are_pseudometrics(graph in connected_graph(24), dims in 1..24usize, time in 0..9u64) {
        let dims = dims.min(graph.node_count() - 1);
        for metric in [
            Metric::Truncated(Truncated::dims(dims)),
            Metric::Eigenmap { dims },
            Metric::Diffusion(Diffusion::at(time)),
            Metric::Diffusion(Diffusion::at(time).dims(dims)),
            Metric::Degree,
        ] {
            check_pseudometric(&matrix(&metric, &graph))?;
        }
    }

    #[test]
    fn pairs_and_neighbours_are_read_from_the_same_matrix(
        graph in connected_graph(40), options in exact_options(), k in 1..45usize,
    ) {
        let n = graph.node_count();
        let distances = Metric::Exact(options).distances(&graph, &Settings::default()).unwrap();
        let table = distances.matrix().unwrap();
        for (node, list) in distances.neighbors(k).unwrap().iter().enumerate() {
            let mut sorted: Vec<f64> = (0..n).filter(|&other| other != node).map(|other| table[(other, node)]).collect();
            sorted.sort_by(f64::total_cmp);
            prop_assert_eq!(list.len(), k.min(n - 1));
            for (neighbor, expected) in list.iter().zip(sorted) {
                let listed = distances.pairs(&[(node, neighbor.node)]).unwrap()[0];
                prop_assert!((neighbor.distance - expected).abs() <= 1e-8 * expected);
                prop_assert!((listed - expected).abs() <= 1e-8 * expected);
            }
        }
    }
}
