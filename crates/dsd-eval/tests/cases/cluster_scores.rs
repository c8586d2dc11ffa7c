use dsd_eval::cluster::{
    adjusted_rand_index, conductance, enrichment, modularity, normalized_mutual_information,
};
use dsd_graph::{Graph, Label, LabelSets, Partition};
use serde_json::{Value, from_value};

/// Computed by scikit-learn, SciPy and NetworkX: see the script beside the file.
fn stored_cases() -> Vec<Value> {
    serde_json::from_str(include_str!(
        "../../../../fixtures/expected/cluster_scores.json"
    ))
    .unwrap()
}

fn partition(value: &Value) -> Partition {
    Partition::new(from_value::<Vec<usize>>(value.clone()).unwrap())
}

#[track_caller]
fn assert_close(ours: f64, stored: &Value) {
    let stored = stored.as_f64().unwrap();
    let tolerance = if stored == 0.0 {
        1e-14
    } else {
        1e-10 * stored.abs()
    };
    assert!((ours - stored).abs() <= tolerance, "{ours} is not {stored}");
}

#[test]
fn agreement_matches_scikit_learn() {
    for case in stored_cases() {
        let (truth, found) = (partition(&case["truth"]), partition(&case["found"]));
        assert_close(
            adjusted_rand_index(&truth, &found).unwrap(),
            &case["adjusted_rand_index"],
        );
        let information = normalized_mutual_information(&truth, &found).unwrap();
        assert_close(information, &case["normalized_mutual_information"]);
    }
}

#[test]
fn modularity_and_conductance_match_networkx() {
    for case in stored_cases() {
        let found = partition(&case["found"]);
        let edges: Vec<(usize, usize, f64)> = from_value(case["edges"].clone()).unwrap();
        let graph = Graph::from_edges(found.node_count(), edges).unwrap();
        assert_close(modularity(&graph, &found).unwrap(), &case["modularity"]);
        for (cluster, ours) in conductance(&graph, &found).unwrap().into_iter().enumerate() {
            assert_close(ours.unwrap(), &case["conductance"][cluster]);
        }
    }
}

#[test]
fn enrichment_matches_scipy() {
    let mut significant = 0;
    for case in stored_cases() {
        let found = partition(&case["found"]);
        let members: Vec<Vec<usize>> = from_value(case["labels"].clone()).unwrap();
        let count = members.len();
        let named = members
            .into_iter()
            .enumerate()
            .map(|(i, m)| Label::new(format!("{i:02}"), "", m));
        let labels = LabelSets::new(found.node_count(), named).unwrap();
        for pair in enrichment(&found, &labels, 1.0).unwrap().pairs {
            assert_close(
                pair.p_value,
                &case["p_values"][pair.cluster * count + pair.label],
            );
            assert_close(
                pair.q_value,
                &case["q_values"][pair.cluster * count + pair.label],
            );
        }

        let q_values: Vec<f64> = from_value(case["q_values"].clone()).unwrap();
        let blocks = found.blocks();
        let enriched = blocks.iter().zip(q_values.chunks(count));
        let enriched = enriched.filter(|(_, q_values)| q_values.iter().any(|&q| q <= 0.05));
        let sizes: Vec<usize> = enriched.map(|(block, _)| block.len()).collect();
        let ours = enrichment(&found, &labels, 0.05).unwrap();
        assert_eq!(
            ours.pairs.len(),
            q_values.iter().filter(|&&q| q <= 0.05).count()
        );
        assert_eq!(ours.enriched_clusters, sizes.len());
        let share = sizes.iter().sum::<usize>() as f64 / found.node_count() as f64;
        assert_eq!(ours.enriched_share, share);
        significant += ours.pairs.len();
    }
    assert!(significant >= 5);
}

#[test]
fn an_unassigned_node_is_a_cluster_of_its_own() {
    let partial = Partition::partial([Some(0), Some(0), None, None]);
    let apart = Partition::new([0, 0, 1, 2]);
    let path = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)]).unwrap();
    assert_eq!(adjusted_rand_index(&partial, &apart).unwrap(), 1.0);
    assert_eq!(
        normalized_mutual_information(&partial, &apart).unwrap(),
        1.0
    );
    assert_eq!(
        modularity(&path, &partial).unwrap(),
        modularity(&path, &apart).unwrap()
    );
    assert_eq!(conductance(&path, &partial).unwrap(), [Some(1.0 / 3.0)]);
    assert_eq!(conductance(&path, &Partition::trivial(4)).unwrap(), [None]);
}

#[test]
fn scores_refuse_what_does_not_fit() {
    let (three, four) = (Partition::trivial(3), Partition::trivial(4));
    let message = adjusted_rand_index(&three, &four).unwrap_err().to_string();
    assert!(message.contains('3') && message.contains('4'), "{message}");
    assert!(modularity(&Graph::from_edges(3, [(0, 1, 1.0)]).unwrap(), &four).is_err());
    assert!(modularity(&Graph::from_edges(3, []).unwrap(), &three).is_err());
    let labels = LabelSets::new(3, [Label::new("a", "", vec![0])]).unwrap();
    assert!(enrichment(&four, &labels, 0.05).is_err());
    assert!(enrichment(&three, &labels, f64::NAN).is_err());
}
