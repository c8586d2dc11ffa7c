//! A row for each module: what it stands for, and how far to trust it.

use std::collections::HashMap;

use dsd_eval::EvalError;
use dsd_eval::cluster::enrichment;
use dsd_eval::links::Split;
use dsd_graph::{Graph, Partition};
use dsd_spectral::Settings;

use super::Clusters;
use crate::context::{Context, Outcome};
use crate::error::Result;
use crate::labels::{Labels, SizeRange};
use crate::output::{Answer, Table, listed};

/// Stability comes from clustering again this many times, each without this share of the edges.
const REPEATS: u64 = 5;
const REMOVED: f64 = 0.02;
const FDR: f64 = 0.05;
const CENTRAL: usize = 5;
const TERMS: usize = 3;

/// One module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module {
    /// Its nodes, those with the most edge weight inside it first.
    pub nodes: Vec<usize>,
    /// Whether its own edges hold it together.
    pub connected: bool,
    /// Its mean Jaccard index with its best match, in clusterings without 2% of the edges.
    pub stability: f64,
    /// The labels that it is enriched in at an FDR of 0.05, best first: id, name and FDR.
    pub labels: Vec<(String, String, f64)>,
}

/// The modules of a clustering.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Modules {
    /// Each, in the order of their numbers.
    pub modules: Vec<Module>,
    network: crate::network::Network,
}

/// The same clusters, each split into the pieces that its own edges hold together.
pub(super) fn connected_pieces(graph: &Graph, partition: &Partition) -> Result<Partition> {
    let inside = graph
        .edges()
        .filter(|&(a, b, _)| partition.cluster_of(a) == partition.cluster_of(b));
    let pieces = Graph::from_edges(graph.node_count(), inside)?.components();
    let piece = |node| partition.cluster_of(node).and(pieces.cluster_of(node));
    Ok(Partition::partial((0..graph.node_count()).map(piece)))
}

impl Clusters {
    /// Describes each module. Its stability takes five more clusterings.
    ///
    /// # Errors
    /// Those of [`cluster`](crate::Network::cluster), or if no label is left.
    pub fn summary(&self, labels: Option<&Labels>, context: &Context) -> Result<Outcome<Modules>> {
        context.run(|job| {
            let (network, nodes) = (self.network.clone(), self.network.nodes_by_name());
            let sets = labels
                .map(|labels| labels.on(&network, &nodes, SizeRange::ANY, job))
                .transpose()?;
            let graph = network.graph().induced(&nodes)?;
            let pieces = connected_pieces(&graph, &self.partition)?;
            let describe = |mut block: Vec<usize>| {
                let own = self.partition.cluster_of(block[0]);
                let inner_degree = |node: usize| -> f64 {
                    let edges = graph.neighbors(node).iter().zip(graph.weights(node));
                    edges
                        .filter(|(other, _)| self.partition.cluster_of(**other) == own)
                        .map(|edge| edge.1)
                        .sum()
                };
                // Weights are not negative, so their bits sort as they do.
                block.sort_by_cached_key(|&node| {
                    std::cmp::Reverse(inner_degree(node).abs().to_bits())
                });
                Module {
                    connected: block
                        .iter()
                        .all(|&node| pieces.cluster_of(node) == pieces.cluster_of(block[0])),
                    nodes: block.iter().map(|&node| nodes[node]).collect(),
                    stability: 0.0,
                    labels: Vec::new(),
                }
            };
            let mut modules = Vec::from_iter(self.partition.blocks().into_iter().map(describe));
            if let Some(sets) = sets {
                for pair in enrichment(&self.partition, &sets, FDR)?.pairs {
                    let label = &sets.labels()[pair.label];
                    modules[pair.cluster].labels.push((
                        label.id.clone(),
                        label.name.clone(),
                        pair.q_value,
                    ));
                }
            }
            let settings = job.settings();
            for (part, (_, numbers)) in self.parts.iter().enumerate() {
                for (&number, stability) in numbers.iter().zip(self.stabilities(part, &settings)?) {
                    modules[number].stability = stability;
                }
            }
            Ok(Modules { modules, network })
        })
    }

    fn stabilities(&self, part: usize, settings: &Settings) -> Result<Vec<f64>> {
        let (graph, blocks) = (
            &self.network.parts()[part].graph,
            self.parts[part].0.blocks(),
        );
        let (metric, mut means) = (
            self.metric.clone().fitted_to(graph.node_count()),
            vec![0.0; blocks.len()],
        );
        for repeat in (1..=REPEATS).take_while(|_| !blocks.is_empty()) {
            let settings = settings.clone().seed(settings.seed.wrapping_add(repeat));
            // A tree has no edge to spare, and a clique is the same whichever it loses.
            let split = match Split::new(graph, REMOVED, settings.seed) {
                Err(EvalError::NoSpareEdges | EvalError::NoNonEdges) => None,
                split => Some(split?),
            };
            let graph = split.as_ref().map_or(&**graph, Split::visible);
            let again =
                self.options
                    .partition(graph, &*metric.distances(graph, &settings)?, &settings)?;
            let sizes = Vec::from_iter(again.blocks().iter().map(Vec::len));
            for (mean, block) in means.iter_mut().zip(&blocks) {
                let mut overlaps = HashMap::<usize, usize>::new();
                block
                    .iter()
                    .filter_map(|&node| again.cluster_of(node))
                    .for_each(|cluster| *overlaps.entry(cluster).or_default() += 1);
                let jaccard = |(cluster, shared): (usize, usize)| {
                    shared as f64 / (block.len() + sizes[cluster] - shared) as f64
                };
                *mean += overlaps.into_iter().map(jaccard).fold(0.0, f64::max) / REPEATS as f64;
            }
        }
        Ok(means)
    }
}

impl Answer for Modules {
    fn table(&self) -> Table<'_> {
        let rows = (1_usize..).zip(&self.modules).map(|(number, module)| {
            let central = module
                .nodes
                .iter()
                .take(CENTRAL)
                .map(|&node| self.network.name(node));
            let mut row = row![
                number,
                module.nodes.len(),
                module.connected,
                module.stability,
                listed(central, CENTRAL)
            ];
            let best = module.labels.first();
            row.extend(row![
                best.map(|label| &label.0),
                best.map(|label| &label.1),
                best.map(|label| label.2)
            ]);
            let others = module.labels.iter().take(TERMS).skip(1);
            let others = others.map(|(id, name, fdr)| {
                format!("{} (FDR {fdr:.1e})", format!("{id} {name}").trim_end())
            });
            row.push(
                others
                    .reduce(|list, label| format!("{list}; {label}"))
                    .into(),
            );
            row
        });
        Table::new(
            "cluster size connected stability central_nodes label name fdr other_labels".split(' '),
            rows,
        )
    }
}
