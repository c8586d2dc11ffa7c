//! The options that choose a distance, and the combinations of them that make sense.

use dsd_progress::{Message, Parameter, message};
use dsd_spectral::{Diffusion, Dims, Exact, Metric, Norm, Sketched, Truncated, Weight};

use crate::error::{Error, Result, require, require_positive};
use crate::network::check_sortable;

/// A kind of distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Diffusion state distance: exact, truncated or sketched.
    #[default]
    Dsd,
    /// Diffusion distance at one time, or its diffusion map.
    Diffusion,
    /// Distance in the Laplacian eigenmap.
    Eigenmap,
    /// The mean number of steps from one node to the other and back.
    Commute,
    /// The difference of the reciprocal degrees.
    Degree,
}

choices!(Family:
    "dsd" => Self::Dsd, "diffusion" => Self::Diffusion, "eigenmap" => Self::Eigenmap,
    "commute" => Self::Commute, "degree" => Self::Degree,
);

options! {
    /// A distance as a user describes it. With nothing set, the question chooses.
    MetricOptions {
        /// The kind of distance.
        metric: Option<Family>,
        /// How exact DSD adds up the differences between two walks.
        norm: Option<Norm>,
        /// How much each node counts in exact or sketched DSD.
        weight: Option<Weight>,
        /// Stops the walks of exact DSD after this many steps.
        steps: Option<u64>,
        /// Keeps only the coarsest coordinates.
        dims: Option<Dims>,
        /// Estimates l2 DSD from this many random projections.
        sketch: Option<usize>,
        /// The number of steps of diffusion distance.
        time: Option<u64>,
    }
}

impl MetricOptions {
    /// The metric that the options describe.
    ///
    /// # Errors
    /// A usage error that names two options that do not go together.
    pub fn build(&self) -> Result<Metric> {
        require_positive(Parameter::Sketch, self.sketch)?;
        check_dims(self.dims)?;
        let only = |allowed, name| self.allow_only(allowed, Parameter::Metric.to(name).into());
        match self.metric.unwrap_or_default() {
            Family::Dsd => self.dsd(),
            Family::Diffusion => {
                only(&[Parameter::Time, Parameter::Dims], "diffusion")?;
                let mut diffusion = Diffusion::at(self.time.unwrap_or(1));
                diffusion.dims = self.counted_dims()?;
                Ok(Metric::Diffusion(diffusion))
            }
            Family::Eigenmap => {
                only(&[Parameter::Dims], "eigenmap")?;
                let (metric, dims) = (Parameter::Metric.to("eigenmap"), Parameter::Dims.to("D"));
                let missing = message!(metric, " needs a number of coordinates; add ", dims);
                let dims = self.counted_dims()?.ok_or(Error::usage(missing))?;
                Ok(Metric::Eigenmap { dims })
            }
            Family::Commute => only(&[], "commute").map(|()| Metric::Commute),
            Family::Degree => only(&[], "degree").map(|()| Metric::Degree),
        }
    }

    /// The options that are set.
    pub(crate) fn given(&self) -> impl Iterator<Item = Parameter> {
        [
            (Parameter::Metric, self.metric.is_some()),
            (Parameter::Norm, self.norm.is_some()),
            (Parameter::Weight, self.weight.is_some()),
            (Parameter::Steps, self.steps.is_some()),
            (Parameter::Dims, self.dims.is_some()),
            (Parameter::Sketch, self.sketch.is_some()),
            (Parameter::Time, self.time.is_some()),
        ]
        .into_iter()
        .filter_map(|(parameter, given)| given.then_some(parameter))
    }

    /// The metric, if any option is set, for a question that sorts the nodes by name.
    pub(crate) fn chosen(&self) -> Result<Option<Metric>> {
        let metric = self.given().next().map(|_| self.build()).transpose()?;
        metric.iter().try_for_each(check_sortable)?;
        Ok(metric)
    }

    fn dsd(&self) -> Result<Metric> {
        if self.time.is_some() {
            let diffusion = Parameter::Metric.to("diffusion");
            let cause = message!(Parameter::Time, " belongs to ", diffusion);
            let advice = "; to stop the walks of DSD early, use ";
            return Err(Error::usage(message!(cause, advice, Parameter::Steps)));
        }
        let weight = self.weight.clone().unwrap_or_default();
        let l2 = Parameter::Norm.to("l2");
        let l1 = (self.norm == Some(Norm::L1)).then(|| Parameter::Norm.to("l1"));
        let (choice, implied, clash, metric) = match (self.sketch, self.dims) {
            (Some(dims), _) => {
                let metric = Metric::Sketched(Sketched::dims(dims).weight(weight));
                (Parameter::Sketch, l2.into(), l1, metric)
            }
            (None, Some(dims)) => {
                let uniform =
                    (self.weight == Some(Weight::Uniform)).then(|| Parameter::Weight.to("uniform"));
                let implied = message!(l2, " and ", Parameter::Weight.to("stationary"));
                let mut truncated = Truncated::auto();
                truncated.dims = dims;
                let metric = Metric::Truncated(truncated);
                (Parameter::Dims, implied, l1.or(uniform), metric)
            }
            (None, None) => {
                let mut exact = Exact::default().weight(weight);
                (exact.norm, exact.steps) = (self.norm.unwrap_or_default(), self.steps);
                return Ok(Metric::Exact(exact));
            }
        };
        self.allow_only(&[choice, Parameter::Norm, Parameter::Weight], choice.into())?;
        clash.map_or(Ok(metric), |other| {
            let remedy = message!("; leave out either ", choice, " or ", other);
            Err(Error::usage(message!(choice, " implies ", implied, remedy)))
        })
    }

    fn counted_dims(&self) -> Result<Option<usize>> {
        let (auto, dsd) = (Parameter::Dims.to("auto"), Parameter::Metric.to("dsd"));
        let refusal = message!(auto, " works only with ", dsd, "; give a number");
        match self.dims {
            None => Ok(None),
            Some(Dims::Count(count)) => Ok(Some(count)),
            Some(_) => Err(Error::usage(refusal)),
        }
    }

    fn allow_only(&self, allowed: &[Parameter], choice: Message) -> Result<()> {
        let mut given = self.given().filter(|&given| given != Parameter::Metric);
        let other = given.find(|given| !allowed.contains(given));
        other.map_or(Ok(()), |other| Err(meaningless(other, choice)))
    }
}

pub(crate) fn check_dims(dims: Option<Dims>) -> Result<()> {
    let wanted = "a whole number from 1 up, or auto";
    require(dims != Some(Dims::Count(0)), Parameter::Dims, wanted)
}

/// The refusal of an option that `choice` would ignore.
pub(crate) fn meaningless(option: Parameter, choice: impl Into<Message>) -> Error {
    let cause = message!(option, " has no meaning with ", choice);
    Error::usage(cause.then("; leave out one of them"))
}
