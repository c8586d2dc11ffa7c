use std::fmt;
use std::str::FromStr;

use dsd_spectral::{Exact, Metric, Norm};

use crate::EvalError;

/// Who votes on a node's labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Several votes (see [`VoteKind`](super::VoteKind)), mixed by the weights that best predict
    /// each labelled node from the others.
    #[default]
    Auto,
    /// The `k` nearest nodes, each with weight 1 / distance (Algorithm 4 of Cowen et al.).
    Knn,
    /// The direct neighbours, each with weight 1.
    Majority,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::Knn, Self::Majority];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Knn => "knn",
            Self::Majority => "majority",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = EvalError;

    fn from_str(name: &str) -> Result<Self, EvalError> {
        let known = Self::ALL.iter().find(|method| method.name() == name);
        known.copied().ok_or_else(|| {
            EvalError::InvalidInput(format!(
                "there is no method {name:?}; choose auto, knn or majority"
            ))
        })
    }
}

/// The options of a [`Predictor`](super::Predictor).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Voting {
    /// Who votes.
    pub method: Method,
    /// How many nearest nodes vote, labelled or not. The default is 10.
    pub k: usize,
    /// The distance. By default it is exact DSD with the uniform weight: l2 for [`Method::Knn`], and
    /// l1, which votes better, for [`Method::Auto`]. [`Method::Majority`] uses none.
    ///
    /// With `Truncated::auto()`, the dimension is tuned on the labels.
    pub metric: Option<Metric>,
}

impl Default for Voting {
    fn default() -> Self {
        Self {
            method: Method::default(),
            k: 10,
            metric: None,
        }
    }
}

impl Voting {
    /// The distance in force: the one given, or else the method's own.
    pub fn effective_metric(&self) -> Option<Metric> {
        match (self.method, &self.metric) {
            (Method::Majority, _) => None,
            (_, Some(metric)) => Some(metric.clone()),
            (Method::Knn, None) => Some(Metric::default()),
            (Method::Auto, None) => Some(Metric::Exact(Exact::default().norm(Norm::L1))),
        }
    }

    setters!(method: Method, k: usize);

    /// Sets the distance.
    #[must_use]
    pub fn metric(mut self, metric: Metric) -> Self {
        self.metric = Some(metric);
        self
    }
}
