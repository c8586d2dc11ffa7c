//! From the numbers in a file to weights, which are larger for a closer link.

use dsd_graph::Graph;
use dsd_progress::{Parameter, message};

use super::headings::{Heading, Meaning};
use crate::Report;

const MAX_EXPONENT: f64 = 700.0;

keyword_enum! {
    /// What makes a weight of each number x, where the numbers are not weights themselves.
    ///
    /// # Examples
    /// ```
    /// use dsd_io::{Input, NetworkOptions, Transform};
    ///
    /// let file = Input::reader("costs.csv", "from,to,cost\nA,B,4\n".as_bytes());
    /// let (graph, _) = NetworkOptions::default().transform(Transform::Inverse).read(file)?;
    /// assert_eq!(graph.weight(0, 1), Some(0.25));
    /// # Ok::<(), dsd_io::IoError>(())
    /// ```
    Transform {
        /// |x|, for signs and correlations.
        Abs = "abs",
        /// -log10 x, for p-values. 0 counts as the smallest normal number, about 1e-308.
        NegLog = "neglog",
        /// 1 / x, for distances and costs above 0.
        Inverse = "inverse",
        /// exp(-x), for distances and costs that may be 0.
        NegExp = "negexp",
    }
}

impl Transform {
    /// The weight for the finite `value`, or else which values this takes.
    pub(super) fn apply(self, value: f64) -> Result<f64, &'static str> {
        let (weight, domain) = match self {
            Self::Abs => return Ok(value.abs()),
            Self::NegLog if value == 0.0 => return Ok(-f64::MIN_POSITIVE.log10()),
            Self::NegLog => (0.0 - value.log10(), "from 0 to 1"),
            Self::Inverse => (1.0 / value, "above 0"),
            // Beyond that the weight would be 0, and the edge lost.
            Self::NegExp if value.abs() > MAX_EXPONENT => {
                return Err("from -700 to 700 (so rescale them)");
            }
            Self::NegExp => return Ok((-value).exp()),
        };
        (weight.is_finite() && weight >= 0.0)
            .then_some(weight)
            .ok_or(domain)
    }
}

/// Warns if the weights of `graph`, which stood under `heading`, are smaller for a closer link.
pub(super) fn warn_if_reversed(graph: &Graph, heading: &str, had_zeros: bool, report: &mut Report) {
    let Some(source) = &report.weight else { return };
    let weights = || graph.adjacency().values().iter().copied();
    let is_like_p_values = || {
        weights().all(|weight| weight <= 0.05)
            && weights().fold(1.0, f64::min) < 1e-4 * weights().fold(0.0, f64::max)
    };
    let (kind, transform) = match Heading::new(heading).meaning() {
        Some(Meaning::Significance) if weights().all(|weight| weight <= 1.0) => {
            ("p-values", Transform::NegLog)
        }
        None if is_like_p_values() => ("p-values", Transform::NegLog),
        Some(Meaning::Length) if had_zeros => ("distances or costs", Transform::NegExp),
        Some(Meaning::Length) => ("distances or costs", Transform::Inverse),
        _ => return,
    };
    let too_large = transform == Transform::NegExp && weights().any(|weight| weight > MAX_EXPONENT);
    let first = if too_large {
        "divide them by a typical one and "
    } else {
        ""
    };
    let cause = format!(
        "the weights from {source} look like {kind}, where small means close, but a large weight makes a strong edge; to reverse them {first}pass "
    );
    report.warn(message!(cause, Parameter::Transform.to(transform)));
}
