//! `dsd evaluate function`.

use std::path::PathBuf;

use anyhow::Result;
use dsd_eval::function::{CrossValidation, Predictor, Scores, default_sweep};
use dsd_plot::{Axis, Bars, Chart, Figure, Series};
use dsd_spectral::{Metric, Truncated};
use serde_json::{Value, json};

use crate::context::Context;
use crate::flags::{
    LabelFlags, NetworkFlags, OutputFlags, PlotFlags, SizeRange, VotingFlags, VotingMethod,
    positive, predictor,
};
use crate::network::Network;

const EXAMPLES: &str = "\
Examples:
  Compare the three methods, on labels of 100 to 500 proteins:
    dsd evaluate function network.tsv go.gmt
  The same on a small network:
    dsd evaluate function network.tsv go.gmt --label-size 10:30
  See how accuracy depends on the number of dimensions:
    dsd evaluate function network.tsv go.gmt --sweep --plot dimensions.svg";

/// Measure how well hidden labels are predicted
///
/// The labelled nodes are split into folds, and each fold's labels are predicted from the others'.
/// Accuracy is the share of nodes whose best label is one of their own, with its standard deviation
/// over the folds. F-max judges all of a node's labels, at the best score threshold. Coverage is the
/// share of nodes that got a vote. All run from 0 to 1.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The methods to compare
    #[arg(
        long = "method",
        alias = "methods",
        value_name = "NAME,...",
        value_delimiter = ',',
        default_value = "majority,knn,auto"
    )]
    methods: Vec<VotingMethod>,
    /// The number of folds
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = at_least_two)]
    folds: usize,
    /// Add knn under truncated DSD at each of these dimensions [default: 1,2,5,10,... up to 10 sqrt(n)]
    #[arg(long, value_name = "D,...", value_delimiter = ',', num_args = 0..=1, value_parser = positive)]
    sweep: Option<Vec<usize>>,
    /// Write JSON in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    plot: PlotFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    voting: VotingFlags,
    #[command(flatten)]
    network: NetworkFlags,
    /// The known labels: two columns (node, label), gene sets (GMT, FuncAssociate) or GO annotations
    #[arg(value_name = "LABELS", help_heading = None)]
    labels: PathBuf,
    #[command(flatten)]
    label_flags: LabelFlags,
}

fn at_least_two(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&count| count > 1)
        .ok_or("give a whole number from 2 up")
}

struct Row {
    method: &'static str,
    distance: Option<String>,
    /// The dimension, in a row of the sweep.
    dims: Option<usize>,
    scores: Scores,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let votings = args.voting.votings(&args.methods, args.sweep.is_some())?;
    let output = args.output.open(context)?;
    let plot = args.plot.open(context)?;
    args.network.check_companion(&args.labels)?;
    let network = args.network.load(context)?;
    let nodes = network.nodes_by_component();
    let labels = args.label_flags.load(
        &args.labels,
        network.graph(),
        &nodes,
        SizeRange::PAPER,
        context,
    )?;
    let validation = CrossValidation::default()
        .folds(args.folds)
        .seed(context.flags.seed)
        .progress(context.progress());
    validation.split(&labels)?;

    // The sweep goes first, as it is the one that can still be refused.
    let mut swept = Vec::new();
    for (dims, predictor) in sweep(args, &network, context)? {
        context.note_all(predictor.notes());
        let distance = Some(Metric::Truncated(Truncated::dims(dims)).to_string());
        swept.push(Row {
            method: "knn",
            distance,
            dims: Some(dims),
            scores: validation.run(&predictor, &labels)?,
        });
    }
    let mut rows = Vec::new();
    for voting in &votings {
        let scores = validation.run(&predictor(&network, voting, context)?, &labels)?;
        let distance = voting.effective_metric().map(|metric| metric.to_string());
        rows.push(Row {
            method: voting.method.name(),
            distance,
            dims: None,
            scores,
        });
    }
    rows.append(&mut swept);
    for Row { method, scores, .. } in &rows {
        context.note_all(&scores.notes);
        if !scores.tuned_dims.is_empty() {
            let dims: Vec<_> = scores.tuned_dims.iter().map(ToString::to_string).collect();
            context.note(format!(
                "for {method}, --dims auto chose {} in the folds",
                dims.join(", ")
            ));
        }
    }

    if let Some(plot) = plot {
        plot.text(&figure(&rows, args.folds).to_svg())?;
    }
    if args.json {
        return output.json(&json!({
            "nodes": nodes.len(),
            "labeled_nodes": labels.labeled_nodes().len(),
            "labels": labels.labels().len(),
            "folds": args.folds,
            "k": args.voting.k(),
            "seed": context.flags.seed,
            "results": rows.iter().map(Row::json).collect::<Value>(),
        }));
    }
    output.table(
        [
            "method",
            "distance",
            "accuracy",
            "accuracy_sd",
            "f_max",
            "coverage",
        ],
        |table| {
            for Row {
                method,
                distance,
                scores,
                ..
            } in &rows
            {
                let numbers = [
                    scores.accuracy,
                    scores.accuracy_deviation,
                    scores.f_max,
                    scores.coverage,
                ];
                table.row(|row| {
                    row.value(method)
                        .value(distance.as_deref().unwrap_or("NA"))
                        .numbers(&numbers)
                })?;
            }
            Ok(())
        },
    )
}

fn sweep(args: &Args, network: &Network, context: &Context) -> Result<Vec<(usize, Predictor)>> {
    let Some(mut dims) = args.sweep.clone() else {
        return Ok(Vec::new());
    };
    if dims.is_empty() {
        dims = default_sweep(network.largest().node_count());
    }
    dims.sort_unstable();
    dims.dedup();
    let (k, settings) = (args.voting.k(), context.settings());
    let mut predictors = Predictor::sweep(network.largest(), &dims, k, &settings)?;
    for graph in &network.components()[1..] {
        let fitted: Vec<_> = dims
            .iter()
            .map(|&dims| dims.min(graph.node_count() - 1))
            .collect();
        for (predictor, more) in predictors
            .iter_mut()
            .zip(Predictor::sweep(graph, &fitted, k, &settings)?)
        {
            predictor.append(&more)?;
        }
    }
    Ok(dims.into_iter().zip(predictors).collect())
}

impl Row {
    fn json(&self) -> Value {
        json!({
            "method": self.method,
            "distance": self.distance,
            "dims": self.dims,
            "accuracy": self.scores.accuracy,
            "accuracy_sd": self.scores.accuracy_deviation,
            "f_max": self.scores.f_max,
            "coverage": self.scores.coverage,
            "tuned_dims": self.scores.tuned_dims,
        })
    }

    fn title(&self) -> String {
        self.distance
            .as_ref()
            .map_or(self.method.to_owned(), |distance| {
                format!("{}, {distance}", self.method)
            })
    }
}

fn figure(rows: &[Row], folds: usize) -> Figure {
    let figure = Figure::new("Function prediction").note(format!(
        "{folds}-fold cross-validation over the labelled nodes"
    ));
    if rows.iter().all(|row| row.dims.is_none()) {
        let bars = Bars::new(Axis::linear("score"), rows.iter().map(Row::title))
            .series("accuracy", rows.iter().map(|row| row.scores.accuracy))
            .errors(rows.iter().map(|row| row.scores.accuracy_deviation))
            .series("F-max", rows.iter().map(|row| row.scores.f_max));
        return figure.panel(bars);
    }
    let chart = |name: &str, measure: fn(&Scores) -> f64| {
        let swept = rows
            .iter()
            .filter_map(|row| Some((row.dims? as f64, measure(&row.scores))));
        let others = rows.iter().filter(|row| row.dims.is_none());
        Chart::new(Axis::log("dimensions"), Axis::linear(name))
            .series(Series::line("knn, truncated DSD", swept).marked())
            .all_series(others.map(|row| Series::level(row.title(), measure(&row.scores)).dashed()))
    };
    figure
        .panel(chart("accuracy", |scores| scores.accuracy))
        .panel(chart("F-max", |scores| scores.f_max))
}
