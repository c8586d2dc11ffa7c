//! `dsd links`.

use anyhow::Result;
use dsd_eval::EvalError;
use dsd_eval::links::{self, Blend, Link, Method};
use dsd_plot::{Axis, Chart, Figure, Series};
use serde_json::json;

use crate::context::Context;
use crate::flags::{LinkMethodFlags, NetworkFlags, OutputFlags, PlotFlags, link_method, positive};
use crate::network::{Network, counted};

const EXAMPLES: &str = "\
Examples:
  The 1,000 likeliest missing interactions, saved as a table:
    dsd links network.tsv -o links.tsv
  The 50 nearest pairs by truncated DSD, its dimension tuned on held-out edges:
    dsd links network.tsv --method dsd --dims auto --top 50
  To see which method suits your network:
    dsd evaluate links network.tsv";

/// What one link takes while it is turned into JSON.
const JSON_BYTES_PER_LINK: f64 = 1000.0;
const PLOT_POINTS: usize = 400;

/// Predict missing links
///
/// Ranks the pairs of nodes that no edge joins, likeliest first. The default method, blend, hides
/// some of your network's own edges and learns how to find them again. The columns are node_a,
/// node_b and score.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// How many pairs to list
    #[arg(long, value_name = "N|all", default_value = "1000", value_parser = parse_top)]
    top: usize,
    /// How to score a pair [default: blend, or dsd if a distance option is given]
    #[arg(long, value_name = "NAME", value_parser = link_method())]
    method: Option<Method>,
    /// Write JSON, not a table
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
}

fn parse_top(text: &str) -> Result<usize, &'static str> {
    match text {
        "all" => Ok(usize::MAX),
        _ => positive(text).map_err(|_| "give a whole number from 1 up, or all"),
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let implied_by = args
        .options
        .distance_flag()
        .filter(|_| args.method.is_none());
    let mut method = match implied_by {
        Some(_) => Method::Dsd(Default::default()),
        None => args.method.clone().unwrap_or_default(),
    };
    args.options.configure(std::slice::from_mut(&mut method))?;
    let output = args.output.open(context)?;
    let plot = args.plot.open(context)?;
    let network = args.network.load(context)?;
    if let Some(flag) = implied_by {
        context.note(format!(
            "ranking by distance alone (--method dsd), because {flag} was given"
        ));
    }

    let (links, notes) = predict(&network, &method, args.top, context)?;
    context.note_all(&notes);

    if let Some(plot) = plot {
        plot.text(&figure(&links, &method).to_svg())?;
    }
    let name = |node| network.graph().name(node);
    if args.json {
        let work = format!("writing {} as JSON", counted(links.len(), "link"));
        context.require_memory(
            links.len() as f64 * JSON_BYTES_PER_LINK,
            &work,
            "lower --top, or leave out --json",
        )?;
        let row = |link: &Link| json!({"node_a": name(link.a), "node_b": name(link.b), "score": link.score});
        return output.json(&json!({
            "method": method.name(),
            "metric": method.metric().map(ToString::to_string),
            "notes": notes,
            "links": links.iter().map(row).collect::<Vec<_>>(),
        }));
    }
    output.table(["node_a", "node_b", "score"], |table| {
        for link in &links {
            table.row(|row| row.name(name(link.a)).name(name(link.b)).number(link.score))?;
        }
        Ok(())
    })
}

/// The best links within the components in use, between nodes of the whole graph, and the notes on them.
fn predict(
    network: &Network,
    method: &Method,
    top: usize,
    context: &Context,
) -> Result<(Vec<Link>, Vec<String>)> {
    let (components, settings) = (network.components(), context.settings());
    let mut methods = match method.metric() {
        Some(metric) => {
            let metrics = network.metrics(metric, context).into_iter();
            metrics
                .map(|metric| method.clone().with_metric(metric))
                .collect()
        }
        None => vec![method.clone(); components.len()],
    };
    let (mut links, mut notes) = (Vec::new(), Vec::new());
    // Scores are merged, so they must be on one scale: the largest component trains for all.
    let mut model = None;
    if *method == Method::Blend && components.len() > 1 {
        match Blend::train(network.largest(), &settings) {
            Err(EvalError::TooFewToTrain { .. }) => {
                methods.fill(Method::ResourceAllocation);
                notes.push("the largest component gives blend too few pairs to train on, so resource-allocation was used".to_owned());
            }
            trained => model = Some(trained?),
        }
    }
    for (index, (graph, method)) in components.iter().zip(&methods).enumerate() {
        let n = graph.node_count();
        // Lone pairs and triangles are common, and deserve no note that they are complete.
        if index > 0 && graph.edge_count() == n * (n - 1) / 2 {
            continue;
        }
        let mut found = match &model {
            Some(model) => model.predict(graph, top, &settings)?,
            None => links::predict(graph, method, top, &settings)?,
        };
        let whole: Vec<_> = graph
            .names()
            .iter()
            .filter_map(|name| network.graph().index_of(name))
            .collect();
        for link in &mut found.links {
            (link.a, link.b) = (whole[link.a], whole[link.b]);
        }
        if links.is_empty() {
            links = found.links;
        } else {
            links.append(&mut found.links);
        }
        found.notes.retain(|note| !notes.contains(note));
        notes.append(&mut found.notes);
    }
    if components.len() > 1 {
        links.sort_by(|x, y| y.score.total_cmp(&x.score));
        links.truncate(top);
    }
    Ok((links, notes))
}

/// Where the scores fall away is where to cut the list.
fn figure(links: &[Link], method: &Method) -> Figure {
    let spaced = |point: usize| {
        (links.len() as f64)
            .powf(point as f64 / PLOT_POINTS as f64)
            .round() as usize
    };
    let mut ranks: Vec<_> = (0..=PLOT_POINTS).map(spaced).collect();
    ranks.dedup();
    let points = ranks
        .into_iter()
        .filter_map(|rank| Some((rank as f64, links.get(rank.checked_sub(1)?)?.score)));
    let chart =
        Chart::new(Axis::log("rank"), Axis::linear("score")).series(Series::line("", points));
    Figure::new(format!("Predicted links, by {method}"))
        .columns(1)
        .panel(chart)
}
