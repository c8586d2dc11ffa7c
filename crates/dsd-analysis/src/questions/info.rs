//! What a network holds, and how its file was read.

use dsd_graph::Graph;
use dsd_io::{Report, Tally};
use dsd_progress::{Note, Spelling};
use serde_json::{Map, Value, json};

use crate::context::{Context, Outcome};
use crate::error::Result;
use crate::network::{Network, ReadOptions};
use crate::output::{Answer, Cell, Table, json_text, spelled};
use crate::source::Source;

/// Counts of nodes, edges and components, and the facts of the file.
#[derive(Clone, Debug)]
pub struct Info {
    facts: Map<String, Value>,
    notes: Vec<Note>,
}

impl Network {
    /// What the network holds, in use or not.
    pub fn info(&self) -> Info {
        Info::new(self.graph(), self.report())
    }
}

impl Info {
    /// Describes a file, even one with no edge to make a [`Network`] of.
    ///
    /// # Errors
    /// If it is unreadable, damaged or ambiguous.
    pub fn read(
        source: impl Into<Source>,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Outcome<Self>> {
        let source = source.into();
        context.run(|job| {
            let (graph, report) = options.graph(&source, job)?;
            job.add_all(&report.typed_notes);
            Ok(Self::new(&graph, &report))
        })
    }

    fn new(graph: &Graph, report: &Report) -> Self {
        let largest = graph.largest_component().ok();
        let sizes = largest.map(|part| (part.node_count(), part.edge_count()));
        let (nodes, edges) = sizes.unwrap_or((graph.node_count().min(1), 0));
        let facts = [
            ("nodes", json!(graph.node_count())),
            ("edges", json!(graph.edge_count())),
            ("components", json!(graph.components().cluster_count())),
            ("largest_component_nodes", json!(nodes)),
            ("largest_component_edges", json!(edges)),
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
        let always = [Tally::Duplicates, Tally::SelfLoops];
        let shown = |tally: &&Tally| always.contains(tally) || report.count(**tally) > 0;
        let count = |&tally: &Tally| (tally.key(), json!(report.count(tally)));
        let tallies = Tally::ALL.iter().filter(shown).map(count);
        let facts = facts.into_iter().chain(tallies);
        Self {
            facts: facts.map(|(key, value)| (key.to_owned(), value)).collect(),
            notes: report.typed_notes.clone(),
        }
    }
}

/// `None` for a fact that does not apply.
fn as_cell(value: &Value) -> Option<Cell<'_>> {
    match value {
        Value::Bool(yes) => Some((*yes).into()),
        Value::String(text) => Some(text.into()),
        Value::Number(count) => count.as_u128().map(Cell::Count),
        Value::Array(items) if !items.is_empty() => {
            let items: Vec<&str> = items.iter().filter_map(Value::as_str).collect();
            Some(items.join(", ").into())
        }
        Value::Array(_) | Value::Object(_) | Value::Null => None,
    }
}

impl Answer for Info {
    fn table(&self) -> Table<'_> {
        let facts = self.facts.iter();
        let rows = facts.filter_map(|(key, value)| Some(row![key, as_cell(value)?]));
        Table::new(["property", "value"], rows)
    }

    fn json(&self, spelling: Spelling, _: &Context) -> Result<String> {
        let mut facts = self.facts.clone();
        facts.insert("notes".to_owned(), json!(spelled(&self.notes, spelling)));
        json_text(&facts)
    }
}
