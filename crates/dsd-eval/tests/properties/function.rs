use dsd_eval::function::{CrossValidation, Method, Predictor, Voting};
use dsd_graph::{ConnectedGraph, Label, LabelSets};
use dsd_spectral::{Metric, Settings, Truncated};
use dsd_synth::strategies::{config, connected_graph_in};
use proptest::collection::vec;
use proptest::prelude::*;

const LABELS: usize = 4;

/// Bit l of a node's mask says that it carries label l.
fn label_sets(masks: &[u8]) -> LabelSets {
    let members = |label: usize| {
        (0..masks.len())
            .filter(|&n| masks[n] >> label & 1 == 1)
            .collect()
    };
    let labels = (0..LABELS).map(|label| Label::new(label.to_string(), "", members(label)));
    LabelSets::new(masks.len(), labels).unwrap()
}

/// A graph of which most nodes have labels, and the first three always do.
fn labeled_graph() -> impl Strategy<Value = (ConnectedGraph, Vec<u8>)> {
    (connected_graph_in(4..=60), vec(0..16_u8, 60)).prop_map(|(graph, mut masks)| {
        masks.truncate(graph.node_count());
        masks[..3]
            .iter_mut()
            .for_each(|mask| *mask = (*mask).max(1));
        (graph, masks)
    })
}

fn voting() -> impl Strategy<Value = Voting> {
    let methods = proptest::sample::select(Method::ALL);
    (methods, 1..12_usize, any::<bool>()).prop_map(|(method, k, tuned)| {
        let voting = Voting::default().method(method).k(k);
        if tuned {
            voting.metric(Metric::Truncated(Truncated::auto()))
        } else {
            voting
        }
    })
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn folds_hold_each_labeled_node_once(
        (_, masks) in labeled_graph(),
        folds in 2..=3_usize,
        seed: u64,
    ) {
        let labels = label_sets(&masks);
        let split = CrossValidation::default().folds(folds).seed(seed).split(&labels)?;
        let mut nodes = split.concat();
        nodes.sort_unstable();
        prop_assert!(split.iter().all(|fold| fold.len().abs_diff(nodes.len() / folds) <= 1));
        prop_assert_eq!(nodes, labels.labeled_nodes());
    }

    /// Whatever labels a fold's nodes are given, they are judged against the same predictions: those
    /// of a model that was never shown them.
    #[test]
    fn held_out_labels_change_no_score(
        (graph, masks) in labeled_graph(),
        others in vec(1..16_u8, 60),
        voting in voting(),
    ) {
        let predictor = Predictor::new(&graph, &voting, &Settings::default())?;
        let validation = CrossValidation::default().folds(3);
        let folds = validation.split(&label_sets(&masks))?;
        let mut changed = masks.clone();
        folds[0].iter().for_each(|&node| changed[node] = others[node]);

        let mut first_folds = Vec::new();
        for masks in [masks, changed] {
            let labels = label_sets(&masks);
            prop_assert_eq!(&validation.split(&labels)?, &folds);
            let (mut correct, mut dims) = (0, Vec::new());
            for (index, fold) in folds.iter().enumerate() {
                let mut shown = masks.clone();
                fold.iter().for_each(|&node| shown[node] = 0);
                let shown = label_sets(&shown);
                let model = predictor.fit(&shown)?;
                let predictions = model.predict(fold, LABELS)?;
                for (&node, ranked) in fold.iter().zip(&predictions) {
                    let best = ranked.first().map(|best| &shown.labels()[best.label].id);
                    correct += best.map_or(0, |id| masks[node] >> id.parse::<u8>().unwrap() & 1);
                }
                dims.extend(model.dims());
                if index == 0 {
                    first_folds.push(predictions);
                }
            }
            let scores = validation.run(&predictor, &labels)?;
            prop_assert_eq!(scores.accuracy, f64::from(correct) / folds.concat().len() as f64);
            prop_assert_eq!(scores.tuned_dims, dims);
        }
        prop_assert_eq!(&first_folds[0], &first_folds[1]);
    }

    #[test]
    fn explanations_add_up_to_scores((graph, masks) in labeled_graph(), voting in voting()) {
        let labels = label_sets(&masks);
        let predictor = Predictor::new(&graph, &voting, &Settings::default())?;
        let model = predictor.fit(&labels)?;
        prop_assert!((model.weights().iter().map(|w| w.1).sum::<f64>() - 1.0).abs() < 1e-12);
        let nodes = Vec::from_iter(0..graph.node_count());
        for (node, ranked) in model.predict(&nodes, LABELS)?.into_iter().enumerate() {
            prop_assert!(ranked.is_sorted_by(|a, b| a.score >= b.score - 1e-10));
            for prediction in ranked {
                let support = model.explain(node, prediction.label)?;
                let total: f64 = support.iter().map(|voter| voter.share).sum();
                prop_assert!((total - prediction.score).abs() < 1e-12 && total < 1.0 + 1e-12);
                for voter in support {
                    prop_assert!(voter.node != node);
                    prop_assert!(labels.labels_of(voter.node).contains(&prediction.label));
                }
            }
        }
    }
}
