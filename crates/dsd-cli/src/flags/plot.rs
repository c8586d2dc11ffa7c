//! The flag that asks for a figure.

use std::path::PathBuf;

use anyhow::Result;

use crate::context::Context;
use crate::output::Output;
use crate::usage::usage;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct PlotFlags {
    /// Also draw the result, as an SVG figure
    #[arg(long, value_name = "FILE.svg", help_heading = None)]
    plot: Option<PathBuf>,
}

impl PlotFlags {
    /// Checks that the figure, if one is wanted, can be written. Call it before any long work.
    pub(crate) fn open<'a>(&self, context: &'a Context) -> Result<Option<Output<'a>>> {
        let Some(path) = &self.plot else {
            return Ok(None);
        };
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
        {
            return Err(usage(
                "--plot draws SVG; give a file name that ends in .svg",
            ));
        }
        Output::new(Some(path), context).map(Some)
    }
}
