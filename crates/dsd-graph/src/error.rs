use dsd_progress::{Message, Parameter, message};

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
    #[non_exhaustive]
    Disconnected {
        /// The number of components.
        components: usize,
    },
    /// A point's coordinate is not finite, or its square would not be.
    #[error(
        "coordinate {axis} of point {point} (both counted from 0) is {value:e}; coordinates must be numbers from -1e150 to 1e150"
    )]
    BadCoordinate {
        /// The point's row.
        point: usize,
        /// The column.
        axis: usize,
        /// The value given.
        value: f64,
    },
    /// A point cloud has no points or no coordinates.
    #[error("the point cloud is empty; give one row of coordinates for each point")]
    NoPoints,
    /// A kernel's width is not positive and finite.
    #[error(
        "the kernel width sigma is {sigma}; give a positive number, about the distance between near neighbours"
    )]
    BadWidth {
        /// The width given.
        sigma: f64,
    },
    /// A kernel was cut to no neighbours at all.
    #[error("each point needs at least 1 nearest neighbour; 10 is usual")]
    NoNeighbors,
    /// A kernel graph would not fit in memory.
    #[error(
        "the kernel graph of {points} points needs {:.3} GB, but {:.3} GB is available; join each point to fewer of its nearest neighbours",
        *needed as f64 / 1e9,
        *available as f64 / 1e9
    )]
    #[non_exhaustive]
    KernelTooLarge {
        /// The number of points.
        points: usize,
        /// The bytes needed.
        needed: u64,
        /// The bytes allowed.
        available: u64,
    },
    /// The observer stopped the call.
    #[error("{}", dsd_progress::Cancelled)]
    Cancelled,
}

impl From<dsd_progress::Cancelled> for GraphError {
    fn from(_: dsd_progress::Cancelled) -> Self {
        Self::Cancelled
    }
}

impl GraphError {
    /// The error's text, followed by the option that mends it if there is one.
    pub fn message(&self) -> Message {
        let text = self.to_string();
        match self {
            Self::KernelTooLarge { .. } => message!(text, " with ", Parameter::Knn),
            _ => text.into(),
        }
    }

    pub(crate) fn check_node(node: usize, node_count: usize) -> Result<(), Self> {
        if node >= node_count {
            return Err(Self::NodeOutOfRange { node, node_count });
        }
        Ok(())
    }
}
