//! The evidence on each column of a label file, from its first rows and from later ones that name a node.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::cells::{Kind, is_blank, is_integer, labels_in};
use super::headings::Heading;
use super::nodes::Nodes;
use crate::table::{Layout, Row};
use crate::text::Head;

/// Rows that are surveyed at most.
const ROWS: usize = 3000;
/// Columns that are surveyed at most.
const COLUMNS: usize = 256;
/// The search for rows with a node ends after this many bytes, once it has found `ENOUGH_ROWS`.
const ENOUGH_BYTES: usize = 1 << 20;
const ENOUGH_ROWS: usize = 100;

/// In fewer rows than this, no label need recur.
const FEW_ROWS: usize = 8;

pub(super) struct Survey<'a> {
    pub(super) layout: &'a Layout,
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Column>,
}

/// One column of the surveyed rows.
pub(super) struct Column {
    pub(super) index: usize,
    pub(super) heading: Heading,
    /// What most of its cells hold.
    pub(super) kind: Kind,
    /// Cells that are not blank.
    pub(super) filled: usize,
    pub(super) distinct: usize,
    /// Cells that name a node.
    pub(super) hits: usize,
    /// Cells that are a node's name and nothing else.
    pub(super) whole: usize,
    /// Cells that name several nodes.
    pub(super) several: usize,
    /// The nodes that it names.
    pub(super) reached: HashSet<usize>,
    /// Most cells are whole numbers, which match numbered nodes by chance.
    pub(super) numeric: bool,
    /// Many cells list several labels.
    pub(super) lists: bool,
    /// For each row, the number of its value, the items that it lists and the first node in it.
    values: Vec<Option<usize>>,
    lengths: Vec<usize>,
    nodes: Vec<Option<usize>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(mut head: Head<'_>, layout: &'a Layout, nodes: &Nodes<'_>) -> Self {
        let mut rows = layout.sample.clone();
        let sampled = rows.last().map_or(usize::MAX, |row| row.line);
        let (mut row, mut bytes) = (Row::default(), 0);
        // A row that cannot be read ends the survey; the real read reports it.
        while rows.len() < ROWS
            && (bytes < ENOUGH_BYTES || rows.len() < layout.sample.len() + ENOUGH_ROWS)
            && row.read(&mut head, layout.dialect).unwrap_or(false)
        {
            bytes += row.raw().len();
            if row.line > sampled && row.filled().any(|cell| !nodes.named_in(cell).is_empty()) {
                rows.push(row.clone());
            }
        }
        if let Some(header) = &layout.header {
            rows.retain(|row| !header.same_cells(row));
        }
        let width = rows.iter().map(Row::len).fold(layout.width, usize::max);
        let column = |index| Column::new(index, heading(layout, index), &rows, nodes);
        let columns = (0..width.min(COLUMNS)).map(column).collect();
        Self {
            layout,
            rows,
            columns,
        }
    }

    pub(super) fn heading(&self, column: &Column) -> &str {
        heading(self.layout, column.index)
    }

    /// Whether rows differ in length.
    pub(super) fn is_ragged(&self) -> bool {
        self.rows.windows(2).any(|two| two[0].len() != two[1].len())
    }

    /// Whether there is a heading for every cell.
    pub(super) fn is_headed(&self) -> bool {
        self.layout.header.is_some() && self.rows.iter().all(|row| row.len() <= self.layout.width)
    }

    /// Whether `column` counts the rows, from 0 or 1.
    pub(super) fn is_serial(&self, column: &Column) -> bool {
        let rows = self.rows.iter().take(self.layout.sample.len());
        let counts = |start: usize| {
            let mut numbered = rows.clone().zip(start..);
            numbered.all(|(row, number)| row.get(column.index).parse() == Ok(number))
        };
        column.numeric && (counts(0) || counts(1))
    }

    /// Whether each node has one row, in which as many labels follow `label` as the node has.
    pub(super) fn has_labels_after(&self, node: &Column, label: &Column) -> bool {
        let further = self.columns.get(label.index + 1..).unwrap_or_default();
        let is_foreign = |column: &Column| {
            column.kind.is_remark()
                || (column.kind == Kind::Node && !column.numeric)
                || column.numeric != label.numeric && column.filled > 1
        };
        let firsts: HashSet<&str> = self.rows.iter().map(|row| row.get(label.index)).collect();
        let recurs = |row: &Row| {
            row.filled()
                .skip(label.index + 1)
                .any(|cell| firsts.contains(cell))
        };
        let is_odd = |row: &Row| row.len() > label.index && row.len() != self.layout.width;
        node.index < label.index
            && node.is_key()
            && self.rows.iter().any(is_odd)
            && !further.iter().any(is_foreign)
            && (self.rows.len() < FEW_ROWS || self.rows.iter().any(recurs))
    }

    /// Whether `column` gives the length of each list in `lists`.
    pub(super) fn is_size_of(&self, column: &Column, lists: &Column) -> bool {
        let mut rows = self.rows.iter().zip(&lists.lengths);
        lists.lists && rows.all(|(row, &length)| row.get(column.index).parse() == Ok(length))
    }

    /// Whether `column` is the index that pandas and R write, under no heading.
    pub(super) fn is_index(&self, column: &Column) -> bool {
        column.index < self.layout.data_columns().start
    }
}

fn heading(layout: &Layout, column: usize) -> &str {
    let header = layout.header.as_ref();
    header.map_or("", |header| header.get(column))
}

impl Column {
    fn new(index: usize, heading: &str, rows: &[Row], nodes: &Nodes<'_>) -> Self {
        let mut column = Self {
            index,
            heading: Heading::of(heading),
            kind: Kind::Name,
            filled: 0,
            distinct: 0,
            hits: 0,
            whole: 0,
            several: 0,
            reached: HashSet::new(),
            numeric: false,
            lists: false,
            values: vec![None; rows.len()],
            lengths: vec![0; rows.len()],
            nodes: vec![None; rows.len()],
        };
        // A name outside the network has the form of those inside, even if that is a term's or a phrase's.
        let own_kind = nodes.graph.names().first().map(|name| Kind::of(name));
        let own_kind = own_kind.filter(|kind| matches!(kind, Kind::Term | Kind::Phrase));
        let (mut seen, mut kinds) = (HashMap::new(), BTreeMap::<Kind, usize>::new());
        let (mut integers, mut lists) = (0, 0);
        for (position, row) in rows.iter().enumerate() {
            let cell = nodes.unweighted(row.get(index));
            let whole = nodes.find(cell).is_some();
            if !whole && is_blank(cell) {
                continue;
            }
            let next = seen.len();
            let (number, named, kind, listed) = &*seen.entry(cell).or_insert_with(|| {
                (
                    next,
                    nodes.named_in(cell),
                    Kind::of(cell),
                    labels_in(cell).len(),
                )
            });
            (column.values[position], column.lengths[position]) = (Some(*number), *listed);
            column.nodes[position] = named.first().copied();
            let kind = match *kind {
                _ if whole => Kind::Node,
                Kind::Go => Kind::Go,
                _ if !named.is_empty() => Kind::Node,
                kind if Some(kind) == own_kind => Kind::Name,
                kind => kind,
            };
            if *listed == 0 && named.is_empty() {
                continue;
            }
            *kinds.entry(kind).or_default() += 1;
            column.filled += 1;
            integers += usize::from(is_integer(cell));
            lists += usize::from(*listed > 1);
            if kind == Kind::Node {
                column.hits += 1;
                column.whole += usize::from(whole);
                column.several += usize::from(named.len() > 1);
                column.reached.extend(named);
            }
        }
        column.distinct = seen.len();
        column.numeric = 2 * integers > column.filled;
        column.lists = 10 * lists > column.filled;
        let count = |kind| kinds.get(&kind).copied().unwrap_or(0);
        let most = |count: usize| 2 * count > column.filled;
        column.kind = match kinds.iter().find(|(_, count)| most(**count)) {
            Some((&kind, _)) => kind,
            None if most(count(Kind::Go) + count(Kind::Term)) => Kind::Term,
            None => Kind::Name,
        };
        column
    }

    /// How many nodes it names.
    pub(super) fn reach(&self) -> usize {
        self.reached.len()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.distinct == 1 && self.filled > 1 && self.filled == self.values.len() && !self.lists
    }

    /// Whether nearly every row has a value of its own here.
    pub(super) fn is_key(&self) -> bool {
        !self.lists && 10 * self.distinct >= 9 * self.values.len()
    }

    /// Whether the value here tells that in `other`, in nearly every row that has both.
    pub(super) fn determines(&self, other: &Self) -> bool {
        let pairs = self.values.iter().zip(&other.values);
        let pairs: HashSet<_> = pairs.filter_map(|(a, b)| a.zip(*b)).collect();
        let own: HashSet<_> = pairs.iter().map(|pair| pair.0).collect();
        !own.is_empty() && 10 * pairs.len() <= 11 * own.len()
    }

    /// Whether the two say the same in other words, as an id and its name do.
    pub(super) fn mirrors(&self, other: &Self) -> bool {
        2 * self.filled.min(other.filled) > self.filled.max(other.filled)
            && self.determines(other)
            && other.determines(self)
    }

    /// Whether the two name the same node, in most rows in which both name one.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let pairs = self.nodes.iter().zip(&other.nodes);
        let pairs = pairs.filter_map(|(a, b)| a.zip(*b));
        3 * pairs.clone().filter(|(a, b)| a == b).count() > 2 * pairs.count()
    }
}
