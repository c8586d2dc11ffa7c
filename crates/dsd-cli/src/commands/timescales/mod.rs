//! `dsd timescales`.

mod partitions;
mod plot;
mod report;

use std::path::{Path, PathBuf};

use anyhow::Result;
use dsd_graph::Partition;
use dsd_markov::{MAX_TIME, MarkovChain, Resources, Times};

use self::partitions::level_name;
use self::report::Report;
use crate::context::Context;
use crate::flags::{NetworkFlags, OutputFlags, PlotFlags};
use crate::output::Output;
use crate::usage::usage;

const EXAMPLES: &str = "\
Examples:
  Find the levels of a network, save them, and draw when each one fits:
    dsd timescales network.tsv --levels levels.tsv --plot timescales.svg
  Test your own clusters at three times:
    dsd cluster network.tsv --clusters 4 -o four.tsv
    dsd timescales network.tsv --partition four.tsv --times 1,100,10000";

/// From about this many nodes the dense work takes a minute or more.
const SLOW_NODES: usize = 5000;

/// Show at which times a random walk stays inside the clusters of each partition
///
/// A walk first spreads over a small cluster, then over larger ones, and at last over the whole
/// network. The error of a partition at a time, from 0 to 2, is how far the walk then is from being
/// spread over just the cluster where it began. The partition into one cluster is always included.
///
/// The table has a row for each partition: the constants delta, lambda_star, gap and kappa of the
/// bound on its error; the window of times in which that bound is below --epsilon (NA if there are
/// none, as is common); its smallest error; and the times at which it fits best.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A file of `node cluster` rows; repeat it to compare several [default: the levels that gaps in
    /// the spectrum suggest]
    #[arg(long, value_name = "FILE")]
    partition: Vec<PathBuf>,
    /// Whole numbers of steps, up to 2^80; implies --by-time [default: 1,2,4,... until the walk has
    /// mixed]
    #[arg(long, value_name = "T,...", value_delimiter = ',', value_parser = parse_time)]
    times: Vec<u128>,
    /// The error that the window guarantees
    #[arg(long, value_name = "X", default_value_t = 0.1, value_parser = parse_epsilon)]
    epsilon: f64,
    /// Give a row for each time and partition instead, with its error and bound
    #[arg(long, conflicts_with = "json")]
    by_time: bool,
    /// Give everything as JSON
    #[arg(long)]
    json: bool,
    /// Write the levels that were found: a row for each node, and a column for each level, finest
    /// first
    #[arg(long, value_name = "FILE", conflicts_with = "partition")]
    levels: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

fn parse_time(text: &str) -> Result<u128, String> {
    let time = text.trim().parse().ok().filter(|&time| time <= MAX_TIME);
    time.ok_or_else(|| format!("give whole numbers in decimal digits, from 0 to 2^80 = {MAX_TIME}"))
}

fn parse_epsilon(text: &str) -> Result<f64, &'static str> {
    let epsilon = text
        .parse()
        .ok()
        .filter(|&epsilon: &f64| epsilon.is_finite() && epsilon > 0.0);
    epsilon.ok_or("give a number above 0, such as 0.1")
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    if args
        .partition
        .iter()
        .filter(|&path| path == Path::new("-"))
        .count()
        > 1
    {
        return Err(usage(
            "only one --partition can be `-`, standard input; give the others as files",
        ));
    }
    let (output, levels_file, plot_file) = (
        args.output.open(context)?,
        Output::optional(args.levels.as_deref(), context)?,
        args.plot.open(context)?,
    );
    for path in &args.partition {
        args.network.check_companion(path)?;
    }
    let network = args.network.load(context)?;
    let given = args
        .partition
        .iter()
        .map(|path| partitions::read(path, &args.network, &network, context));
    let given = given.collect::<Result<Vec<_>>>()?;

    let (mut reports, mut levels) = (Vec::new(), Vec::new());
    for (component, graph) in network.components().iter().enumerate() {
        // The many small components of a real network would bury the notes on the largest.
        let note = |text: String| {
            if component == 0 {
                context.note(text);
            }
        };
        let settings = context.settings();
        let resources = Resources::default()
            .max_memory(settings.max_memory)
            .progress(settings.progress);
        let chain = MarkovChain::random_walk_with(graph, resources)?;
        if graph.node_count() >= SLOW_NODES {
            note("the time taken grows with the cube of the number of nodes; expect a minute or more".into());
        }
        let family: Vec<(String, Partition)> = if given.is_empty() {
            let found = partitions::find(graph, &context.settings(), note)?;
            levels.push(found.clone());
            (1..).map(level_name).zip(found).collect()
        } else {
            let names = args.partition.iter().map(|path| path.display().to_string());
            names
                .zip(given.iter().map(|parts| parts[component].clone()))
                .collect()
        };
        let report = analyze(&chain, family, args)?;
        report.notes().for_each(note);
        reports.push(report);
    }

    if let Some(file) = levels_file {
        partitions::write_levels(file, &network, &levels)?;
    }
    if let Some(file) = plot_file {
        if reports.len() > 1 {
            context.note("the plot shows the largest component");
        }
        file.text(&plot::figure(&reports[0]).to_svg())?;
    }
    if args.json {
        report::write_json(&reports, output)
    } else if args.by_time || !args.times.is_empty() {
        report::write_by_time(&reports, output)
    } else {
        report::write_summary(&reports, output)
    }
}

fn analyze(
    chain: &MarkovChain,
    mut family: Vec<(String, Partition)>,
    args: &Args,
) -> Result<Report> {
    if family
        .iter()
        .all(|(_, partition)| partition.cluster_count() > 1)
    {
        family.push(("whole".to_owned(), Partition::trivial(chain.state_count())));
    }
    let (names, partitions): (Vec<_>, Vec<_>) = family.into_iter().unzip();
    let times = if args.times.is_empty() {
        Times::Doubling
    } else {
        Times::Listed(args.times.clone())
    };
    Report::new(
        &chain.timescales(&partitions, &times)?,
        &names,
        args.epsilon,
    )
}
