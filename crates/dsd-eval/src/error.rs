use dsd_graph::GraphError;
use dsd_linalg::LinalgError;
use dsd_progress::Cancelled;

/// Why a prediction, a clustering or an evaluation could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EvalError {
    /// An option is out of its range, or the arguments do not fit together.
    #[error("{0}")]
    InvalidInput(String),
    /// A graph could not be made.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A factorisation or a solver failed.
    #[error(transparent)]
    Linalg(#[from] LinalgError),
    /// The observer stopped the call.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
