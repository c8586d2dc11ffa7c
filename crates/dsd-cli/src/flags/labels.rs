//! How a label file is read, and which of its labels are kept.

use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;
use dsd_analysis::{Context, Labels, Network, Result, Seeds, SizeRange, Source};
use dsd_io::{Aspect, Columns, LabelFormat, LabelOptions};

use super::values::choice;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Label options")]
pub(crate) struct LabelFlags {
    /// Keep only labels that MIN to MAX of the nodes in use carry; either end may be left out
    /// [default: 100:500 in `evaluate function`, all but the broadest in `annotate`, else all]
    #[arg(long, value_name = "MIN:MAX")]
    label_size: Option<SizeRange>,

    /// An OBO file such as go-basic.obo: a node also gets the ancestors of its terms
    #[arg(long, value_name = "FILE")]
    ontology: Option<PathBuf>,

    /// Keep one branch of GO: biological process, molecular function or cellular component
    #[arg(long, value_name = "BRANCH", ignore_case = true, value_parser = choice::<Aspect>(&[]))]
    aspect: Option<Aspect>,

    /// Drop annotations with these evidence codes, such as IEA
    #[arg(long, value_name = "CODE,...", value_delimiter = ',')]
    exclude_evidence: Vec<String>,

    /// The format of LABELS [default: decided by the content]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = choice::<LabelFormat>(&[]))]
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

impl LabelFlags {
    fn reading(&self, path: &Path) -> (Source, LabelOptions) {
        let mut options = LabelOptions::default()
            .format(self.label_format)
            .columns(self.label_columns.clone())
            .header(self.label_header)
            .aspect(self.aspect)
            .exclude_evidence(self.exclude_evidence.clone());
        options.ontology.clone_from(&self.ontology);
        (Source::from(path).sheet(self.label_sheet.clone()), options)
    }

    pub(crate) fn load_seeds(
        &self,
        path: &Path,
        network: &Network,
        context: &Context,
    ) -> Result<Seeds> {
        let (source, options) = self.reading(path);
        let seeds = network.read_seeds(source, &options, context)?.value;
        Ok(seeds.size(self.label_size))
    }

    pub(crate) fn load(&self, path: &Path, network: &Network, context: &Context) -> Result<Labels> {
        let (source, options) = self.reading(path);
        let labels = network.read_labels(source, &options, context)?.value;
        Ok(labels.size(self.label_size))
    }
}
