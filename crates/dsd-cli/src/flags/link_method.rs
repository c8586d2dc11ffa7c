//! The flags that choose and set up link prediction methods.

use anyhow::Result;
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dsd_eval::links::{GlideLocal, Method};

use super::MetricFlags;
use crate::usage::usage;

/// The value parser of `--method`. The library lists the names, so a new method needs no change here.
pub(crate) fn link_method() -> impl TypedValueParser<Value = Method> {
    let names: Vec<_> = Method::all().iter().map(Method::name).collect();
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct LinkMethodFlags {
    /// The local score inside glide [default: common-neighbors]
    #[arg(long, value_name = "NAME")]
    glide_local: Option<LocalName>,
    #[command(flatten)]
    metric: MetricFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LocalName {
    CommonNeighbors,
    L3,
}

impl LinkMethodFlags {
    /// The first distance option that was typed, if any was.
    pub(crate) fn distance_flag(&self) -> Option<&'static str> {
        self.metric.given().next()
    }

    /// Sets `methods` up as the flags say. A flag that none of them can use is a usage error.
    pub(crate) fn configure(&self, methods: &mut [Method]) -> Result<()> {
        let metric = self.metric.metric()?;
        let uses_distance = methods.iter().any(|method| method.metric().is_some());
        if let Some(flag) = self.distance_flag().filter(|_| !uses_distance) {
            return Err(usage(format!(
                "{flag} applies only to --method dsd and --method glide; choose one of those, or leave it out"
            )));
        }
        if self.glide_local.is_some()
            && !methods
                .iter()
                .any(|method| matches!(method, Method::Glide(_)))
        {
            return Err(usage(
                "--glide-local applies only to --method glide; add that, or leave it out",
            ));
        }
        for method in methods {
            *method = method.clone().with_metric(metric.clone());
            if let (Method::Glide(glide), Some(LocalName::L3)) = (method, self.glide_local) {
                glide.local = GlideLocal::L3;
            }
        }
        Ok(())
    }
}
