//! The flags that go with `--node`.

use std::path::PathBuf;

use dsd_analysis::Source;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct NodeFlags {
    /// The same for each name in this file, on lines or between commas
    #[arg(long = "nodes", value_name = "FILE", help_heading = None)]
    pub(crate) list: Option<PathBuf>,
    /// Warn of names that are not in the network, and answer for the rest
    #[arg(long, help_heading = None)]
    pub(crate) skip_missing: bool,
}

impl NodeFlags {
    pub(crate) fn source(&self) -> Option<Source> {
        self.list.as_ref().map(Source::from)
    }
}
