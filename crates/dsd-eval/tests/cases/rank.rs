//! Ranking for gene lists, against definitions and planted modules.

use dsd_eval::nalgebra::{DMatrix, DVector};
use dsd_eval::rank::{Method, Options, Ranking, Seed, rank};
use dsd_graph::ConnectedGraph;
use dsd_spectral::Settings;
use dsd_synth::HeavyTailed;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A graph with hubs, and its modules.
fn planted(nodes: usize) -> (ConnectedGraph, Vec<Vec<usize>>) {
    let options = HeavyTailed::default().nodes(nodes).edges(5 * nodes);
    let made = dsd_synth::heavy_tailed(&options, 1).unwrap();
    (
        made.graph.largest_component().unwrap(),
        made.levels[0].blocks(),
    )
}

fn seeds(nodes: &[usize]) -> Vec<Seed> {
    nodes.iter().map(|&node| (node, 1.0)).collect()
}

fn one(graph: &ConnectedGraph, seeds: &[Seed], options: Options) -> Ranking {
    let found = rank(graph, &[seeds.to_vec()], &options, &Settings::default());
    found.unwrap().lists.remove(0)
}

#[test]
fn rwr_solves_its_equation() {
    let ((graph, _), restart, list) = (planted(80), 0.3, [(3, 1.0), (40, 3.0)]);
    let step = |to, from| graph.weight(from, to).unwrap_or(0.0) / graph.degrees()[from];
    let system = DMatrix::identity(80, 80) - DMatrix::from_fn(80, 80, step) * (1.0 - restart);
    let mut start = DVector::zeros(80);
    list.iter()
        .for_each(|&(node, weight)| start[node] = restart * weight / 4.0);
    let expected = system.lu().solve(&start).unwrap();
    let found = one(
        &graph,
        &list,
        Options::default().method(Method::Rwr).restart(restart),
    );
    assert_eq!(found.candidates.len(), 78);
    for candidate in found.candidates {
        assert!((candidate.score / expected[candidate.node] - 1.0).abs() < 1e-7);
    }
}

#[test]
fn recovery_is_that_of_ranking_each_fold_from_the_rest() {
    let (graph, _) = planted(300);
    let (list, all) = (
        Vec::from_iter((0..13).map(|at| 17 * at)),
        Options::default().top(300),
    );
    let folds = list[..6].chunks(2).chain(list[6..].chunks(1));
    let (mut recall, mut auc) = (0.0, 0.0);
    for fold in folds {
        let rest = Vec::from_iter(list.iter().copied().filter(|node| !fold.contains(node)));
        let order = one(&graph, &seeds(&rest), all.clone()).candidates;
        let places = (0..order.len()).filter(|&place| fold.contains(&order[place].node));
        for (members_above, place) in places.enumerate() {
            let share = 0.1 / fold.len() as f64;
            recall += share * f64::from(place < 100);
            auc += share * (1.0 - (place - members_above) as f64 / 287.0);
        }
    }
    let found = one(&graph, &seeds(&list), all).recovery.unwrap();
    assert!(
        (found.recall_100 - recall).abs() < 1e-12 && (found.roc_auc - auc).abs() < 1e-3,
        "{found:?}"
    );
}

#[test]
fn five_seeds_find_the_rest_of_their_module_and_are_named_as_its_support() {
    let (graph, modules) = planted(1000);
    let (mut hits, mut rows) = (0, 0);
    for module in modules.iter().filter(|module| module.len() >= 20).take(4) {
        for found in one(&graph, &seeds(&module[..5]), Options::default().top(10)).candidates {
            (hits, rows) = (hits + usize::from(module.contains(&found.node)), rows + 1);
            let joined = module[..5]
                .iter()
                .filter(|&&seed| graph.weight(seed, found.node).is_some());
            assert!(
                !found.support.is_empty()
                    && joined.clone().all(|seed| found.support.contains(seed))
            );
        }
    }
    assert!(rows == 40 && hits >= 34, "{hits} of {rows}");
}

#[test]
fn a_list_is_not_tuned_on_its_own_half() {
    let (graph, _) = planted(120);
    let mut lists = Vec::from_iter((0..100).map(|first| seeds(&[first, first + 1, first + 7])));
    let first = |lists: &[Vec<Seed>]| {
        rank(&graph, lists, &Options::default(), &Settings::default())
            .unwrap()
            .lists
            .remove(0)
    };
    let before = first(&lists);
    assert_ne!(before, one(&graph, &lists[0], Options::default()));
    lists
        .iter_mut()
        .step_by(2)
        .skip(1)
        .for_each(|list| *list = seeds(&[0, 1, 60, 61]));
    assert_eq!(before, first(&lists));
}

#[test]
fn random_lists_have_uniform_p_values_at_hubs_too() {
    let ((graph, _), mut rng) = (planted(300), ChaCha8Rng::seed_from_u64(0));
    let options = Options::default().top(300).permutations(59);
    let mut degrees = graph.degrees().to_vec();
    degrees.sort_by(f64::total_cmp);
    let (mut all, mut hubs) = (Vec::new(), Vec::new());
    for seed in 0..80 {
        let list = seeds(&rand::seq::index::sample(&mut rng, 300, 8).into_vec());
        let found = rank(&graph, &[list], &options, &Settings::default().seed(seed)).unwrap();
        for candidate in &found.lists[0].candidates {
            let p_value = candidate.significance.unwrap().p_value;
            all.push(p_value);
            hubs.extend((graph.degrees()[candidate.node] >= degrees[270]).then_some(p_value));
        }
    }
    for values in [all, hubs] {
        for level in [0.01_f64, 0.05, 0.25, 0.5, 0.75] {
            let share = values.iter().filter(|&&p| p <= level).count() as f64 / values.len() as f64;
            // The nodes of one list are not independent, so each list counts as about ten draws.
            let error = (level * (1.0 - level) / 800.0).sqrt();
            assert!(
                (share - level).abs() < 3.0 * error,
                "{share} are at most {level}"
            );
        }
    }
}
