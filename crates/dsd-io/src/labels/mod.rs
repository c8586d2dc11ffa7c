//! Labels: one module for each format, all matched against the names of one graph.

mod annotations;
mod collector;
mod obo;
mod ontology;
mod sets;

use std::path::PathBuf;

use dsd_graph::{Graph, LabelSets};
use dsd_progress::{Parameter, Progress, message};

use crate::error::Parsed;
use crate::text::Text;
use crate::{Columns, Input, IoError, Report};
use annotations::{GAF, GENE2GO};
use collector::Collector;
use ontology::Ontology;

keyword_enum! {
    /// The formats in which labels can be read.
    LabelFormat {
        /// A node and its label, or a list of its labels, in each row.
        Table = "table",
        /// A label, its description and its members in each row, as GMT and FuncAssociate have them.
        Gmt = "gmt",
        /// The Gene Ontology's annotation file.
        Gaf = "gaf",
        /// NCBI's table of genes and GO terms.
        Gene2Go = "gene2go",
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
        aspect: Option<Aspect>,
        progress: Progress,
    );

    /// Sets [`ontology`](field@Self::ontology).
    #[must_use]
    pub fn ontology(mut self, path: impl Into<PathBuf>) -> Self {
        self.ontology = Some(path.into());
        self
    }

    /// Sets [`exclude_evidence`](field@Self::exclude_evidence).
    #[must_use]
    pub fn exclude_evidence(mut self, codes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.exclude_evidence = codes.into_iter().map(Into::into).collect();
        self
    }

    /// Reads the labels of the nodes of `graph`. Names that it lacks are counted and dropped.
    ///
    /// # Errors
    /// [`IoError`] if a file cannot be read, or if no name in it is a node of `graph`.
    pub fn read<'a>(
        &self,
        input: impl Into<Input<'a>>,
        graph: &Graph,
    ) -> Result<(LabelSets, Report), IoError> {
        let ontology = self
            .ontology
            .as_ref()
            .map(|path| Input::from(path).parse(&self.progress, |text, _| obo::read(text)))
            .transpose()?;
        let ontology = ontology.as_ref().map(|(ontology, _)| ontology);
        let mut input = input.into();
        input.own_option = label_option;
        input.parse(&self.progress, |text, report| {
            self.parse(text, graph, ontology, report)
        })
    }

    fn parse(
        &self,
        text: &mut Text<'_>,
        graph: &Graph,
        ontology: Option<&Ontology>,
        report: &mut Report,
    ) -> Parsed<LabelSets> {
        if text.rest().starts_with("format-version:") {
            return Err(advice!(
                None,
                "the file is an ontology, which ties no label to a node; give it to ",
                Parameter::Ontology,
                ", beside a GAF file"
            ));
        }
        let mut collector = Collector::new(graph);
        let schema = [&GAF, &GENE2GO]
            .into_iter()
            .find(|schema| match self.format {
                Some(format) => format == schema.format,
                None => self.columns.is_none() && schema.dialect(text.head()).is_some(),
            });
        if let Some(schema) = schema {
            report.format = schema.format.name();
            annotations::read(text, schema, self, &mut collector, report)?;
        } else if !self.exclude_evidence.is_empty() {
            return Err(advice!(
                None,
                "the file has no evidence codes; ",
                Parameter::ExcludeEvidence,
                " needs GAF or gene2go"
            ));
        } else if self.aspect.is_some() && ontology.is_none() {
            return Err(advice!(
                None,
                "the file does not say which aspect a label is of; ",
                Parameter::Aspect,
                " needs GAF, gene2go or ",
                Parameter::Ontology
            ));
        } else {
            sets::read(text, self, &mut collector, report)?;
        }
        if let Some(ontology) = ontology {
            collector.labels = ontology.propagate(
                collector.labels,
                self.aspect,
                schema.is_some(),
                &self.progress,
                report,
            )?;
        } else if schema.is_some() {
            report.inform(message!(
                "a node has only the terms that the file gives it; ",
                Parameter::Ontology.to("go-basic.obo"),
                " adds their ancestors"
            ));
        }
        collector.finish(report)
    }
}

/// The option of a label file that does what `option` does for any other table.
fn label_option(option: Parameter) -> Parameter {
    match option {
        Parameter::Columns => Parameter::LabelColumns,
        Parameter::Format => Parameter::LabelFormat,
        Parameter::Header => Parameter::LabelHeader,
        Parameter::Sheet => Parameter::LabelSheet,
        other => other,
    }
}

/// Reads the labels of the nodes of `graph` in any format, with the default [`LabelOptions`].
///
/// # Errors
/// Those of [`LabelOptions::read`].
pub fn read_labels<'a>(input: impl Into<Input<'a>>, graph: &Graph) -> Result<LabelSets, IoError> {
    Ok(LabelOptions::default().read(input, graph)?.0)
}
