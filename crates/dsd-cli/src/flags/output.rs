//! The flag that says where the result goes.

use std::path::PathBuf;

use anyhow::Result;

use crate::context::Context;
use crate::output::Output;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct OutputFlags {
    /// Write to this file, not to the screen; a name that ends in .gz is compressed
    #[arg(short, long, value_name = "FILE", help_heading = None)]
    output: Option<PathBuf>,
}

impl OutputFlags {
    /// Checks that the result can be written. Call it before any long work.
    pub(crate) fn open<'a>(&self, context: &'a Context) -> Result<Output<'a>> {
        Output::new(self.output.as_deref(), context)
    }

    /// The same for a command that writes a [grid](Output::grid), which may go to a `.npy` file.
    pub(crate) fn open_grid<'a>(&self, context: &'a Context) -> Result<Output<'a>> {
        Output::for_grid(self.output.as_deref(), context)
    }
}
