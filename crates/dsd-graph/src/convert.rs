//! Conversions to and from petgraph, nalgebra and nalgebra-sparse.

use std::fmt::Display;

use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use petgraph::EdgeType;
use petgraph::graph::{IndexType, NodeIndex, UnGraph};

use crate::names::Names;
use crate::{ConnectedGraph, Graph, GraphBuilder, GraphError};

impl From<&Graph> for DMatrix<f64> {
    fn from(graph: &Graph) -> Self {
        Self::from(graph.adjacency())
    }
}

impl From<&Graph> for CsrMatrix<f64> {
    fn from(graph: &Graph) -> Self {
        graph.adjacency().clone()
    }
}

macro_rules! from_connected {
    ($($target:ty),+) => {$(
        impl From<&ConnectedGraph> for $target {
            fn from(graph: &ConnectedGraph) -> Self {
                Self::from(&**graph)
            }
        }
    )+};
}

from_connected!(DMatrix<f64>, CsrMatrix<f64>, UnGraph<String, f64>);

/// Nodes keep their indices, and carry their names.
impl From<&Graph> for UnGraph<String, f64> {
    fn from(graph: &Graph) -> Self {
        let mut converted = Self::with_capacity(graph.node_count(), graph.edge_count());
        for name in graph.names() {
            converted.add_node(name.clone());
        }
        for (a, b, weight) in graph.edges() {
            converted.add_edge(NodeIndex::new(a), NodeIndex::new(b), weight);
        }
        converted
    }
}

/// Reads a symmetric weight matrix. Nodes are named `0`, `1`, ... and the diagonal holds self-loops.
impl TryFrom<&CsrMatrix<f64>> for Graph {
    type Error = GraphError;

    fn try_from(matrix: &CsrMatrix<f64>) -> Result<Self, GraphError> {
        let (rows, columns) = (matrix.nrows(), matrix.ncols());
        if rows != columns {
            return Err(GraphError::NotSquare { rows, columns });
        }
        let graph = Self::from_edges(rows, matrix.triplet_iter().map(|(a, b, &w)| (a, b, w)))?;
        let entry = |row, column| matrix.index_entry(row, column).into_value();
        // Products such as D^-1/2 W D^-1/2 are symmetric only up to rounding.
        let differs = |&(a, b, larger): &(usize, usize, f64)| {
            (entry(a, b) - entry(b, a)).abs() > 16.0 * f64::EPSILON * larger
        };
        let asymmetric = graph.edges().find(differs);
        match asymmetric {
            Some((row, column, _)) => Err(GraphError::NotSymmetric { row, column }),
            None => Ok(graph),
        }
    }
}

/// Reads a symmetric weight matrix. Nodes are named `0`, `1`, ... and the diagonal holds self-loops.
impl TryFrom<&DMatrix<f64>> for Graph {
    type Error = GraphError;

    fn try_from(matrix: &DMatrix<f64>) -> Result<Self, GraphError> {
        Self::try_from(&CsrMatrix::from(matrix))
    }
}

/// Node weights become names, which must be distinct. Directions are dropped, and parallel edges keep
/// their largest weight.
impl<N, E, Ty, Ix> TryFrom<&petgraph::Graph<N, E, Ty, Ix>> for Graph
where
    N: Display,
    E: Copy + Into<f64>,
    Ty: EdgeType,
    Ix: IndexType,
{
    type Error = GraphError;

    fn try_from(graph: &petgraph::Graph<N, E, Ty, Ix>) -> Result<Self, GraphError> {
        let names = Names::distinct(graph.node_weights().map(N::to_string))?;
        let edges = graph.raw_edges().iter();
        let edges = edges.map(|e| (e.source().index(), e.target().index(), e.weight.into()));
        GraphBuilder::build_on(names, edges)
    }
}
