//! What predicting labels and evaluating the predictions share.

use dsd_eval::function::{Method, Predictor, Voting};
use dsd_progress::Parameter;

use crate::context::Job;
use crate::error::{Result, require_positive};
use crate::metric::{MetricOptions, meaningless};
use crate::network::Network;

/// The options of each of `methods`, or a usage error if one that is set applies to none of them. A
/// sweep has a use for `k` of its own.
pub(super) fn votings(
    methods: &[Method],
    k: Option<usize>,
    metric: &MetricOptions,
    sweeps: bool,
) -> Result<Vec<Voting>> {
    require_positive(Parameter::K, k)?;
    let unused_k = k.filter(|_| !sweeps).map(|_| Parameter::K);
    let only_majority = methods.iter().all(|&method| method == Method::Majority);
    if only_majority && let Some(option) = metric.given().chain(unused_k).next() {
        return Err(meaningless(option, Parameter::Method.to("majority")));
    }
    let mut shared = k.into_iter().fold(Voting::default(), Voting::k);
    shared.metric = metric.chosen()?;
    let voting = |&method: &Method| shared.clone().method(method);
    Ok(methods.iter().map(voting).collect())
}

/// One predictor for the components in use, whose nodes are those of [`Network::nodes_by_part`].
pub(super) fn predictor(
    network: &Network,
    voting: &Voting,
    job: &mut Job<'_>,
) -> Result<Predictor> {
    let settings = job.settings();
    let mut predictor = Predictor::new(network.largest(), voting, &settings)?;
    job.relay(predictor.typed_notes());
    let metrics = voting
        .effective_metric()
        .map(|metric| network.metrics(&metric, job));
    for (index, part) in network.parts().iter().enumerate().skip(1) {
        let mut voting = voting.clone();
        voting.metric = metrics.as_ref().map(|metrics| metrics[index].clone());
        predictor.append(&Predictor::new(&part.graph, &voting, &settings)?)?;
    }
    Ok(predictor)
}
