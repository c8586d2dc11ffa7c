//! l1 DSD with the options and the file layouts of fastdsd 1.0.1, for pipelines that were built on it.

use std::io::Write;
use std::path::{Path, PathBuf};

use dsd_io::{Columns, NameStyle, NetworkFormat, NetworkOptions, Written, terminal_safe};
use dsd_progress::Parameter;
use dsd_spectral::{Exact, Metric, Norm};

use super::neighbors::Neighbors;
use super::pairs::Pairs;
use crate::context::{Context, Outcome};
use crate::error::{Result, require, require_positive};
use crate::network::{Components, Network, ReadOptions};
use crate::output::{Answer, Document, Grid, Table, suffixed};
use crate::source::Source;

/// What a result file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClassicLayout {
    /// All distances, under a header that has no cell above the names.
    #[default]
    Matrix = 1,
    /// The two ends and the distance of each edge.
    List = 2,
    /// Each node, and then `name(distance)` for each of its nearest.
    Top = 3,
}

choices!(ClassicLayout: "matrix" => Self::Matrix, "list" => Self::List, "top" => Self::Top);

impl ClassicLayout {
    /// `PREFIX.DSD1`, `PREFIX.DSD2` or `PREFIX.DSD3`.
    pub fn path(self, prefix: &Path) -> PathBuf {
        suffixed(prefix, &format!(".DSD{}", self as u8))
    }
}

options! {
    /// The options of fastdsd, with its defaults.
    ClassicOptions {
        /// The walks never end.
        converge: bool,
        /// Otherwise, their number of steps.
        steps: u64 = 5,
        /// The third column holds weights.
        confidence: bool,
        /// Then, edges below this weight are dropped.
        threshold: f64 = 0.5,
        /// Uses every component, and not only the largest.
        force: bool,
        /// What to give.
        layout: ClassicLayout,
        /// The number of nearest nodes in [`ClassicLayout::Top`].
        k: usize = 10,
    }
}

impl ClassicOptions {
    fn reading(&self) -> ReadOptions {
        let file = NetworkOptions::default()
            .format(NetworkFormat::EdgeList)
            .keep_self_loops(true);
        // fastdsd knows no header, and only a weight that is no number can show one for sure.
        let file = match self.confidence {
            true => file.columns(Columns::new(1..=3)).min_weight(self.threshold),
            false => file
                .columns(Columns::new(1..=2))
                .unweighted(true)
                .header(false),
        };
        let options = ReadOptions::default().file(file);
        match self.force {
            true => options.components(Components::All),
            // This keeps the note on other components from naming an option that is not here.
            false => options.one_component("only force uses every component"),
        }
    }
}

/// A result in one of the layouts. As a [`Document`] it is the file that fastdsd writes.
#[derive(Debug)]
pub struct Classic {
    network: Network,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Matrix(Grid),
    List(Pairs),
    Top(Neighbors),
}

impl Classic {
    /// Reads an edge list and computes its distances.
    ///
    /// # Errors
    /// Those of [`Network::read`] and of [`Network::distances`].
    pub fn run(
        source: impl Into<Source>,
        options: &ClassicOptions,
        context: &Context,
    ) -> Result<Outcome<Self>> {
        require_positive(Parameter::Ntop, options.k)?;
        require(
            options.threshold.is_finite(),
            Parameter::Threshold,
            "a number",
        )?;
        let network = Network::read_with(source, &options.reading(), context)?;
        let mut exact = Exact::default();
        (exact.norm, exact.steps) = (Norm::L1, (!options.converge).then_some(options.steps));
        // Walks in different components share no node, and each makes one visit for each step and its start.
        let apart = exact
            .steps
            .map_or(f64::NAN, |steps| 2.0 * (steps as f64 + 1.0));
        let metric = Metric::Exact(exact);
        let mut outcome = match options.layout {
            ClassicLayout::Matrix => network
                .matrix(&metric, context)?
                .map(|grid| Content::Matrix(grid.in_classic_layout(apart))),
            ClassicLayout::Top => network
                .neighbors(&metric, options.k, context)?
                .map(Content::Top),
            ClassicLayout::List => {
                let edges = network.graph().edges().map(|(a, b, _)| (a, b));
                let edges: Vec<_> = edges.filter(|&(a, _)| network.covers(a)).collect();
                network.pairs(&metric, &edges, context)?.map(Content::List)
            }
        };
        outcome.notes.splice(..0, network.notes().iter().cloned());
        Ok(outcome.map(|content| Self { network, content }))
    }

    /// The network that was read.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The distances, in the layout `Matrix`.
    pub fn grid(&self) -> Option<&Grid> {
        match &self.content {
            Content::Matrix(grid) => Some(grid),
            Content::List(_) | Content::Top(_) => None,
        }
    }

    /// The rows of [`Network::pairs`] or of [`Network::neighbors`], in the other layouts.
    pub fn table(&self) -> Option<Table<'_>> {
        match &self.content {
            Content::Matrix(_) => None,
            Content::List(pairs) => Some(pairs.table()),
            Content::Top(nearest) => Some(nearest.table()),
        }
    }
}

impl Document for &Classic {
    /// Names stay as they are, since programs read these files.
    fn write(self, out: &mut dyn Write, style: NameStyle) -> Result<Written> {
        let name = |node| terminal_safe(self.network.name(node));
        match &self.content {
            Content::Matrix(grid) => return grid.write(out, style.raw(true)),
            Content::List(found) => {
                for (&(a, b), distance) in found.pairs.iter().zip(&found.distances) {
                    writeln!(out, "{}\t{}\t{distance:.4}", name(a), name(b))?;
                }
            }
            Content::Top(nearest) => {
                for (node, list) in nearest.iter() {
                    write!(out, "{}", name(node))?;
                    for near in list {
                        write!(out, "\t{}({:.4})", name(near.node), near.distance)?;
                    }
                    writeln!(out)?;
                }
            }
        }
        Ok(Written::default())
    }
}
