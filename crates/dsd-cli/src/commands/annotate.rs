//! `dsd annotate`.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use dsd_eval::function::{Method, Model, Prediction, Voting};
use dsd_graph::LabelSets;
use dsd_plot::{Axis, Chart, Figure, Series};
use serde_json::{Value, json};

use crate::context::Context;
use crate::flags::{
    LabelFlags, NetworkFlags, OutputFlags, PlotFlags, SizeRange, VotingFlags, VotingMethod,
    positive, predictor,
};
use crate::network::{Network, counted};

const EXAMPLES: &str = "\
Examples:
  Three labels for each protein that has none:
    dsd annotate network.tsv go.gmt -o predictions.tsv
  Specific labels only, each with the proteins that voted for it:
    dsd annotate network.tsv go.gmt --label-size 10:300 --explain
  A second opinion on a protein that already has labels:
    dsd annotate network.tsv go.gmt --node FN1 --top 10 --explain";

/// The table shows this many voters for each label. JSON has them all.
const VOTERS_SHOWN: usize = 5;

/// Predict labels, such as GO terms, for the nodes that have none
///
/// The labelled nodes near a node vote for their labels. The columns are node, rank, label, score and
/// name. The score is the share of the vote, from 0 to 1. To see how far to trust it on your network,
/// run `dsd evaluate function`.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// How many labels to give each node
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = positive)]
    top: usize,
    /// Who votes
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: VotingMethod,
    /// Annotate only this node, even if it has labels (they do not vote on it); repeat it for several
    #[arg(long = "node", value_name = "NAME")]
    nodes: Vec<String>,
    /// Add a column, voters, with the nodes that gave most to each score
    #[arg(long)]
    explain: bool,
    /// Write JSON, with what was tuned, in place of the table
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

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let voting = args.voting.votings(&[args.method], false)?.remove(0);
    let output = args.output.open(context)?;
    let plot = args.plot.open(context)?;
    args.network.check_companion(&args.labels)?;
    let network = args.network.load(context)?;
    let nodes = network.nodes_by_component();
    let labels = args.label_flags.load(
        &args.labels,
        network.graph(),
        &nodes,
        SizeRange::ANY,
        context,
    )?;
    let targets = targets(&args.nodes, &network, &nodes, &labels)?;
    if targets.is_empty() {
        context
            .note("every node has a label, so there is none to annotate; choose some with --node");
    }
    if !args.label_flags.limits_size() {
        advise_on_general_labels(&labels, context);
    }

    let predictor = predictor(&network, &voting, context)?;
    let model = predictor.fit(&labels)?;
    note_tuning(&model, &voting, context);
    let predictions = model.predict(&targets, args.top)?;
    let silent = predictions
        .iter()
        .filter(|ranked| ranked.is_empty())
        .count();
    if silent > 0 {
        let remedy = if voting.method == Method::Auto {
            ""
        } else {
            "; --method auto reaches further"
        };
        context.note(format!(
            "no prediction for {} with no labelled voter{remedy}",
            counted(silent, "node")
        ));
    }
    if let Some(plot) = plot {
        plot.text(&figure(&predictions).to_svg())?;
    }

    let names = nodes
        .iter()
        .map(|&node| network.graph().name(node))
        .collect();
    let results = Results {
        names,
        labels: &labels,
        model: &model,
        explain: args.explain,
    };
    let rows = targets
        .iter()
        .zip(&predictions)
        .flat_map(|(&node, ranked)| (1..).zip(ranked).map(move |row| (node, row)));
    if args.json {
        let rows: Result<Vec<_>> = rows
            .map(|(node, (rank, prediction))| results.json(node, rank, prediction))
            .collect();
        let weights: serde_json::Map<_, _> = model
            .weights()
            .iter()
            .map(|(kind, weight)| (kind.to_string(), json!(weight)))
            .collect();
        return output.json(&json!({
            "method": voting.method.name(),
            "metric": voting.effective_metric().map(|metric| metric.to_string()),
            "tuned_dims": model.dims(),
            "weights": weights,
            "predictions": rows?,
        }));
    }
    let header = ["node", "rank", "label", "score", "name"]
        .into_iter()
        .chain(args.explain.then_some("voters"));
    output.table(header, |table| {
        for (node, (rank, prediction)) in rows {
            let label = &labels.labels()[prediction.label];
            let voters = results.strongest_voters(node, prediction)?;
            table.row(|row| {
                row.name(results.names[node])
                    .value(rank)
                    .name(&label.id)
                    .number(prediction.score)
                    .name(&label.name);
                voters.iter().fold(row, |row, voters| row.name(voters))
            })?;
        }
        Ok(())
    })
}

/// The positions in `nodes` of the nodes named, or else of those with no label, in the file's order.
fn targets(
    names: &[String],
    network: &Network,
    nodes: &[usize],
    labels: &LabelSets,
) -> Result<Vec<usize>> {
    let mut positions = vec![None; network.graph().node_count()];
    nodes
        .iter()
        .enumerate()
        .for_each(|(position, &node)| positions[node] = Some(position));
    if names.is_empty() {
        return Ok(positions
            .into_iter()
            .flatten()
            .filter(|&node| labels.labels_of(node).is_empty())
            .collect());
    }
    let mut seen = HashSet::new();
    let position = |name: &String| {
        positions[network.find(name)?].ok_or_else(|| anyhow!("{name:?} is in no component"))
    };
    names
        .iter()
        .filter(|&name| seen.insert(name))
        .map(position)
        .collect()
}

/// An ontology's roots are on nearly every protein, so they win every vote and say nothing.
fn advise_on_general_labels(labels: &LabelSets, context: &Context) {
    let labeled = labels.labeled_nodes().len();
    let widest = labels
        .labels()
        .iter()
        .max_by_key(|label| label.members.len());
    if let Some(widest) =
        widest.filter(|widest| labels.labels().len() > 50 && 2 * widest.members.len() > labeled)
    {
        context.note(format!(
            "general labels such as {} (on {} nodes) will win most votes; for specific ones add --label-size {}",
            widest.id,
            widest.members.len(),
            SizeRange::suggested(labels),
        ));
    }
}

fn note_tuning(model: &Model<'_>, voting: &Voting, context: &Context) {
    model.notes().iter().for_each(|note| context.note(note));
    if !model.notes().is_empty() {
        return;
    }
    if let Some(dims) = model.dims() {
        context.note(format!(
            "--dims auto chose {dims}, which best predicts each labelled node from the others"
        ));
    }
    if voting.method == Method::Auto {
        let weights: Vec<_> = model
            .weights()
            .iter()
            .map(|(kind, weight)| format!("{kind} {weight:.2}"))
            .collect();
        context.note(format!("auto weighs its votes: {}", weights.join(", ")));
    }
}

struct Results<'a> {
    names: Vec<&'a str>,
    labels: &'a LabelSets,
    model: &'a Model<'a>,
    explain: bool,
}

impl Results<'_> {
    /// "FN1 (0.21), PLG (0.13), and 2 more", under `--explain`.
    fn strongest_voters(&self, node: usize, prediction: &Prediction) -> Result<Option<String>> {
        if !self.explain {
            return Ok(None);
        }
        let voters = self.model.explain(node, prediction.label)?;
        let shown = voters.iter().take(VOTERS_SHOWN);
        let mut parts: Vec<_> = shown
            .map(|voter| format!("{} ({:.3})", self.names[voter.node], voter.share))
            .collect();
        if voters.len() > VOTERS_SHOWN {
            parts.push(format!("and {} more", voters.len() - VOTERS_SHOWN));
        }
        Ok(Some(parts.join(", ")))
    }

    fn json(&self, node: usize, rank: usize, prediction: &Prediction) -> Result<Value> {
        let label = &self.labels.labels()[prediction.label];
        let mut row = json!({
            "node": self.names[node],
            "rank": rank,
            "label": label.id,
            "score": prediction.score,
            "name": label.name,
        });
        if self.explain {
            let voters = self.model.explain(node, prediction.label)?.into_iter();
            row["voters"] = voters
                .map(|voter| json!({"node": self.names[voter.node], "share": voter.share}))
                .collect();
        }
        Ok(row)
    }
}

fn figure(predictions: &[Vec<Prediction>]) -> Figure {
    let mut best: Vec<f64> = predictions
        .iter()
        .map(|ranked| ranked.first().map_or(0.0, |best| best.score))
        .collect();
    best.sort_by(|a, b| b.total_cmp(a));
    let line = Series::line("", (1..).map(f64::from).zip(best));
    let (nodes, scores) = (
        Axis::linear("nodes, most certain first"),
        Axis::linear("share of the vote").range(0.0, 1.0),
    );
    let chart = Chart::new(nodes, scores).series(if predictions.len() < 100 {
        line.marked()
    } else {
        line
    });
    Figure::new("The score of each node's best label").panel(chart)
}
