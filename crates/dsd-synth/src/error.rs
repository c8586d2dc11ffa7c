use dsd_graph::GraphError;

/// Nothing larger is attempted: it would take hundreds of gigabytes.
const MAX_ITEMS: f64 = u32::MAX as f64;

/// Why a model could not be generated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SynthError {
    /// A parameter is outside the model's range.
    #[error("{name} is {value}, but must be {expected}")]
    #[non_exhaustive]
    BadParameter {
        /// The parameter, in words.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The values allowed.
        expected: String,
    },
    /// The hubs of a heavy-tailed graph ran out of new partners.
    #[error(
        "only {placed} of {edges} distinct edges could be placed; ask for fewer edges, more nodes or a larger exponent"
    )]
    #[non_exhaustive]
    TooDense {
        /// The edges placed.
        placed: usize,
        /// The edges asked for.
        edges: usize,
    },
    /// The graph could not be built.
    #[error(transparent)]
    Graph(#[from] GraphError),
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    expected: impl Into<String>,
) -> Result<(), SynthError> {
    if holds {
        return Ok(());
    }
    let expected = expected.into();
    Err(SynthError::BadParameter {
        name,
        value,
        expected,
    })
}

pub(crate) fn require_probability(name: &'static str, value: f64) -> Result<(), SynthError> {
    require((0.0..=1.0).contains(&value), name, value, "from 0 to 1")
}

/// `count` is a float so that callers can multiply without overflow.
pub(crate) fn require_count(
    name: &'static str,
    count: f64,
    least: usize,
) -> Result<(), SynthError> {
    let allowed = least as f64..=MAX_ITEMS;
    let expected = format!("from {least} to {MAX_ITEMS}");
    require(allowed.contains(&count), name, count, expected)
}

/// The number of nodes in clusters of `sizes`, none of which may be empty.
pub(crate) fn total_size(sizes: &[usize]) -> Result<usize, SynthError> {
    for &size in sizes {
        require_count("the size of a cluster", size as f64, 1)?;
    }
    let total = sizes.iter().map(|&size| size as f64).sum();
    require_count("the number of nodes", total, 1)?;
    Ok(sizes.iter().sum())
}
