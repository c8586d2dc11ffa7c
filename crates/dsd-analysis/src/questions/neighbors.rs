//! Each node's nearest nodes.

use dsd_progress::{Parameter, message};
use dsd_spectral::{Metric, Neighbor};

use super::distances::Distances;
use crate::context::{Context, Job, Outcome};
use crate::counted;
use crate::error::{Result, require_positive};
use crate::network::Network;
use crate::output::{Answer, Table};

options! {
    /// Which neighbours to list. A number converts into the options with that `k`.
    NeighborOptions {
        /// How many for each node.
        k: usize = 10,
        /// The names of the nodes to list them for; by default all.
        nodes: Vec<String>,
    }
}

impl From<usize> for NeighborOptions {
    fn from(k: usize) -> Self {
        Self::default().k(k)
    }
}

/// Some nodes, and the nearest to each.
#[derive(Clone, Debug)]
pub struct Neighbors {
    network: Network,
    nodes: Vec<usize>,
    lists: Vec<Vec<Neighbor>>,
}

impl Network {
    /// The nearest other nodes of each node, within its component.
    ///
    /// # Errors
    /// If a name is not that of a node in use, or those of [`distances`](Self::distances).
    pub fn neighbors(
        &self,
        metric: &Metric,
        options: impl Into<NeighborOptions>,
        context: &Context,
    ) -> Result<Outcome<Neighbors>> {
        let options = options.into();
        context.run(|job| Distances::on_demand(self, metric, job).nearest(&options, job))
    }
}

impl Distances {
    /// As [`Network::neighbors`].
    pub fn neighbors(
        &self,
        options: impl Into<NeighborOptions>,
        context: &Context,
    ) -> Result<Outcome<Neighbors>> {
        let options = options.into();
        context.run(|job| self.nearest(&options, job))
    }

    fn nearest(&self, options: &NeighborOptions, job: &mut Job<'_>) -> Result<Neighbors> {
        require_positive(Parameter::K, options.k)?;
        let (network, everyone) = (self.network.clone(), options.nodes.is_empty());
        let nodes = match everyone {
            true => network.placed_nodes(),
            false => network.find_all(&options.nodes)?,
        };
        let k = options.k.min(network.largest().node_count() - 1);
        let (each, all) = (counted(k, "neighbour"), counted(nodes.len(), "node"));
        let fewer_nodes = message!("choose nodes with ", Parameter::Node);
        let remedy = message!("lower ", Parameter::K, ", or ", fewer_nodes);
        let bytes = nodes.len() as f64 * (k * size_of::<Neighbor>()) as f64;
        job.require_memory(bytes, &format!("listing {each} for {all}"), remedy)?;

        let mut lists = vec![Vec::new(); nodes.len()];
        for (part, positions, wanted) in network.nodes_in_parts(&nodes) {
            let distances = self.of_part(part, job)?;
            let found = match everyone {
                true => distances.neighbors(k)?,
                false => distances.neighbors_of(&wanted, k)?,
            };
            let whole = &network.parts()[part].nodes;
            for (position, mut list) in positions.into_iter().zip(found) {
                list.iter_mut()
                    .for_each(|near| near.node = whole[near.node]);
                lists[position] = list;
            }
        }
        Ok(Neighbors {
            network,
            nodes,
            lists,
        })
    }
}

impl Neighbors {
    /// Each node with its neighbours, nearest first.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &[Neighbor])> {
        let lists = self.lists.iter().map(Vec::as_slice);
        self.nodes.iter().copied().zip(lists)
    }
}

impl Answer for Neighbors {
    fn table(&self) -> Table<'_> {
        let cell = |node| self.network.cell(node);
        let rows = self.iter().flat_map(move |(node, list)| {
            let ranked = (1_usize..).zip(list);
            ranked.map(move |(rank, near)| row![cell(node), rank, cell(near.node), near.distance])
        });
        Table::new(["node", "rank", "neighbor", "distance"], rows)
    }
}
