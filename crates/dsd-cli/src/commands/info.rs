//! `dsd info`.

use anyhow::Result;
use dsd_graph::Graph;
use dsd_io::{Report, Tally};
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::flags::{NetworkFlags, OutputFlags};

const EXAMPLES: &str = "\
Examples:
  Check that a file is read as you meant it:
    dsd info network.tsv
  See how much of a STRING download is left at high confidence:
    dsd info 9606.protein.links.v12.0.txt.gz --min-weight 700";

/// Count a network's nodes, edges and components, and show how its file was read
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write JSON, not a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let output = args.output.open(context)?;
    let (graph, report) = args.network.read(context)?;
    report.notes.iter().for_each(|note| context.note(note));
    let mut facts = facts(&graph, &report);
    if args.json {
        facts.insert("notes".to_owned(), json!(report.notes));
        return output.json(&facts);
    }
    output.table(["property", "value"], |table| {
        for (key, text) in facts
            .iter()
            .filter_map(|(key, value)| Some((key, as_cell(value)?)))
        {
            table.row(|row| row.name(key).name(&text))?;
        }
        Ok(())
    })
}

fn facts(graph: &Graph, report: &Report) -> Map<String, Value> {
    let largest = graph.largest_component().ok();
    let facts = [
        ("nodes", json!(graph.node_count())),
        ("edges", json!(graph.edge_count())),
        ("components", json!(graph.components().cluster_count())),
        (
            "largest_component_nodes",
            json!(
                largest
                    .as_ref()
                    .map_or(graph.node_count().min(1), |part| part.node_count())
            ),
        ),
        (
            "largest_component_edges",
            json!(largest.map_or(0, |part| part.edge_count())),
        ),
        ("file", json!(report.file)),
        ("format", json!(report.format)),
        ("compression", json!(report.compression)),
        ("encoding", json!(report.encoding)),
        ("separator", json!(report.separator)),
        ("header", json!(report.header)),
        ("columns", json!(report.columns)),
        ("weight", json!(report.weight)),
        ("rows", json!(report.rows)),
    ];
    let always = |tally: &Tally| matches!(tally, Tally::Duplicates | Tally::SelfLoops);
    let tallies = Tally::ALL
        .iter()
        .filter(|&tally| always(tally) || report.count(*tally) > 0);
    let tallies = tallies.map(|&tally| (tally.key(), json!(report.count(tally))));
    facts
        .into_iter()
        .chain(tallies)
        .map(|(key, value)| (key.to_owned(), value))
        .collect()
}

/// `None` for a fact that does not apply.
fn as_cell(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::Bool(yes) => Some(if *yes { "yes" } else { "no" }.to_owned()),
        Value::String(text) => Some(text.clone()),
        Value::Array(items) => items
            .iter()
            .filter_map(as_cell)
            .reduce(|list, item| format!("{list}, {item}")),
        other => Some(other.to_string()),
    }
}
