//! The options that set up link prediction methods.

use dsd_eval::links::{GlideLocal, Method};
use dsd_progress::{Parameter, message};

use crate::error::{Error, Result};
use crate::metric::MetricOptions;

/// `methods` with this distance and local score. An option that none of them can use is a usage error.
pub(super) fn configured(
    methods: Vec<Method>,
    options: &MetricOptions,
    local: Option<GlideLocal>,
) -> Result<Vec<Method>> {
    let (metric, named) = (options.chosen()?, |name| Parameter::Method.to(name));
    let uses_distance = methods.iter().any(|method| method.metric().is_some());
    if let Some(option) = options.given().next().filter(|_| !uses_distance) {
        let users = message!(named("dsd"), " and ", named("glide"));
        let scope = message!(option, " applies only to ", users);
        let remedy = "; choose one of those, or leave it out";
        return Err(Error::usage(scope.then(remedy)));
    }
    let is_glide = |method: &Method| matches!(method, Method::Glide(_));
    if local.is_some() && !methods.iter().any(is_glide) {
        let scope = message!(Parameter::GlideLocal, " applies only to ", named("glide"));
        return Err(Error::usage(scope.then("; add that, or leave it out")));
    }
    let configure = |method: Method| {
        let mut method = metric.clone().into_iter().fold(method, Method::with_metric);
        if let (Method::Glide(glide), Some(local)) = (&mut method, local) {
            glide.local = local;
        }
        method
    };
    Ok(methods.into_iter().map(configure).collect())
}
