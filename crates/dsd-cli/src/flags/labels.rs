//! How a label file is read, and which of its labels are kept.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, bail};
use clap::builder::BoolishValueParser;
use dsd_graph::{Graph, Label, LabelSets};
use dsd_io::{Aspect, Columns, LabelFormat, LabelOptions};

use super::input::{input, one_of};
use crate::context::Context;
use crate::network::counted;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Label options")]
pub(crate) struct LabelFlags {
    /// Keep only labels that MIN to MAX of the nodes in use carry; either end may be left out
    /// [default: 100:500 in `evaluate function`, and no limit elsewhere]
    #[arg(long, value_name = "MIN:MAX")]
    label_size: Option<SizeRange>,

    /// An OBO file such as go-basic.obo: a node also gets the ancestors of its terms
    #[arg(long, value_name = "FILE")]
    ontology: Option<PathBuf>,

    /// Keep one branch of GO: biological process, molecular function or cellular component
    #[arg(long, value_name = "BRANCH", ignore_case = true, value_parser = one_of(Aspect::ALL, Aspect::name))]
    aspect: Option<Aspect>,

    /// Drop annotations with these evidence codes, such as IEA
    #[arg(long, value_name = "CODE,...", value_delimiter = ',')]
    exclude_evidence: Vec<String>,

    /// The format of LABELS [default: decided by the content]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(LabelFormat::ALL, LabelFormat::name))]
    label_format: Option<LabelFormat>,

    /// The columns of LABELS with the node and its label: by name or by number from 1
    #[arg(long, value_name = "NODE,LABEL")]
    label_columns: Option<Columns>,

    /// Whether the first row of LABELS names the columns [default: decided by the content]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    label_header: Option<bool>,

    /// The sheet of an .xlsx LABELS, by name or number [default: the first]
    #[arg(long, value_name = "NAME")]
    label_sheet: Option<String>,
}

/// The numbers of nodes that a kept label may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SizeRange {
    min: usize,
    max: usize,
}

impl SizeRange {
    pub(crate) const ANY: Self = Self {
        min: 1,
        max: usize::MAX,
    };
    /// Neither too general nor too specific on a whole proteome, as in the paper.
    pub(crate) const PAPER: Self = Self { min: 100, max: 500 };

    /// A range that keeps some of `labels` (not empty): from a third of the largest that is not
    /// general up to that one.
    pub(crate) fn suggested(labels: &LabelSets) -> Self {
        let general = (labels.node_count() / 10).clamp(30, Self::PAPER.max);
        let sizes = labels.labels().iter().map(|label| label.members.len());
        let max = sizes
            .clone()
            .filter(|&size| size <= general)
            .max()
            .or(sizes.min())
            .unwrap_or(1);
        Self {
            min: max.div_ceil(3),
            max,
        }
    }
}

impl FromStr for SizeRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let form = "give MIN:MAX, such as 100:500, 10: or :500";
        let (min, max) = text.split_once(':').ok_or(form)?;
        let end = |text: &str, open| {
            if text.is_empty() {
                Ok(open)
            } else {
                text.parse().or(Err(form))
            }
        };
        let range = Self {
            min: end(min, Self::ANY.min)?,
            max: end(max, Self::ANY.max)?,
        };
        if range.min > range.max {
            Err("MIN must not be above MAX")
        } else {
            Ok(range)
        }
    }
}

impl fmt::Display for SizeRange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.max {
            usize::MAX => write!(formatter, "{}:", self.min),
            max => write!(formatter, "{}:{max}", self.min),
        }
    }
}

impl LabelFlags {
    pub(crate) fn limits_size(&self) -> bool {
        self.label_size.is_some()
    }

    /// Reads the labels of `nodes` of `graph`, in which node i is `nodes[i]`, and keeps those of the
    /// size asked for, or else of size `usual`. Some are always left.
    pub(crate) fn load(
        &self,
        path: &Path,
        graph: &Graph,
        nodes: &[usize],
        usual: SizeRange,
        context: &Context,
    ) -> Result<LabelSets> {
        let mut options = LabelOptions::default()
            .format(self.label_format)
            .columns(self.label_columns.clone())
            .header(self.label_header)
            .aspect(self.aspect)
            .exclude_evidence(self.exclude_evidence.clone())
            .progress(context.progress());
        options.ontology.clone_from(&self.ontology);
        let (everywhere, report) = options.read(input(path, self.label_sheet.as_deref()), graph)?;
        context.note_report(&report);
        let labels = restricted(&everywhere, nodes)?;
        let sizes = labels.labels().iter().map(|label| label.members.len());
        let (Some(smallest), Some(largest)) = (sizes.clone().min(), sizes.max()) else {
            bail!(
                "{}: no node of the components in use has a label; try --components all",
                report.file
            );
        };

        let range = self.label_size.unwrap_or(usual);
        let kept = labels.filter_by_size(range.min..=range.max);
        if kept.labels().is_empty() {
            bail!(
                "{}: no label has a size in {range}; on these {} the sizes run from {smallest} to {largest}, so try \
                 --label-size {}",
                report.file,
                counted(nodes.len(), "node"),
                SizeRange::suggested(&labels),
            );
        }
        let limit = match labels.labels().len() - kept.labels().len() {
            0 => String::new(),
            dropped => format!(
                "; --label-size {range} leaves out {}",
                counted(dropped, "label")
            ),
        };
        context.note(format!(
            "using {} on {} of {}{limit}",
            counted(kept.labels().len(), "label"),
            kept.labeled_nodes().len(),
            counted(nodes.len(), "node"),
        ));
        Ok(kept)
    }
}

fn restricted(labels: &LabelSets, nodes: &[usize]) -> Result<LabelSets> {
    let mut kept: Vec<Label> = labels
        .labels()
        .iter()
        .map(|label| Label::new(&label.id, &label.name, Vec::new()))
        .collect();
    for (position, &node) in nodes.iter().enumerate() {
        labels
            .labels_of(node)
            .iter()
            .for_each(|&label| kept[label].members.push(position));
    }
    Ok(LabelSets::new(nodes.len(), kept)?)
}
