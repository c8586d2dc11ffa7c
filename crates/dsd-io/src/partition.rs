use dsd_graph::{Graph, Partition};

use crate::error::Parsed;
use crate::names::{examples, quoted};
use crate::table::{Layout, words};
use crate::{Input, IoError, Report, TableOptions, Tally};

const CLUSTERS: &[&str] = &[
    "cluster",
    "clusterid",
    "community",
    "module",
    "block",
    "membership",
    "partition",
    "group",
    "class",
    "label",
];

impl TableOptions {
    /// Reads rows of `node cluster` as a partition of `part`, which is `network` or a component of it.
    ///
    /// Each node of `part` needs one row, in which the cluster `NA` leaves it unassigned. Rows for the
    /// rest of `network` are counted and dropped.
    ///
    /// # Errors
    /// [`IoError`] if the file cannot be read, or if a node is missing, repeated or not in `network`.
    pub fn read_partition<'a>(
        &self,
        input: impl Into<Input<'a>>,
        network: &Graph,
        part: &Graph,
    ) -> Result<(Partition, Report), IoError> {
        let (partition, _, report) = self.read_named_partition(input, network, part)?;
        Ok((partition, report))
    }

    /// As [`read_partition`](Self::read_partition), and with what the file calls each cluster.
    ///
    /// # Errors
    /// The same.
    pub fn read_named_partition<'a>(
        &self,
        input: impl Into<Input<'a>>,
        network: &Graph,
        part: &Graph,
    ) -> Result<(Partition, Vec<String>, Report), IoError> {
        let (clusters, report) = self.read_clusters(input, network, part)?;
        let partition = Partition::partial(clusters.iter().map(Option::as_ref));
        let name = |block: &Vec<usize>| clusters[block[0]].clone();
        let names = partition.blocks().iter().filter_map(name).collect();
        Ok((partition, names, report))
    }

    fn read_clusters<'a>(
        &self,
        input: impl Into<Input<'a>>,
        network: &Graph,
        part: &Graph,
    ) -> Result<(Vec<Option<String>>, Report), IoError> {
        input.into().parse(&self.progress, |text, report| {
            let layout = self.layout(text, Some(network), false);
            let [node_column, cluster_column] = self.partition_columns(&layout)?;
            report.format = "partition";
            report.columns = vec![layout.column_name(node_column)];

            let mut lines = vec![None; network.node_count()];
            let mut clusters = vec![None; part.node_count()];
            layout.for_each_row(text, report, |row, report| {
                if self.columns.is_none() {
                    layout.check_width(row)?;
                }
                let node = layout.node(row, node_column, network)?;
                let name = row.get(node_column);
                if let Some(earlier) = lines[node].replace(row.line) {
                    return Err(invalid!(
                        row.line,
                        "node {} is also on line {earlier}; list each node once",
                        quoted(name)
                    ));
                }
                let cluster = row.get(cluster_column);
                if cluster.is_empty() {
                    return Err(invalid!(
                        row.line,
                        "{} has no cluster; give it one, or NA to leave the node unassigned",
                        row.shown()
                    ));
                }
                match part.index_of(network.name(node)) {
                    Some(node) => {
                        clusters[node] = Some((cluster != "NA").then(|| cluster.to_owned()))
                    }
                    None => report.add(Tally::OutsideNetwork, 1),
                }
                Ok(())
            })?;

            let unlisted = (0..part.node_count()).filter(|&node| clusters[node].is_none());
            let missing: Vec<&str> = unlisted.map(|node| part.name(node)).collect();
            match missing[..] {
                [] => Ok(clusters.into_iter().flatten().collect()),
                [name] => Err(invalid!(
                    None,
                    "node {} is missing; give every node a row",
                    quoted(name)
                )),
                _ => Err(invalid!(
                    None,
                    "{} nodes are missing, such as {}; give every node a row",
                    missing.len(),
                    examples(&missing)
                )),
            }
        })
    }

    fn partition_columns(&self, layout: &Layout) -> Parsed<[usize; 2]> {
        if let Some(columns) = &self.columns {
            return layout.two_positions(columns, "the node and its cluster");
        }
        let columns = layout.data_columns();
        let (first, second) = (columns.start, columns.start + 1);
        match (
            layout.headed(words::NODES).next(),
            layout.headed(CLUSTERS).next(),
        ) {
            (Some(node), Some(cluster)) => Ok([node, cluster]),
            (None, Some(cluster)) if columns.len() == 2 && cluster == first => Ok([second, first]),
            _ if columns.len() <= 2 => Ok([first, second]),
            _ => Err(invalid!(
                None,
                "{}; keep two, or head two of them \"node\" and \"cluster\"",
                layout.listing()
            )),
        }
    }
}

/// Reads a partition of `graph`, with the default [`TableOptions`].
///
/// # Errors
/// Those of [`TableOptions::read_partition`].
pub fn read_partition<'a>(
    input: impl Into<Input<'a>>,
    graph: &Graph,
) -> Result<Partition, IoError> {
    Ok(TableOptions::default()
        .read_partition(input, graph, graph)?
        .0)
}
