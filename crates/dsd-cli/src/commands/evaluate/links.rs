//! `dsd evaluate links`.

use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::ValueEnum;
use dsd_eval::links::{
    self, CurvePoint, Evaluation, Experiment, Method, Performance, Sampling, Spread,
};
use dsd_graph::ConnectedGraph;
use dsd_plot::{Axis, Bars, Chart, Figure, Series};
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::flags::{LinkMethodFlags, NetworkFlags, OutputFlags, PlotFlags, link_method, positive};
use crate::network::counted;

const EXAMPLES: &str = "\
Examples:
  Compare every method on your network, and draw the curves:
    dsd evaluate links network.tsv --plot links.svg
  On 100 connected samples of 400 nodes, with the distance that the paper uses:
    dsd evaluate links network.tsv --sample 400 --repeats 100 --weight stationary
  Two methods, on a set of networks:
    dsd evaluate links samples/*.tsv --method blend,l3";

const DEFAULT_REPEATS: usize = 5;

/// Compare link prediction methods on edges that are hidden from them
///
/// Each trial hides some edges, keeping the network connected, and has each method rank all the
/// pairs that are then not joined. The table has a row for each method, with the mean and the
/// standard deviation (_sd) of each figure. All run from 0 to 1, and higher is better; start with
/// average_precision.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The methods to compare, separated by commas [default: all]
    #[arg(long = "method", alias = "methods", value_name = "NAME", value_delimiter = ',', value_parser = link_method())]
    methods: Vec<Method>,
    /// How many trials to run on each network [default: 5, or 1 if there are several networks]
    #[arg(long, value_name = "N", value_parser = positive)]
    repeats: Option<usize>,
    /// The share of the edges to hide
    #[arg(long, value_name = "FRACTION", default_value_t = Experiment::default().hidden_fraction, value_parser = parse_fraction)]
    hide: f64,
    /// Run each trial on a new sample of N nodes [default: the whole network]
    #[arg(long, value_name = "N", value_parser = positive)]
    sample: Option<usize>,
    /// How to draw the nodes of --sample
    #[arg(long, value_name = "HOW", default_value = "walk", requires = "sample")]
    sampling: SamplingName,
    /// How many of the best pairs the curves and the top_ figures cover
    #[arg(long, value_name = "N", default_value_t = Experiment::default().top, value_parser = positive)]
    top: usize,
    /// Write JSON, which also has the curves, not a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    plot: PlotFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    options: LinkMethodFlags,
    #[command(flatten)]
    network: NetworkFlags,
    /// Further networks, read in the same way; the figures are averaged over all
    #[arg(value_name = "MORE", help_heading = None)]
    more: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum SamplingName {
    /// The first N nodes that a random walk sees; always connected
    Walk,
    /// N nodes at random, and then their largest component, which may be much smaller
    Uniform,
}

fn parse_fraction(text: &str) -> Result<f64, &'static str> {
    let fraction = text
        .parse()
        .ok()
        .filter(|&fraction| fraction > 0.0 && fraction < 1.0);
    fraction.ok_or("give a number above 0 and below 1, such as 0.1")
}

/// A name in the table or the JSON, and where its figure is.
type Field<T> = (&'static str, fn(&T) -> Spread);

const FIGURES: [Field<Performance>; 5] = [
    ("average_precision", |method| method.average_precision),
    ("roc_auc", |method| method.roc_area),
    ("best_f1", |method| method.best_f1),
    ("top_average_precision", |method| {
        method.average_precision_in_top
    }),
    ("top_roc_auc", |method| method.roc_area_in_top),
];

const RATES: [Field<CurvePoint>; 4] = [
    ("precision", |point| point.precision),
    ("recall", |point| point.recall),
    ("f1", |point| point.f1),
    ("false_positive_rate", |point| point.false_positive_rate),
];

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let mut methods = if args.methods.is_empty() {
        Method::all()
    } else {
        args.methods.clone()
    };
    let mut seen = std::collections::HashSet::new();
    methods.retain(|method| seen.insert(method.name()));
    args.options.configure(&mut methods)?;
    let output = args.output.open(context)?;
    let plot = args.plot.open(context)?;
    let graphs = load(args, context)?;

    let sampling = args.sample.map(match args.sampling {
        SamplingName::Walk => Sampling::Walk,
        SamplingName::Uniform => Sampling::Uniform,
    });
    let repeats = args
        .repeats
        .unwrap_or(if graphs.len() > 1 { 1 } else { DEFAULT_REPEATS });
    let experiment = Experiment::default()
        .sampling(sampling)
        .repeats(repeats)
        .hidden_fraction(args.hide)
        .top(args.top);
    let evaluation = links::evaluate(&graphs, &methods, &experiment, &context.settings())?;
    context.note(describe(&evaluation));
    evaluation.notes.iter().for_each(|note| context.note(note));

    if let Some(plot) = plot {
        plot.text(&figure(&evaluation).to_svg())?;
    }
    if args.json {
        return output.json(&to_json(&evaluation, args.top));
    }
    let names = FIGURES
        .iter()
        .flat_map(|(name, _)| [(*name).to_owned(), format!("{name}_sd")]);
    output.table(std::iter::once("method".to_owned()).chain(names), |table| {
        for performance in &evaluation.performances {
            table.row(|row| {
                FIGURES
                    .iter()
                    .fold(row.value(performance.method.name()), |row, (_, figure)| {
                        let Spread {
                            mean, deviation, ..
                        } = figure(performance);
                        row.number(mean);
                        if evaluation.trials > 1 {
                            row.number(deviation)
                        } else {
                            row.missing()
                        }
                    })
            })?;
        }
        Ok(())
    })
}

/// The largest component of each network. Only the first is reported on in full.
fn load(args: &Args, context: &Context) -> Result<Vec<ConnectedGraph>> {
    args.more
        .iter()
        .try_for_each(|path| args.network.check_companion(path))?;
    let reason = "hidden edges are ranked within one connected network";
    let mut graphs = vec![
        args.network
            .load_largest(reason, context)?
            .largest()
            .clone(),
    ];
    let mut left_out = 0;
    for path in &args.more {
        let (graph, report) = args.network.input.read(path, context)?;
        let largest = graph.largest_component().context(report.file)?;
        left_out += graph.node_count() - largest.node_count();
        graphs.push(largest);
    }
    if !args.more.is_empty() {
        let (networks, nodes) = (
            counted(args.more.len(), "more network"),
            counted(left_out, "node"),
        );
        context.note(format!(
            "read {networks}, leaving out {nodes} outside the largest components"
        ));
    }
    Ok(graphs)
}

fn describe(evaluation: &Evaluation) -> String {
    let Evaluation {
        trials,
        nodes,
        edges,
        hidden,
        ..
    } = evaluation;
    let varies = [nodes, edges, hidden]
        .iter()
        .any(|count| count.deviation > 0.0);
    format!(
        "{}, hiding {:.0} of {:.0} edges among {:.0} nodes{}",
        counted(*trials, "trial"),
        hidden.mean,
        edges.mean,
        nodes.mean,
        if varies { " on average" } else { "" },
    )
}

/// The keys are the table's columns. A deviation over one trial is null.
fn to_json(evaluation: &Evaluation, top: usize) -> Value {
    let deviation = |spread: Spread| (evaluation.trials > 1).then_some(spread.deviation);
    let method = |performance: &Performance| {
        let mut entry = Map::new();
        entry.insert("method".to_owned(), json!(performance.method.name()));
        entry.insert(
            "metric".to_owned(),
            json!(performance.method.metric().map(ToString::to_string)),
        );
        for (name, figure) in FIGURES {
            entry.insert(name.to_owned(), json!(figure(performance).mean));
            entry.insert(format!("{name}_sd"), json!(deviation(figure(performance))));
        }
        let points = || performance.curve.iter();
        let mut curves = Map::new();
        curves.insert(
            "rank".to_owned(),
            points().map(|point| point.rank).collect(),
        );
        for (name, rate) in RATES {
            curves.insert(
                name.to_owned(),
                points().map(|point| rate(point).mean).collect(),
            );
            curves.insert(
                format!("{name}_sd"),
                points().map(|point| deviation(rate(point))).collect(),
            );
        }
        entry.insert("curves".to_owned(), curves.into());
        entry
    };
    json!({
        "trials": evaluation.trials,
        "nodes": evaluation.nodes.mean,
        "edges": evaluation.edges.mean,
        "hidden": evaluation.hidden.mean,
        "top": top,
        "notes": evaluation.notes,
        "methods": evaluation.performances.iter().map(method).collect::<Vec<_>>(),
    })
}

fn figure(evaluation: &Evaluation) -> Figure {
    let performances = &evaluation.performances;
    let chart = |title: &str, x: Axis, y: &str, read: fn(&CurvePoint) -> (f64, Spread)| {
        let series = |performance: &Performance| {
            let points = || performance.curve.iter().map(read);
            let band = points().map(|(x, y)| {
                (
                    x,
                    (y.mean - y.deviation).max(0.0),
                    (y.mean + y.deviation).min(1.0),
                )
            });
            Series::line(
                performance.method.to_string(),
                points().map(|(x, y)| (x, y.mean)),
            )
            .band(band)
        };
        let y = Axis::linear(y).range(0.0, f64::INFINITY);
        Chart::new(x, y)
            .title(title)
            .all_series(performances.iter().map(series))
    };
    let precisions = || {
        performances
            .iter()
            .map(|performance| performance.average_precision)
    };
    let names = performances
        .iter()
        .map(|performance| performance.method.name());
    let bars = Bars::new(Axis::linear("average precision"), names)
        .title("Over all pairs")
        .series("", precisions().map(|spread| spread.mean))
        .errors(precisions().map(|spread| spread.deviation));
    let top = performances[0].curve.last().map_or(0, |point| point.rank);
    let bands = if evaluation.trials > 1 {
        " Bands and whiskers are one standard deviation."
    } else {
        ""
    };
    Figure::new("Finding hidden edges")
        .note(format!(
            "{}. Curves cover the best {top} pairs.{bands}",
            describe(evaluation)
        ))
        .columns(2)
        .panel(chart(
            "Precision and recall",
            Axis::linear("recall"),
            "precision",
            |at| (at.recall.mean, at.precision),
        ))
        .panel(chart("F1", Axis::log("pairs called links"), "F1", |at| {
            (at.rank as f64, at.f1)
        }))
        .panel(chart(
            "ROC",
            Axis::linear("false positive rate"),
            "true positive rate",
            |at| (at.false_positive_rate.mean, at.recall),
        ))
        .panel(bars)
}
