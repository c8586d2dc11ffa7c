//! Labels: one module for each format, all matched against the names of one graph.

mod collector;
mod sets;

use std::path::PathBuf;

use dsd_graph::{Graph, LabelSets};
use dsd_progress::Progress;

use crate::{Columns, Input, IoError, Report};
use collector::Collector;

keyword_enum! {
    /// The formats in which labels can be read.
    LabelFormat {
        /// A node and its label, or a list of its labels, in each row.
        Table = "table",
        /// A label, its description and its members in each row, as GMT and FuncAssociate have them.
        Gmt = "gmt",
    }
}

keyword_enum! {
    /// One of the three branches of the Gene Ontology.
    Aspect {
        /// Biological process.
        Process = "bp",
        /// Molecular function.
        Function = "mf",
        /// Cellular component.
        Component = "cc",
    }
}

/// How to read labels. The defaults take everything from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LabelOptions {
    /// The format, where the content should not decide.
    pub format: Option<LabelFormat>,
    /// The columns of the node and the label, in a table.
    pub columns: Option<Columns>,
    /// Whether the first row is a header.
    pub header: Option<bool>,
    /// An OBO file. A node then also carries every `is_a` and `part_of` ancestor of its labels.
    pub ontology: Option<PathBuf>,
    /// Keep only this branch. It needs GAF, gene2go or an ontology.
    pub aspect: Option<Aspect>,
    /// Evidence codes, such as `IEA`, whose annotations are dropped. They need GAF or gene2go.
    pub exclude_evidence: Vec<String>,
    /// Hears of the bytes read, and may cancel.
    pub progress: Progress,
}

impl LabelOptions {
    setters!(
        format: Option<LabelFormat>,
        columns: Option<Columns>,
        header: Option<bool>,
        ontology: Option<PathBuf>,
        aspect: Option<Aspect>,
        exclude_evidence: Vec<String>,
        progress: Progress,
    );

    /// Reads the labels of the nodes of `graph`. Names that it lacks are counted and dropped.
    ///
    /// # Errors
    /// [`IoError`] if a file cannot be read, or if no name in it is a node of `graph`.
    pub fn read<'a>(
        &self,
        input: impl Into<Input<'a>>,
        graph: &Graph,
    ) -> Result<(LabelSets, Report), IoError> {
        input.into().parse(&self.progress, |text, report| {
            let mut collector = Collector::new(graph);
            sets::read(text, self, &mut collector, report)?;
            collector.finish(report)
        })
    }
}

/// Reads the labels of the nodes of `graph` in any format, with the default [`LabelOptions`].
///
/// # Errors
/// Those of [`LabelOptions::read`].
pub fn read_labels<'a>(input: impl Into<Input<'a>>, graph: &Graph) -> Result<LabelSets, IoError> {
    Ok(LabelOptions::default().read(input, graph)?.0)
}
