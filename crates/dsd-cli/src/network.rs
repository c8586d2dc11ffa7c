//! A network as it was read, and the components of it that a command works on.

use anyhow::{Result, anyhow};
use dsd_graph::{ConnectedGraph, Graph, GraphError};
use dsd_io::unknown_node_message;
use dsd_spectral::Metric;

use crate::context::Context;

#[derive(Debug)]
pub(crate) struct Network {
    graph: Graph,
    components: Vec<ConnectedGraph>,
    places: Vec<Option<Place>>,
    uses_all: bool,
}

/// Where a node of the whole graph is among [`Network::components`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) component: usize,
    pub(crate) node: usize,
}

impl Network {
    pub(crate) fn new(graph: Graph, uses_all: bool) -> Result<Self, GraphError> {
        let components = if uses_all {
            graph.split_components()
        } else {
            vec![graph.largest_component()?]
        };
        if components.is_empty() {
            return Err(GraphError::NoEdges);
        }
        let mut places = vec![None; graph.node_count()];
        for (component, part) in components.iter().enumerate() {
            for (node, name) in part.names().iter().enumerate() {
                let whole = if part.node_count() == graph.node_count() {
                    Some(node)
                } else {
                    graph.index_of(name)
                };
                places[whole.expect("components keep their names")] =
                    Some(Place { component, node });
            }
        }
        Ok(Self {
            graph,
            components,
            places,
            uses_all,
        })
    }

    /// Everything in the file.
    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The components in use, largest first. There is at least one.
    pub(crate) fn components(&self) -> &[ConnectedGraph] {
        &self.components
    }

    pub(crate) fn largest(&self) -> &ConnectedGraph {
        &self.components[0]
    }

    /// `None` for a node that is isolated or whose component is not in use.
    pub(crate) fn place(&self, node: usize) -> Option<Place> {
        self.places[node]
    }

    /// Whether results cover `node`. Under `--components all`, isolated nodes are covered too.
    pub(crate) fn covers(&self, node: usize) -> bool {
        self.uses_all || self.places[node].is_some()
    }

    /// The nodes of the whole graph that results cover, in the order of the file.
    pub(crate) fn nodes(&self) -> Vec<usize> {
        (0..self.graph.node_count())
            .filter(|&node| self.covers(node))
            .collect()
    }

    /// The nodes of the whole graph that are in the components in use, component by component.
    pub(crate) fn nodes_by_component(&self) -> Vec<usize> {
        let mut nodes = self.nodes();
        nodes.retain(|&node| self.places[node].is_some());
        nodes.sort_by_key(|&node| self.places[node].map(|place| (place.component, place.node)));
        nodes
    }

    /// The node that the user named, which must be in a component in use.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        let node = self
            .graph
            .index_of(name)
            .ok_or_else(|| anyhow!(unknown_node_message(name, &self.graph)))?;
        match self.places[node] {
            Some(_) => Ok(node),
            None if self
                .graph
                .neighbors(node)
                .iter()
                .all(|&other| other == node) =>
            {
                Err(anyhow!(
                    "no edge joins {name:?} to another node, so it has no distances; check any weight threshold"
                ))
            }
            None => Err(anyhow!(
                "{name:?} is outside the largest connected component; add --components all"
            )),
        }
    }

    /// `metric` for each component. One too small for `--dims` keeps all the coordinates it has,
    /// except the largest, where too many stay an error.
    pub(crate) fn metrics(&self, metric: &Metric, context: &Context) -> Vec<Metric> {
        let smaller = self.components[1..]
            .iter()
            .map(|part| metric.clone().fitted_to(part.node_count()));
        let metrics: Vec<Metric> = std::iter::once(metric.clone()).chain(smaller).collect();
        let cut = metrics.iter().filter(|&fitted| fitted != metric).count();
        if cut > 0 {
            context.note(format!(
                "all coordinates are kept in {} too small for --dims",
                counted(cut, "component")
            ));
        }
        metrics
    }
}

/// "1 node", "2 nodes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
