use dsd_linalg::LinalgError;
use dsd_progress::{Bytes, Cancelled, Message, Parameter, message};

/// Why a chain could not be made or analysed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MarkovError {
    /// The matrix is empty or not square.
    #[error(
        "the matrix has {rows} rows and {columns} columns; a transition matrix is square and not empty"
    )]
    NotSquare {
        /// Its rows.
        rows: usize,
        /// Its columns.
        columns: usize,
    },
    /// An entry is negative, infinite or NaN.
    #[error(
        "row {row} has {value} in column {column}; probabilities must be finite and not negative"
    )]
    BadProbability {
        /// The row of the entry.
        row: usize,
        /// Its column.
        column: usize,
        /// Its value.
        value: f64,
    },
    /// A row does not add up to 1.
    #[error(
        "row {row} adds up to {sum}, not 1; divide each row by its sum, or transpose the matrix if its columns add up to 1"
    )]
    NotStochastic {
        /// The row.
        row: usize,
        /// Its sum.
        sum: f64,
    },
    /// One state cannot be reached from another.
    #[error(
        "the chain is not irreducible: no path leads from row {from} to row {to}; take one closed class of states at a time"
    )]
    Reducible {
        /// The state from which the walk starts.
        from: usize,
        /// The state that it never reaches.
        to: usize,
    },
    /// A block holds no state.
    #[error("the block is empty; give it at least one state")]
    EmptyBlock,
    /// A state index is not below the number of states.
    #[error("there is no node {state}; indices run from 0 to below {state_count}")]
    StateOutOfRange {
        /// The index given.
        state: usize,
        /// The number of states.
        state_count: usize,
    },
    /// A block lists a state twice.
    #[error("node {state} appears twice; list each node once")]
    RepeatedState {
        /// The state.
        state: usize,
    },
    /// A partition leaves a state out.
    #[error("node {state} is in no cluster; give every node one")]
    MissingState {
        /// The state.
        state: usize,
    },
    /// A starting distribution is not one.
    #[error(
        "a starting distribution needs {state_count} probabilities, none negative, that add up to 1"
    )]
    BadDistribution {
        /// The number of states.
        state_count: usize,
    },
    /// A time is above [`MAX_TIME`](crate::MAX_TIME).
    #[error("time {time} is above 2^80 = 1208925819614629174706176; give a smaller one")]
    TimeTooLarge {
        /// The time given.
        time: u128,
    },
    /// A tolerance is not a positive number.
    #[error("epsilon is {epsilon}; give a positive, finite number such as 0.1")]
    BadEpsilon {
        /// The tolerance given.
        epsilon: f64,
    },
    /// The main theorem gives no finite bound for this schedule or family of partitions.
    #[error("the schedule gives no finite bound: {0}")]
    BadSchedule(&'static str),
    /// A probability or a time does not fit in a double.
    #[error(
        "parts of the chain are joined so weakly that its probabilities or times leave the range of 64-bit numbers (1e-308 to 1e308); drop the weakest links and take each part on its own"
    )]
    OutOfRange,
    /// Dense work would exceed the memory budget.
    #[error(
        "dense matrices on {state_count} nodes need {} of memory, and {} is available; take a smaller part of the network, or allow more memory",
        Bytes(*needed),
        available.map_or("less".into(), |bytes| Bytes(bytes).to_string())
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The number of states.
        state_count: usize,
        /// The bytes needed.
        needed: u64,
        /// The budget in bytes, or `None` if there is none and the system refused.
        available: Option<u64>,
    },
    /// A factorisation failed.
    #[error(transparent)]
    Linalg(LinalgError),
    /// The observer stopped the call.
    #[error("cancelled")]
    Cancelled,
}

impl From<Cancelled> for MarkovError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<LinalgError> for MarkovError {
    fn from(error: LinalgError) -> Self {
        match error {
            LinalgError::Cancelled => Self::Cancelled,
            other => Self::Linalg(other),
        }
    }
}

impl MarkovError {
    pub(crate) fn check_state(state: usize, state_count: usize) -> Result<(), Self> {
        if state >= state_count {
            return Err(Self::StateOutOfRange { state, state_count });
        }
        Ok(())
    }

    /// The error's text, followed by the option that mends it if there is one.
    pub fn message(&self) -> Message {
        let text = self.to_string();
        match self {
            Self::OutOfMemory { available, .. } if available.is_some() => {
                message!(text, " with ", Parameter::MaxMemory)
            }
            _ => text.into(),
        }
    }
}
