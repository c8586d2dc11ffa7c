//! The flags that say where the result goes.

use std::path::PathBuf;

use dsd_analysis::Result;

use crate::app::App;
use crate::output::Output;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct OutputFlags {
    /// Write to this file, not to the screen; a name that ends in .gz is compressed
    #[arg(short, long, value_name = "FILE", help_heading = None)]
    output: Option<PathBuf>,
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct PlotFlags {
    /// Also draw the result, as an SVG figure
    #[arg(long, value_name = "FILE.svg", help_heading = None)]
    pub(crate) plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
}

impl OutputFlags {
    /// Checks that the result can be written. Call it before any long work.
    pub(crate) fn open<'a>(&self, app: &'a App) -> Result<Output<'a>> {
        Output::new(self.output.as_deref(), app)
    }

    /// The same for a grid of numbers, which may go to a `.npy` file.
    pub(crate) fn open_grid<'a>(&self, app: &'a App) -> Result<Output<'a>> {
        Output::for_grid(self.output.as_deref(), app)
    }
}

impl PlotFlags {
    /// Checks that the result and any figure can be written.
    pub(crate) fn open<'a>(&self, app: &'a App) -> Result<Output<'a>> {
        self.output.open(app)?.plot(self.plot.as_deref())
    }
}
