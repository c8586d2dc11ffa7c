/// Why a graph, a partition or a label set could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// A weight is negative, infinite or NaN.
    #[error(
        "the edge between {a:?} and {b:?} has weight {weight}; weights must be finite and not negative"
    )]
    BadWeight {
        /// One end of the edge.
        a: String,
        /// The other end.
        b: String,
        /// The weight given.
        weight: f64,
    },
    /// The weights add up to more than a float holds.
    #[error(
        "the weights add up to more than 1.8e308; divide them all by one constant, which changes no diffusion distance"
    )]
    WeightOverflow,
    /// A node index is not below the number of nodes.
    #[error("there is no node {node}; indices run from 0 to below {node_count}")]
    NodeOutOfRange {
        /// The index given.
        node: usize,
        /// The number of nodes.
        node_count: usize,
    },
    /// Node indices no longer fit in 32 bits.
    #[error("a graph holds at most 4,294,967,295 nodes; take a part of this one")]
    TooManyNodes,
    /// A node is named or listed twice.
    #[error("node {node:?} appears twice; list each node once")]
    RepeatedNode {
        /// Its name, or its index where it has no name.
        node: String,
    },
    /// A partition leaves a node out.
    #[error("node {node:?} is in no cluster; give every node one")]
    MissingNode {
        /// Its name, or its index where it has no name.
        node: String,
    },
    /// The number of names is not the number of nodes.
    #[error("{names} names were given for {node_count} nodes; give one for each")]
    NameCount {
        /// The number of names.
        names: usize,
        /// The number of nodes.
        node_count: usize,
    },
    /// An adjacency matrix is not square.
    #[error("the matrix has {rows} rows and {columns} columns; an adjacency matrix must be square")]
    NotSquare {
        /// Its rows.
        rows: usize,
        /// Its columns.
        columns: usize,
    },
    /// An adjacency matrix is not symmetric.
    #[error(
        "entries ({row}, {column}) and ({column}, {row}) differ; symmetrise the matrix first, for example by the larger of the two"
    )]
    NotSymmetric {
        /// The row of one entry at fault.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// No edge joins two different nodes.
    #[error(
        "the network has no edge between two different nodes, so it has no distances; check the columns and any weight threshold"
    )]
    NoEdges,
    /// A connected graph was needed.
    #[error("the graph has {components} components; take the largest, or each in turn")]
    Disconnected {
        /// The number of components.
        components: usize,
    },
}

impl GraphError {
    pub(crate) fn check_node(node: usize, node_count: usize) -> Result<(), Self> {
        if node < node_count {
            Ok(())
        } else {
            Err(Self::NodeOutOfRange { node, node_count })
        }
    }
}
