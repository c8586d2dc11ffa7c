//! Networks: one module for each format, all feeding one [`Sink`].

mod edge_list;
mod sink;

use dsd_graph::{Duplicates, Graph};
use dsd_progress::Progress;

use crate::table::{Hints, Layout};
use crate::{Columns, Decimal, Input, IoError, Report};
use sink::Sink;

keyword_enum! {
    /// The formats in which a network can be read.
    NetworkFormat {
        /// A table with an edge in each row.
        EdgeList = "edges",
    }
}

/// How to read a network. The defaults take everything from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NetworkOptions {
    /// The format, where the content should not decide.
    pub format: Option<NetworkFormat>,
    /// The columns of the two ends, and perhaps of the weight.
    pub columns: Option<Columns>,
    /// Whether the first row is a header.
    pub header: Option<bool>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// How the weights of a repeated pair become one.
    pub duplicates: Duplicates,
    /// Keep edges from a node to itself.
    pub keep_self_loops: bool,
    /// Give every edge weight 1.
    pub unweighted: bool,
    /// Drop each row whose weight, in the file's own units, is less than this.
    pub min_weight: Option<f64>,
    /// Drop genetic interactions from BioGRID and PSI-MITAB.
    pub physical: bool,
    /// Hears of the bytes read, and may cancel.
    pub progress: Progress,
}

impl NetworkOptions {
    setters!(
        format: Option<NetworkFormat>,
        columns: Option<Columns>,
        header: Option<bool>,
        decimal: Option<Decimal>,
        duplicates: Duplicates,
        keep_self_loops: bool,
        unweighted: bool,
        min_weight: Option<f64>,
        physical: bool,
        progress: Progress,
    );

    /// Reads a network, streaming, in time linear in the file. Nodes are numbered as they first appear.
    ///
    /// # Errors
    /// [`IoError`] if the file is unreadable, empty, damaged, ambiguous or past a limit, or holds a
    /// weight that is missing, negative or not finite.
    pub fn read<'a>(&self, input: impl Into<Input<'a>>) -> Result<(Graph, Report), IoError> {
        input.into().parse(&self.progress, |text, report| {
            let hints = Hints {
                header: self.header,
                columns: self.columns.as_ref(),
                is_name: &|_| false,
                ragged: false,
            };
            let layout = Layout::detect(text.head(), hints);
            report.format = NetworkFormat::EdgeList.keyword();
            edge_list::read(text, &layout, self, report)
        })
    }
}

/// Reads a network in any format, with the default [`NetworkOptions`].
///
/// # Errors
/// Those of [`NetworkOptions::read`].
///
/// # Examples
/// ```
/// let graph = dsd_io::read_network("../../fixtures/human.tsv")?;
/// assert_eq!((graph.node_count(), graph.edge_count()), (320, 769));
/// # Ok::<(), dsd_io::IoError>(())
/// ```
pub fn read_network<'a>(input: impl Into<Input<'a>>) -> Result<Graph, IoError> {
    Ok(NetworkOptions::default().read(input)?.0)
}
