//! The network argument, and which of its components are used.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use clap::ValueEnum;
use dsd_graph::Graph;
use dsd_io::{IoError, Report};

use super::InputFlags;
use crate::context::Context;
use crate::network::{Network, counted};
use crate::usage::usage;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct NetworkFlags {
    /// The network: an edge list, a download from STRING, BioGRID or IntAct, or a graph file; `-`
    /// reads standard input
    #[arg(value_name = "NETWORK", help_heading = None)]
    pub(crate) network: PathBuf,

    #[command(flatten)]
    pub(crate) input: InputFlags,

    /// Rename the nodes by a table of old and new names, such as STRING's protein.info
    #[arg(long, value_name = "FILE")]
    names: Option<PathBuf>,

    /// Which parts to use if the network is not all connected
    #[arg(long, value_name = "WHICH", default_value = "largest")]
    components: Components,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Components {
    /// The one with the most nodes
    Largest,
    /// Each on its own; nodes in different ones have no distance (NA)
    All,
}

impl NetworkFlags {
    /// Checks a second input file, so that a slip in its path shows before a long read of the network.
    pub(crate) fn check_companion(&self, path: &Path) -> Result<()> {
        if path != Path::new("-") {
            let file = path.display().to_string();
            path.metadata()
                .map_err(|cause| IoError::Unreadable { file, cause })?;
        } else if self.network == path {
            return Err(usage(
                "only one input can be `-`, standard input; give the other as a file",
            ));
        }
        Ok(())
    }

    /// The whole file, with no note.
    pub(crate) fn read(&self, context: &Context) -> Result<(Graph, Report)> {
        let Some(names) = &self.names else {
            return self.input.read(&self.network, context);
        };
        self.check_companion(names)?;
        let (graph, mut report) = self.input.read(&self.network, context)?;
        let table = self.input.table_options(context);
        let (graph, renaming) = table.read_names(names.as_path(), &graph)?;
        report.notes.push(format!("read {}", renaming.summary()));
        report.notes.extend(renaming.notes);
        Ok((graph, report))
    }

    /// Reads the network, picks its components, and says what was read and what was left out.
    pub(crate) fn load(&self, context: &Context) -> Result<Network> {
        self.load_advising("; --components all uses every component", context)
    }

    /// The same for a command that refuses `--components all`, for the `reason` given.
    pub(crate) fn load_largest(&self, reason: &str, context: &Context) -> Result<Network> {
        if self.components == Components::All {
            return Err(usage(format!(
                "--components all cannot be used here: {reason}"
            )));
        }
        self.load_advising("", context)
    }

    fn load_advising(&self, advice: &str, context: &Context) -> Result<Network> {
        let (graph, report) = self.read(context)?;
        context.note_report(&report);
        let network =
            Network::new(graph, self.components == Components::All).context(report.file)?;
        let used: usize = network
            .components()
            .iter()
            .map(|component| component.node_count())
            .sum();
        let (left_out, largest) = (network.graph().node_count() - used, network.largest());
        match self.components {
            _ if left_out == 0 => {}
            Components::All => {
                context.note(format!("no edge reaches {}", counted(left_out, "node")))
            }
            Components::Largest => context.note(format!(
                "using the largest connected component ({}, {}) and leaving out {}{advice}",
                counted(largest.node_count(), "node"),
                counted(largest.edge_count(), "edge"),
                counted(left_out, "other node"),
            )),
        }
        Ok(network)
    }
}
