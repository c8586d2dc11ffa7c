//! The flags that `dsd annotate` and `dsd evaluate function` share.

use anyhow::Result;
use clap::ValueEnum;
use dsd_eval::function::{Method, Predictor, Voting};

use super::{MetricFlags, positive};
use crate::context::Context;
use crate::network::Network;
use crate::usage::usage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum VotingMethod {
    /// A mix of votes that tunes itself on the labelled nodes; its default distance is l1 DSD
    Auto,
    /// The K nearest nodes vote, by 1 / distance
    Knn,
    /// The direct neighbours vote, equally
    Majority,
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct VotingFlags {
    /// How many nearest nodes vote [default: 10]
    #[arg(short, value_name = "K", value_parser = positive, help_heading = None)]
    k: Option<usize>,
    #[command(flatten)]
    metric: MetricFlags,
}

impl VotingFlags {
    pub(crate) fn k(&self) -> usize {
        self.k.unwrap_or(Voting::default().k)
    }

    /// The options of each of `methods`, or a usage error if a flag applies to none of them. A sweep
    /// has a use for `-k` of its own.
    pub(crate) fn votings(&self, methods: &[VotingMethod], sweeps: bool) -> Result<Vec<Voting>> {
        let given = self.metric.given().next();
        if methods
            .iter()
            .all(|&method| method == VotingMethod::Majority)
            && let Some(flag) = given.or(self.k.filter(|_| !sweeps).map(|_| "-k"))
        {
            return Err(usage(format!(
                "{flag} has no meaning with --method majority; leave out one of them"
            )));
        }
        let mut shared = Voting::default().k(self.k());
        shared.metric = given.map(|_| self.metric.metric()).transpose()?;
        let voting = |method: &VotingMethod| {
            shared.clone().method(match method {
                VotingMethod::Auto => Method::Auto,
                VotingMethod::Knn => Method::Knn,
                VotingMethod::Majority => Method::Majority,
            })
        };
        Ok(methods.iter().map(voting).collect())
    }
}

/// One predictor for the components in use, whose nodes are those of [`Network::nodes_by_component`].
pub(crate) fn predictor(
    network: &Network,
    voting: &Voting,
    context: &Context,
) -> Result<Predictor> {
    let settings = context.settings();
    let mut predictor = Predictor::new(network.largest(), voting, &settings)?;
    context.note_all(predictor.notes());
    let metrics = voting
        .effective_metric()
        .map(|metric| network.metrics(&metric, context));
    for (index, graph) in network.components().iter().enumerate().skip(1) {
        let mut voting = voting.clone();
        voting.metric = metrics.as_ref().map(|metrics| metrics[index].clone());
        predictor.append(&Predictor::new(graph, &voting, &settings)?)?;
    }
    Ok(predictor)
}
