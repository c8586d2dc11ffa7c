//! Tables that give nodes other names, such as STRING's `protein.info`.

use std::collections::HashSet;

use dsd_graph::Graph;

use crate::names::{examples, find_node, quoted};
use crate::{Input, IoError, Report, TableOptions};

impl TableOptions {
    /// Renames the nodes of `graph` by a table with the old name in its first column and the new in its second.
    ///
    /// Nodes are never merged. One keeps its old name if it has no row, or if another node has the
    /// new name already or takes it first. The report's notes count both kinds.
    ///
    /// # Errors
    /// [`IoError`] if the file cannot be read, or if it renames no node.
    ///
    /// # Examples
    /// ```
    /// use dsd_io::{Input, TableOptions, dsd_graph::Graph};
    ///
    /// let graph = Graph::from_edges(2, [(0, 1, 1.0)])?;
    /// let table = Input::reader("symbols.tsv", "1\tMDM2\n0\tTP53\n".as_bytes());
    /// let (renamed, _) = TableOptions::default().read_names(table, &graph)?;
    /// assert_eq!(renamed.names(), ["TP53", "MDM2"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_names<'a>(
        &self,
        input: impl Into<Input<'a>>,
        graph: &Graph,
    ) -> Result<(Graph, Report), IoError> {
        input.into().parse(&self.progress, |text, report| {
            let layout = self.layout(text, Some(graph), true);
            let [old, new] = match &self.columns {
                Some(columns) => layout.two_positions(columns, "the old name and the new")?,
                None => [0, 1],
            };
            report.format = "names";
            report.columns = vec![layout.column_name(new)];

            let mut wanted: Vec<Option<String>> = vec![None; graph.node_count()];
            let mut ambiguous = None;
            layout.for_each_row(text, report, |row, _| {
                let (node, name) = (find_node(graph, row.get(old)), row.get(new));
                if let Some(node) = node.filter(|_| !name.is_empty())
                    && wanted[node].get_or_insert_with(|| name.to_owned()) != name
                {
                    ambiguous.get_or_insert(node);
                }
                Ok(())
            })?;
            if wanted.iter().all(Option::is_none) {
                let theirs = examples(layout.sample.iter().map(|row| row.get(old)));
                return Err(invalid!(None, "no row renames a node: the rows start with {theirs} and the network has names like {}; \
                     put the network's names in the first column and the new ones in the second", examples(graph.names())));
            }
            if let Some(node) = ambiguous {
                let name = quoted(graph.name(node));
                report.warn(format!("nodes with several new names, such as {name}, got the first one listed"));
            }
            Ok(graph.with_names(distinct_names(graph, &wanted, report))?)
        })
    }
}

fn distinct_names<'a>(
    graph: &'a Graph,
    wanted: &'a [Option<String>],
    report: &mut Report,
) -> Vec<&'a str> {
    let (mut taken, mut unlisted, mut refused) = (HashSet::new(), Vec::new(), Vec::new());
    let mut names = Vec::new();
    for (old, new) in graph.names().iter().zip(wanted) {
        match new {
            Some(new) if new == old || (graph.index_of(new).is_none() && taken.insert(new)) => {
                names.push(new.as_str());
                continue;
            }
            Some(_) => refused.push(old),
            None => unlisted.push(old),
        }
        names.push(old);
    }
    for (kept, reason) in [
        (unlisted, "no new name is listed"),
        (refused, "the new name is another node's"),
    ] {
        if !kept.is_empty() {
            let (count, total) = (kept.len(), graph.node_count());
            report.warn(format!(
                "{count} of {total} nodes, such as {}, keep the old name: {reason}",
                examples(kept)
            ));
        }
    }
    names
}
