//! Labels: one module for each format, all matched against the names of one graph.

mod annotations;
mod cells;
mod collector;
mod columns;
mod genes;
mod headings;
mod layout;
mod nodes;
mod obo;
mod ontology;
mod qualifiers;
mod sets;
mod shape;
mod survey;
mod table;

use std::collections::HashSet;
use std::path::PathBuf;

use dsd_graph::{Graph, Label, LabelSets};
use dsd_progress::{Parameter, Progress, message};

use crate::error::Parsed;
use crate::table::Dialect;
use crate::text::{Head, Text};
use crate::{Columns, Input, IoError, Report, Taxon};
use annotations::Schema;
use collector::Collector;
use nodes::Nodes;
use ontology::Ontology;
use shape::Shape;
use survey::Survey;

/// Text that is searched for evidence on the columns. A file of all species may take long to reach a node.
const LOOKAHEAD_BYTES: usize = 16 << 20;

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
        /// The Gene Ontology's gene product association data.
        Gpad = "gpad",
        /// A label, perhaps its description, and its members down each column.
        Gmx = "gmx",
        /// The members of a set in each row, with no label: the set takes the number of its line.
        Lines = "lines",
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
    /// Keep only this branch. It needs a file that gives the aspects, or an ontology.
    pub aspect: Option<Aspect>,
    /// Evidence codes, such as `IEA`, whose annotations are dropped. They need a file that gives them.
    pub exclude_evidence: Vec<String>,
    /// Drop the rows of other species than this.
    pub taxon: Option<Taxon>,
    /// What each node was called before it was renamed, for a file that still uses those names.
    pub former_names: Vec<String>,
    /// Hears of the bytes read, and may cancel.
    pub progress: Progress,
}

impl LabelOptions {
    setters!(
        format: Option<LabelFormat>,
        columns: Option<Columns>,
        header: Option<bool>,
        aspect: Option<Aspect>,
        taxon: Option<Taxon>,
        former_names: Vec<String>,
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
    /// [`IoError`] if a file cannot be read or can be read in two ways, if no name in it is a node
    /// of `graph`, or if it would give one node the labels of two species.
    pub fn read<'a>(
        &self,
        input: impl Into<Input<'a>>,
        graph: &Graph,
    ) -> Result<(LabelSets, Report), IoError> {
        self.read_and_show(input.into(), graph, &mut |_| {})
    }

    /// As [`read`](Self::read), with the labels and their members in the order of the file, repeats included.
    pub fn read_in_order<'a>(
        &self,
        input: impl Into<Input<'a>>,
        graph: &Graph,
    ) -> Result<(Vec<Label>, Report), IoError> {
        let mut listed = Vec::new();
        let (_, report) =
            self.read_and_show(input.into(), graph, &mut |labels| listed = labels.to_vec())?;
        Ok((listed, report))
    }

    /// `show` sees the labels before they are sorted.
    fn read_and_show(
        &self,
        mut input: Input<'_>,
        graph: &Graph,
        show: &mut dyn FnMut(&[Label]),
    ) -> Result<(LabelSets, Report), IoError> {
        let ontology = self
            .ontology
            .as_ref()
            .map(|path| Input::from(path).parse(&self.progress, |text, _| obo::read(text)))
            .transpose()?;
        let ontology = ontology.as_ref().map(|(ontology, _)| ontology);
        input.own_option = label_option;
        input.parse(&self.progress, |text, report| {
            self.parse(text, graph, ontology, show, report)
        })
    }

    fn parse(
        &self,
        text: &mut Text<'_>,
        graph: &Graph,
        ontology: Option<&Ontology>,
        show: &mut dyn FnMut(&[Label]),
        report: &mut Report,
    ) -> Parsed<LabelSets> {
        refuse_foreign(text.rest())?;
        while text.rest().len() < LOOKAHEAD_BYTES && text.fill()? {}
        let former = self.former_graph(text.head(), graph, report)?;
        let nodes = Nodes::new(former.as_ref().unwrap_or(graph));
        let mut collector = Collector::new(&nodes, self.taxon.as_ref());
        let schema = Schema::detect(text.head(), self.format);
        let annotations = schema.filter(|_| self.format.is_some() || self.columns.is_none());
        if let Some(annotations) = annotations {
            report.format = annotations.0.format.name();
            annotations::read(text, annotations, self, &mut collector, report)?;
        } else {
            let dialect = schema.map(|(_, dialect)| dialect);
            self.read_plain(text, dialect, &mut collector, report)?;
        }
        collector.check_species(report)?;
        if let Some(ontology) = ontology {
            collector.labels = ontology.propagate(
                collector.labels,
                self.aspect,
                annotations.is_some(),
                &self.progress,
                report,
            )?;
        } else if annotations.is_some() {
            report.inform(message!(
                "a node has only the terms that the file gives it; ",
                Parameter::Ontology.to("go-basic.obo"),
                " adds their ancestors"
            ));
        }
        show(&collector.labels);
        collector.finish(report)
    }

    /// Reads a table or sets, in `dialect` if that is known.
    fn read_plain(
        &self,
        text: &mut Text<'_>,
        dialect: Option<Dialect>,
        collector: &mut Collector<'_>,
        report: &mut Report,
    ) -> Parsed<()> {
        let (head, nodes, file) = (text.head(), collector.nodes, report.file.to_lowercase());
        let dialect = dialect.unwrap_or_else(|| layout::dialect(head, nodes, Dialect::quoting));
        let in_columns =
            || file.contains(".gmx") || shape::has_sets_in_columns(head, dialect, nodes);
        let format = self
            .format
            .or(self.columns.as_ref().map(|_| LabelFormat::Table))
            .or_else(|| in_columns().then_some(LabelFormat::Gmx));
        if let Some(format @ (LabelFormat::Gmx | LabelFormat::Lines)) = format {
            report.format = format.name();
            self.check_filters(false, false)?;
            return match format {
                LabelFormat::Gmx => sets::read_columns(text, dialect, collector, report),
                _ => sets::read_lines(text, dialect, self.header, collector, report),
            };
        }
        let (layout, doubt) = layout::detect(head, dialect, nodes, self);
        let survey = Survey::new(head, &layout, nodes);
        let shape = match format {
            None => shape::detect(&survey, file.contains(".gmt"))?,
            Some(LabelFormat::Table) => Shape::Table,
            Some(_) => Shape::Sets { described: true },
        };
        let Shape::Sets { described } = shape else {
            report.format = LabelFormat::Table.name();
            doubt.into_iter().for_each(|doubt| report.warn(doubt));
            return table::read(text, &survey, self, collector, report);
        };
        report.format = LabelFormat::Gmt.name();
        self.check_filters(false, false)?;
        if !described {
            report.warn(message!(
                "the second column names nodes, so it was read as members; if it holds descriptions, pass ",
                Parameter::LabelFormat.to("gmt")
            ));
        } else if format.is_some() && shape::lacks_descriptions(&survey) {
            report.warn(message!(
                "the second column names nodes, but was read as descriptions; if they are members, leave out ",
                Parameter::LabelFormat
            ));
        }
        let dialect = layout::dialect(head, nodes, Dialect::literal);
        let (layout, doubt) = layout::detect(head, dialect, nodes, self);
        doubt.into_iter().for_each(|doubt| report.warn(doubt));
        sets::read_gmt(text, &layout, described, collector, report)
    }

    /// Refuses a filter that the file gives nothing to go by.
    fn check_filters(&self, has_evidence: bool, has_aspect: bool) -> Parsed<()> {
        if !self.exclude_evidence.is_empty() && !has_evidence {
            return Err(advice!(
                None,
                "the file has no evidence codes; ",
                Parameter::ExcludeEvidence,
                " needs GAF, GPAD, gene2go or a table with a column of them"
            ));
        }
        if self.aspect.is_some() && self.ontology.is_none() && !has_aspect {
            return Err(advice!(
                None,
                "the file does not say which aspect a label is of; ",
                Parameter::Aspect,
                " needs GAF, GPAD, gene2go, a table with a column of aspects, or ",
                Parameter::Ontology
            ));
        }
        Ok(())
    }

    /// `graph` under its former names, if the file uses those and hardly the present ones.
    fn former_graph(
        &self,
        head: Head<'_>,
        graph: &Graph,
        report: &mut Report,
    ) -> Parsed<Option<Graph>> {
        if self.former_names.is_empty() {
            return Ok(None);
        }
        let former = graph.with_names(&self.former_names)?;
        let reach = |named: &Graph| {
            let nodes = Nodes::new(named);
            let words = head
                .text()
                .split(|c: char| c.is_whitespace() || ",;|\"'".contains(c));
            let found = words.filter_map(|word| nodes.find(word));
            let renamed = found.filter(|&node| graph.name(node) != former.name(node));
            renamed.collect::<HashSet<_>>().len()
        };
        if reach(&former) <= 10 * reach(graph) {
            return Ok(None);
        }
        report.inform(message!(
            "the labels were matched by the names that the nodes had before ",
            Parameter::Names
        ));
        Ok(Some(former))
    }
}

/// Refuses what is no file of labels, by the name of its format.
fn refuse_foreign(text: &str) -> Parsed<()> {
    let start = text.trim_start();
    let after = |mark| start.strip_prefix(mark).map(str::trim_start);
    let advice = if start.starts_with("format-version:") {
        message!(
            "an ontology, which ties no label to a node; give it to ",
            Parameter::Ontology,
            ", beside a GAF file"
        )
    } else if start.starts_with("!gpi-version") {
        "GPI, which describes genes but has no terms; use the GAF or GPAD file beside it".into()
    } else if after('{').is_some_and(|rest| rest.starts_with('"'))
        || after('[').is_some_and(|rest| rest.starts_with(['{', '[']))
    {
        "JSON; download or export the sets as GMT, or as a table of nodes and labels".into()
    } else if start.starts_with("<?xml") {
        "XML; download or export the sets as GMT, or as a table of nodes and labels".into()
    } else {
        return Ok(());
    };
    Err(advice!(None, "the file is ", advice))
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
