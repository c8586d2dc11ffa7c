use std::ops::RangeBounds;

use crate::GraphError;

/// One label, such as a GO term, with the nodes that carry it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Label {
    /// Its identifier, such as `GO:0006915`.
    pub id: String,
    /// Its description, which may be empty.
    pub name: String,
    /// The nodes that carry it.
    pub members: Vec<usize>,
}

impl Label {
    /// A label on the nodes `members`.
    pub fn new(id: impl Into<String>, name: impl Into<String>, members: Vec<usize>) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            members,
        }
    }
}

/// Labels on the nodes of one graph. A node may carry any number of them.
///
/// Labels are numbered in the order of their ids, and their members are ascending and distinct.
///
/// # Examples
/// ```
/// use dsd_graph::{Label, LabelSets};
///
/// let labels = [Label::new("GO:2", "repair", vec![0, 1]), Label::new("GO:1", "growth", vec![1])];
/// let sets = LabelSets::new(3, labels)?;
/// assert_eq!(sets.labels()[0].name, "growth");
/// assert_eq!(sets.labels_of(1), [0, 1]);
/// assert_eq!(sets.labeled_nodes(), [0, 1]);
/// # Ok::<(), dsd_graph::GraphError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelSets {
    labels: Vec<Label>,
    by_node: Vec<Vec<usize>>,
}

impl LabelSets {
    /// Labels on `node_count` nodes. Those with one id are merged, and those with no member dropped.
    ///
    /// # Errors
    /// [`GraphError::NodeOutOfRange`] if a member is not a node.
    pub fn new(
        node_count: usize,
        labels: impl IntoIterator<Item = Label>,
    ) -> Result<Self, GraphError> {
        let mut labels: Vec<Label> = labels.into_iter().collect();
        labels.sort_by(|a, b| a.id.cmp(&b.id));
        labels.dedup_by(|later, first| {
            let same = later.id == first.id;
            if same {
                first.members.append(&mut later.members);
            }
            same
        });
        for label in &mut labels {
            label.members.sort_unstable();
            label.members.dedup();
            if let Some(&last) = label.members.last() {
                GraphError::check_node(last, node_count)?;
            }
        }
        Ok(Self::index(node_count, labels))
    }

    fn index(node_count: usize, mut labels: Vec<Label>) -> Self {
        labels.retain(|label| !label.members.is_empty());
        let mut by_node = vec![Vec::new(); node_count];
        for (number, label) in labels.iter().enumerate() {
            for &node in &label.members {
                by_node[node].push(number);
            }
        }
        Self { labels, by_node }
    }

    /// The number of nodes, labelled or not.
    pub fn node_count(&self) -> usize {
        self.by_node.len()
    }

    /// All labels, by number.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The numbers of the labels that `node` carries, ascending. Empty if there is no such node.
    pub fn labels_of(&self, node: usize) -> &[usize] {
        self.by_node.get(node).map_or(&[], Vec::as_slice)
    }

    /// The nodes that carry a label, ascending.
    pub fn labeled_nodes(&self) -> Vec<usize> {
        (0..self.node_count())
            .filter(|&node| !self.by_node[node].is_empty())
            .collect()
    }

    /// The labels whose number of members is in `sizes`, numbered anew.
    #[must_use]
    pub fn filter_by_size(&self, sizes: impl RangeBounds<usize>) -> Self {
        let fits = |label: &&Label| sizes.contains(&label.members.len());
        let kept = self.labels.iter().filter(fits);
        Self::index(self.node_count(), kept.cloned().collect())
    }
}
