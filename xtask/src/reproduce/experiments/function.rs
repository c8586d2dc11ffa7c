//! Figure 7.

use std::cell::OnceCell;

use anyhow::{Result, anyhow};
use dsd_eval::function::{CrossValidation, Method, Predictor, Voting};
use dsd_graph::{ConnectedGraph, LabelSets};
use dsd_plot::{Axis, Chart, Color, Figure, Series};

use super::Section;
use crate::reproduce::claims::{Judgement, Statement, Subject};
use crate::reproduce::data::Network;
use crate::reproduce::lab::{Lab, Table};
use crate::reproduce::models::paper_dsd;
use crate::reproduce::summary::{grouped, mean};

pub(super) const SECTION: Section = Section {
    place: "Figure 7",
    title: "function prediction",
    method: "Five-fold cross-validation over the nodes that have a label, with labels of 100 to 500 nodes (10 to 30 on \
             the example network), averaged over several shuffles of the folds. A node's 10 nearest vote with weight \
             1 / distance, and the prediction is right if the winner is one of its labels. Exact DSD is l2 with the \
             stationary weight, as in the paper. Like the paper, the claims take truncated DSD at its best \
             dimension, which flatters it a little.",
};

const NEIGHBORS: usize = 10;
const DIMS: [usize; 11] = [2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 4000];

/// Up to this size the sweep runs through the whole spectrum. Larger networks stop at 2,000 dimensions.
const WHOLE_SPECTRUM: usize = 6000;

const EXACT_BEATS_MAJORITY: Statement<Accuracies> = Statement {
    id: "function-exact-beats-majority",
    text: "Exact DSD predicts function better than the majority vote of direct neighbours.",
    criterion: "Its mean accuracy is higher.",
    judge: |found| beats(found.exact, found.majority, ""),
};

const TRUNCATED_BEATS_MAJORITY: Statement<Accuracies> = Statement {
    id: "function-truncated-beats-majority",
    text: "Truncated DSD predicts function better than the majority vote.",
    criterion: "At its best dimension, its mean accuracy is higher.",
    judge: |found| found.peak_beats(found.majority),
};

const TRUNCATED_BEATS_EXACT: Statement<Accuracies> = Statement {
    id: "function-truncated-beats-exact",
    text: "Truncated DSD predicts function better than exact DSD.",
    criterion: "At its best dimension below n − 1, its mean accuracy is higher.",
    judge: |found| found.peak_beats(found.exact),
};

const AUTO_IS_BEST: Statement<Accuracies> = Statement {
    id: "function-auto-is-best",
    text: "Beyond the paper: auto, the default of dsd annotate, beats all of the paper's methods.",
    criterion: "Its mean accuracy is above the majority vote's, exact DSD's and the best of truncated DSD's.",
    judge: |found| {
        let best = found.majority.max(found.exact).max(found.peak().1);
        beats(found.auto, best, "")
    },
};

const STATEMENTS: &[&Statement<Accuracies>] = &[
    &EXACT_BEATS_MAJORITY,
    &TRUNCATED_BEATS_MAJORITY,
    &TRUNCATED_BEATS_EXACT,
    &AUTO_IS_BEST,
];

fn beats(accuracy: f64, rival: f64, detail: &str) -> Judgement {
    let measured = format!("{accuracy:.1}%{detail} against {rival:.1}%");
    Judgement::new(accuracy > rival, measured)
}

/// In percent.
#[derive(Debug)]
struct Accuracies {
    nodes: usize,
    majority: f64,
    exact: f64,
    auto: f64,
    truncated: Vec<(usize, f64)>,
}

impl Accuracies {
    fn peak(&self) -> (usize, f64) {
        let sweep = self.truncated.iter().copied().rev();
        let cuts = sweep.filter(|&(dims, _)| dims + 1 < self.nodes);
        cuts.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
    }

    fn peak_beats(&self, rival: f64) -> Judgement {
        let (dims, accuracy) = self.peak();
        let detail = format!(" at {} dimensions", grouped(dims));
        beats(accuracy, rival, &detail)
    }
}

/// The voters under each method. They do not depend on the labels, so the hierarchies share them.
#[derive(Debug)]
struct Predictors {
    majority: Predictor,
    exact: Predictor,
    auto: Predictor,
    truncated: Vec<(usize, Predictor)>,
}

impl Predictors {
    fn new(graph: &ConnectedGraph, lab: &Lab) -> Result<Self> {
        let n = graph.node_count();
        let reach = lab.size(if n <= WHOLE_SPECTRUM { n } else { 2000 }, 100);
        let cuts = DIMS.into_iter().filter(|&dims| dims < n - 1).chain([n - 1]);
        let dims: Vec<_> = cuts.filter(|&dims| dims <= reach).collect();
        let predictor = |voting: Voting| Predictor::new(graph, &voting.k(NEIGHBORS), &lab.settings);
        let sweep = Predictor::sweep(graph, &dims, NEIGHBORS, &lab.settings)?;
        Ok(Self {
            majority: predictor(Voting::default().method(Method::Majority))?,
            exact: predictor(Voting::default().method(Method::Knn).metric(paper_dsd()))?,
            auto: Predictor::new(graph, &Voting::default(), &lab.settings)?,
            truncated: dims.into_iter().zip(sweep).collect(),
        })
    }

    fn score(&self, labels: &LabelSets, lab: &Lab) -> Result<Accuracies> {
        let accuracy = |predictor: &Predictor| -> Result<f64> {
            let mut scores = Vec::new();
            for seed in lab.seeds(3) {
                let folds = CrossValidation::default().progress(lab.settings.progress.clone());
                scores.push(folds.seed(seed).run(predictor, labels)?);
            }
            Ok(mean(&scores, |scores| 100.0 * scores.accuracy))
        };
        let sweep = self.truncated.iter();
        let truncated = sweep.map(|(dims, predictor)| Ok((*dims, accuracy(predictor)?)));
        Ok(Accuracies {
            nodes: labels.node_count(),
            majority: accuracy(&self.majority)?,
            exact: accuracy(&self.exact)?,
            auto: accuracy(&self.auto)?,
            truncated: truncated.collect::<Result<_>>()?,
        })
    }
}

pub(super) fn run(lab: &mut Lab) {
    let mut table = Table::new("figure7", "data method dims accuracy_percent");
    let mut charts = Vec::new();
    for network in Network::in_use(&Network::ALL, lab) {
        let (loaded, predictors) = (network.load(lab), OnceCell::new());
        for &ontology in network.ontologies() {
            let subject = Subject {
                id: format!("{}-{}", loaded.subject.id, ontology.id),
                name: format!("{}, {}", loaded.subject.name, ontology.name),
                ..loaded.subject
            };
            let measure = |lab: &Lab| {
                let graph = loaded.graph()?;
                let labels = network.labels(ontology, graph, lab)?;
                let predictors = predictors.get_or_init(|| Predictors::new(graph, lab));
                let predictors = predictors.as_ref().map_err(|error| anyhow!("{error}"))?;
                predictors.score(&labels, lab)
            };
            if let Some(found) = lab.test("function", &subject, STATEMENTS, measure) {
                for (method, accuracy) in [
                    ("majority", found.majority),
                    ("exact", found.exact),
                    ("auto", found.auto),
                ] {
                    table.row(&[&subject.id, &method], [f64::NAN, accuracy]);
                }
                for &(dims, accuracy) in &found.truncated {
                    table.row(&[&subject.id, &"truncated", &dims], [accuracy]);
                }
                charts.push(chart(&found).title(subject.name));
            }
        }
    }
    let figure = Figure::new("Figure 7. Function prediction");
    lab.show(figure.panels(charts), vec![table]);
}

fn chart(found: &Accuracies) -> Chart {
    let sweep = found.truncated.iter().map(|&(dims, y)| (dims as f64, y));
    let accuracy = Axis::linear("accuracy (%)").range(0.0, f64::INFINITY);
    let majority = Series::level("majority vote", found.majority);
    Chart::new(Axis::log("dimensions"), accuracy).all_series([
        Series::line("truncated DSD", sweep).marked(),
        Series::level("exact DSD", found.exact),
        majority.color(Color::Gray).dashed(),
        Series::level("auto (beyond the paper)", found.auto).dotted(),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contradicting_data_fails() {
        let good = Accuracies {
            nodes: 11,
            majority: 30.0,
            exact: 40.0,
            auto: 60.0,
            truncated: vec![(5, 50.0), (10, 40.0)],
        };
        // With all 10 dimensions nothing is truncated, so that lead must not count.
        let bad = Accuracies {
            nodes: 11,
            majority: 45.0,
            exact: 40.0,
            auto: 44.0,
            truncated: vec![(5, 20.0), (10, 46.0)],
        };
        for statement in STATEMENTS {
            statement.assert_discerns(&good, &bad);
        }
    }
}
