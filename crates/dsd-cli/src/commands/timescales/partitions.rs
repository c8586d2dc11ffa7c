//! The partitions of `dsd timescales`: those that the user gives, and the levels found without them.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail};
use dsd_eval::cluster::levels;
use dsd_graph::{ConnectedGraph, Partition};
use dsd_spectral::Settings;

use crate::context::Context;
use crate::flags::NetworkFlags;
use crate::network::Network;
use crate::output::Output;

/// The partition in the file, of each component in use.
pub(super) fn read(
    path: &Path,
    flags: &NetworkFlags,
    network: &Network,
    context: &Context,
) -> Result<Vec<Partition>> {
    let whole = network.graph();
    let nodes: Vec<usize> = (0..whole.node_count())
        .filter(|&node| network.place(node).is_some())
        .collect();
    let used = whole.induced(&nodes)?;
    let (partition, report) = flags
        .input
        .table_options(context)
        .read_partition(path, whole, &used)?;
    context.note_report(&report);
    if let Some(node) = partition.first_unassigned() {
        bail!(
            "{}: node {:?} is in no cluster (NA), and the theory needs one for every node; assign it, or use dsd cluster --clusters K, which leaves none out",
            report.file,
            used.name(node)
        );
    }
    let cluster = |name: &String| partition.cluster_of(used.index_of(name)?);
    Ok(network
        .components()
        .iter()
        .map(|part| Partition::partial(part.names().iter().map(cluster)))
        .collect())
}

/// The levels of `graph`, finest first.
pub(super) fn find(
    graph: &ConnectedGraph,
    settings: &Settings,
    note: impl Fn(String),
) -> Result<Vec<Partition>> {
    let found = levels(graph, settings)?;
    for (level, (partition, &ratio)) in (1..).zip(found.partitions.iter().zip(&found.ratios)) {
        let (name, clusters) = (level_name(level), partition.cluster_count());
        let ratio = if ratio < 1e3 {
            format!("{ratio:.1}")
        } else {
            format!("{ratio:.1e}")
        };
        note(format!(
            "{name} has {clusters} clusters: there 1/mu falls by a factor of {ratio}"
        ));
    }
    if let (
        Some(dsd_eval::cluster::Gap {
            clusters, ratio, ..
        }),
        [],
    ) = (found.widest, &found.partitions[..])
    {
        note(format!(
            "found no levels, as 1/mu nowhere falls by a factor of 3; to try the largest fall, {ratio:.2}, give --partition the result of dsd cluster --clusters {clusters}"
        ));
    }
    Ok(found.partitions)
}

pub(super) fn level_name(level: usize) -> String {
    format!("level_{level}")
}

/// Writes the `levels` of each component. Where one has run out of them, it is a single cluster.
pub(super) fn write_levels(
    file: Output<'_>,
    network: &Network,
    levels: &[Vec<Partition>],
) -> Result<()> {
    let count = levels.iter().map(Vec::len).fold(1, usize::max);
    let mut numbers = vec![HashMap::new(); count];
    file.table(
        ["node".to_owned()]
            .into_iter()
            .chain((1..=count).map(level_name)),
        |table| {
            for node in network.nodes() {
                table.row(|row| {
                    row.name(network.graph().name(node));
                    for (level, numbers) in numbers.iter_mut().enumerate() {
                        let Some(place) = network.place(node) else {
                            row.missing();
                            continue;
                        };
                        let cluster = levels[place.component]
                            .get(level)
                            .and_then(|level| level.cluster_of(place.node));
                        let next = numbers.len() + 1;
                        row.value(*numbers.entry((place.component, cluster)).or_insert(next));
                    }
                    row
                })?;
            }
            Ok(())
        },
    )
}
