//! `cargo xtask bench-shapes`: each command on awkward graphs, against an ordinary graph of their size.

mod families;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::ValueEnum;
use dsd_graph::Graph;
use wait4::Wait4;

use crate::shell::{build_dsd, root};
use families::{Family, ordinary};

/// No command should take more than this many times as long as on the ordinary graph.
const TARGET: f64 = 4.0;
/// A run is stopped after this many times the wall time on the ordinary graph, but not before `LEAST_WAIT`.
const PATIENCE: u32 = 8;
const LEAST_WAIT: Duration = Duration::from_secs(3);
/// The clock ticks too coarsely for a short run, so it is repeated until it has used this much time.
const LEAST_TOTAL: Duration = Duration::from_millis(80);
const MAX_RUNS: u32 = 8;
const PAIRS: usize = 100;
const LABELS: usize = 20;

/// Time each command on graphs of awkward shapes, against an ordinary graph of their size
///
/// Prints ratios of user processor time on one thread. `>` marks a run that was stopped early. The ordinary
/// graph is heavy-tailed, with as many nodes and with 1, 1.5, 2, 3, ... edges for each, rounded down.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Run only these families
    #[arg(long, value_name = "FAMILY", value_delimiter = ',')]
    only: Vec<Family>,
    /// Run only these commands
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    commands: Vec<Job>,
    /// The sizes of the graphs
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1500,6000", value_parser = clap::value_parser!(u32).range(500..))]
    nodes: Vec<u32>,
    /// Time this binary instead of a fresh release build
    #[arg(long, value_name = "FILE")]
    dsd: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Job {
    /// dsd neighbors
    Neighbors,
    /// dsd pairs, for 100 pairs
    Pairs,
    /// dsd embed --dims 20
    Embed,
    /// dsd neighbors --dims auto
    DimsAuto,
    /// dsd cluster
    Cluster,
    /// dsd links
    Links,
    /// dsd annotate, with labels on three nodes in four
    Annotate,
}

impl Job {
    fn arguments(self) -> &'static str {
        match self {
            Self::Neighbors => "neighbors network.tsv",
            Self::Pairs => "pairs network.tsv pairs.tsv",
            Self::Embed => "embed network.tsv --dims 20",
            Self::DimsAuto => "neighbors network.tsv --dims auto",
            Self::Cluster => "cluster network.tsv",
            Self::Links => "links network.tsv",
            Self::Annotate => "annotate network.tsv labels.gmt",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    Answered,
    Refused,
    Stopped,
}

#[derive(Clone, Copy, Debug)]
struct Timing {
    user: Duration,
    wall: Duration,
    ending: Ending,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let dsd = args.dsd.clone().map_or_else(build_dsd, Ok)?;
    let dsd = fs::canonicalize(&dsd).with_context(|| format!("cannot find {}", dsd.display()))?;
    let jobs = or_all(&args.commands);
    let names = Vec::from_iter(jobs.iter().map(name));
    println!("family\tnodes\tedges\t{}", names.join("\t"));
    let (mut met, mut cases) = (0, 0);
    for n in args.nodes.iter().map(|&n| n as usize) {
        let mut baselines = HashMap::new();
        for family in or_all(&args.only) {
            let graph = family.graph(n)?.largest_component()?;
            let edges = rounded_edges(&graph, n);
            let baseline = match baselines.entry(edges) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(baseline(&dsd, jobs, n, edges)?),
            };
            let folder = write_inputs(&name(family), n, &graph)?;
            let mut cells = Vec::new();
            for (&job, usual) in jobs.iter().zip(&*baseline) {
                let timing = time(&dsd, job, &folder, LEAST_WAIT.max(PATIENCE * usual.wall))?;
                let ratio = timing.user.div_duration_f64(usual.user);
                met += usize::from(timing.ending == Ending::Answered && ratio <= TARGET);
                cells.push(match timing.ending {
                    Ending::Answered => format!("{ratio:.1}"),
                    Ending::Refused => "refused".into(),
                    Ending::Stopped => format!(">{ratio:.0}"),
                });
            }
            cases += cells.len();
            let (nodes, edges) = (graph.node_count(), graph.edge_count());
            println!("{}\t{nodes}\t{edges}\t{}", name(family), cells.join("\t"));
        }
    }
    eprintln!("{met} of {cases} runs answered within {TARGET} times the ordinary graph's time");
    Ok(())
}

/// Rounded down, so that families share an ordinary graph and none is flattered by a larger one.
fn rounded_edges(graph: &Graph, n: usize) -> usize {
    // The windmill and the path fall a few edges short of a round number.
    let edges = graph.edge_count() + 2;
    let step = if edges < 2 * n { n / 2 } else { n };
    (edges / step * step).max(n)
}

fn or_all<T: ValueEnum>(chosen: &[T]) -> &[T] {
    match chosen {
        [] => T::value_variants(),
        _ => chosen,
    }
}

fn name(choice: &impl ValueEnum) -> String {
    let value = choice.to_possible_value().expect("no variant is skipped");
    value.get_name().to_owned()
}

/// The time of each job on an ordinary graph.
fn baseline(dsd: &Path, jobs: &[Job], nodes: usize, edges: usize) -> Result<Vec<Timing>> {
    let title = format!("ordinary-{edges}");
    let folder = write_inputs(&title, nodes, &ordinary(nodes, edges)?)?;
    let answer = |job: &Job| {
        let timing = time(dsd, *job, &folder, Duration::MAX)?;
        let log = folder.join(name(job)).with_extension("log");
        let is_answered = timing.ending == Ending::Answered;
        anyhow::ensure!(
            is_answered,
            "dsd failed on an ordinary graph; see {}",
            log.display()
        );
        Ok(timing)
    };
    let timings = jobs.iter().map(answer).collect::<Result<Vec<_>>>()?;
    let seconds = timings
        .iter()
        .map(|timing| format!("{:.3}", timing.user.as_secs_f64()));
    let seconds = Vec::from_iter(seconds).join("\t");
    println!("ordinary, in seconds\t{nodes}\t{edges}\t{seconds}");
    Ok(timings)
}

/// A folder under `target/` with the files that the jobs read. It stays, for a closer look at a slow case.
fn write_inputs(title: &str, size: usize, graph: &Graph) -> Result<PathBuf> {
    let folder = root().join(format!("target/bench-shapes/{size}/{title}"));
    fs::create_dir_all(&folder)?;
    let network = File::create(folder.join("network.tsv"))?;
    dsd_io::write_edge_list(network, graph, Default::default())?;
    let (n, names) = (graph.node_count(), graph.names());
    let pair = |index| index * (n / 2) / PAIRS;
    let pairs = (0..PAIRS)
        .map(pair)
        .map(|node| format!("{}\t{}\n", names[node], names[n - 1 - node]));
    fs::write(folder.join("pairs.tsv"), String::from_iter(pairs))?;
    let label = |(label, members): (usize, &[String])| {
        format!(
            "label{label}\tlabel{label}\t{}\n",
            members[members.len() / 4..].join("\t")
        )
    };
    let labels = names.chunks(n.div_ceil(LABELS)).enumerate().map(label);
    fs::write(folder.join("labels.gmt"), String::from_iter(labels))?;
    Ok(folder)
}

/// The mean user time of `job`, and the wall time of its last run.
fn time(dsd: &Path, job: Job, folder: &Path, limit: Duration) -> Result<Timing> {
    let mut command = Command::new(dsd);
    command.current_dir(folder).args(job.arguments().split(' '));
    command.args(["--keep-self-loops", "--threads", "1"]);
    command.stdin(Stdio::null()).stdout(Stdio::null());
    let (mut total, mut runs) = (Duration::ZERO, 0);
    loop {
        command.stderr(File::create(folder.join(name(&job)).with_extension("log"))?);
        let mut timing = time_once(&mut command, limit)?;
        (total, runs) = (total + timing.user, runs + 1);
        if total >= LEAST_TOTAL || runs == MAX_RUNS || timing.ending != Ending::Answered {
            timing.user = total / runs;
            return Ok(timing);
        }
    }
}

fn time_once(command: &mut Command, limit: Duration) -> Result<Timing> {
    let start = Instant::now();
    let child = command.spawn();
    let mut child = child.with_context(|| format!("cannot start {command:?}"))?;
    let (usage, ending) = loop {
        match child.try_wait4()? {
            Some(usage) if usage.status.success() => break (usage, Ending::Answered),
            Some(usage) => break (usage, Ending::Refused),
            None if start.elapsed() > limit => {
                child.kill()?;
                break (child.wait4()?, Ending::Stopped);
            }
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    };
    let (user, wall) = (usage.rusage.utime, start.elapsed());
    Ok(Timing { user, wall, ending })
}
