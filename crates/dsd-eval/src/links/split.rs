use dsd_graph::petgraph::unionfind::UnionFind;
use dsd_graph::{ConnectedGraph, Graph};
use dsd_progress::Note;
use dsd_spectral::Settings;
use rand::seq::SliceRandom;

use super::random::{Purpose, stream};
use super::ranking::Tally;
use super::scan::{Collector, Scorer, candidate_count, scan};
use super::{Link, Method, Ranking};
use crate::EvalError;
use crate::notes::as_text;

/// A graph with some of its edges hidden, still connected.
#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    visible: ConnectedGraph,
    hidden: Vec<(usize, usize)>,
    wanted: usize,
}

/// The number of edges outside a spanning tree: the most that can be hidden.
pub(super) fn spare_edges(graph: &ConnectedGraph) -> usize {
    graph.edge_count() + 1 - graph.node_count()
}

impl Split {
    /// Hides `fraction` of the edges, rounded to the nearest count but at least one.
    ///
    /// This is Algorithm 3 of Cowen et al.: the spanning tree of a random order of the edges is
    /// protected, and the hidden edges are drawn uniformly from the others. If those are too few, all
    /// are hidden and [`Split::shortfall`] says so. Self-loops stay. Takes O(edges) time.
    ///
    /// # Errors
    /// [`EvalError::NoSpareEdges`] for a tree, and [`EvalError::InvalidInput`] unless `0 < fraction < 1`.
    pub fn new(graph: &ConnectedGraph, fraction: f64, seed: u64) -> Result<Self, EvalError> {
        if !(fraction > 0.0 && fraction < 1.0) {
            return Err(EvalError::InvalidInput(format!(
                "cannot hide a fraction {fraction} of the edges; give one above 0 and below 1"
            )));
        }
        if spare_edges(graph) == 0 {
            return Err(EvalError::NoSpareEdges);
        }
        let mut rng = stream(seed, Purpose::Split, 0);
        let mut edges: Vec<_> = graph.edges().collect();
        edges.shuffle(&mut rng);
        let mut joined = UnionFind::<usize>::new(graph.node_count());
        let (mut kept, mut spare): (Vec<_>, Vec<_>) = edges
            .into_iter()
            .partition(|&(a, b, _)| a == b || joined.union(a, b));
        // The first spare edges of that order lie in dense parts, so the draw needs an order of its own.
        spare.shuffle(&mut rng);
        let wanted = ((fraction * graph.edge_count() as f64).round() as usize).max(1);
        kept.extend(spare.drain(wanted.min(spare.len())..));
        let mut hidden: Vec<_> = spare.into_iter().map(|(a, b, _)| (a, b)).collect();
        hidden.sort_unstable();
        Ok(Self {
            visible: ConnectedGraph::new(graph.with_edges(kept)?)?,
            hidden,
            wanted,
        })
    }

    /// The graph that is left, on the same nodes.
    pub fn visible(&self) -> &ConnectedGraph {
        &self.visible
    }

    /// The hidden edges `(a, b)`, with `a < b`, in ascending order.
    pub fn hidden(&self) -> &[(usize, usize)] {
        &self.hidden
    }

    /// How many more edges would have been hidden, had the graph been able to spare them.
    pub fn shortfall(&self) -> usize {
        self.wanted - self.hidden.len()
    }

    /// Where `method`, which sees the visible graph alone, ranks the hidden edges among all its
    /// non-edges. The method's notes come with it.
    ///
    /// # Errors
    /// [`EvalError::NoNonEdges`] if the whole graph was complete, and those of [`super::predict`].
    pub fn rank(
        &self,
        method: &Method,
        settings: &Settings,
    ) -> Result<(Ranking, Vec<String>), EvalError> {
        let (ranking, notes) = self.rank_typed(method, settings)?;
        Ok((ranking, as_text(&notes)))
    }

    /// As [`Split::rank`], with the severities of the notes.
    ///
    /// # Errors
    /// Those of [`Split::rank`].
    pub fn rank_typed(
        &self,
        method: &Method,
        settings: &Settings,
    ) -> Result<(Ranking, Vec<Note>), EvalError> {
        let mut notes = Vec::new();
        let scorer = method.scorer(&self.visible, settings, &mut notes)?;
        Ok((self.rank_by(scorer.as_ref(), settings)?, notes))
    }

    /// The hidden edges alone, as a graph in which to look pairs up.
    pub(super) fn hidden_graph(&self) -> Result<Graph, EvalError> {
        Ok(self
            .visible
            .with_edges(self.hidden.iter().map(|&(a, b)| (a, b, 1.0)))?)
    }

    /// The other pairs are only counted between the hidden edges' scores, never sorted. Their scores wait
    /// in memory until those are known, or are computed again if that would take too much.
    pub(super) fn rank_by(
        &self,
        scorer: &dyn Scorer,
        settings: &Settings,
    ) -> Result<Ranking, EvalError> {
        let others = candidate_count(&self.visible) - self.hidden.len();
        if others == 0 {
            return Err(EvalError::NoNonEdges);
        }
        let budget = settings
            .max_memory
            .map_or(u64::MAX, |bytes| bytes / 8)
            .min(1 << 30);
        let keep_others = (others * size_of::<f64>()) as u64 <= budget;
        let hidden = self.hidden_graph()?;
        let mut first = Scores {
            hidden: &hidden,
            keep_others,
            hits: Vec::new(),
            others: Vec::new(),
        };
        scan(&self.visible, scorer, &settings.progress, &mut first)?;
        let mut tally = Tally::new(first.hits);
        if keep_others {
            tally.count_misses(&first.others);
        } else {
            let mut second = Recount {
                hidden: &hidden,
                tally: &mut tally,
            };
            scan(&self.visible, scorer, &settings.progress, &mut second)?;
        }
        tally.finish()
    }
}

/// Keeps the scores of the hidden edges, and perhaps those of the other pairs.
struct Scores<'a> {
    hidden: &'a Graph,
    keep_others: bool,
    hits: Vec<f64>,
    others: Vec<Vec<f64>>,
}

/// Tells hidden edges from other pairs in O(1), for pairs that arrive in ascending order of `(b, a)`.
#[derive(Default)]
struct Cursor<'a> {
    node: usize,
    ahead: &'a [usize],
}

impl<'a> Cursor<'a> {
    fn is_hidden(&mut self, hidden: &'a Graph, link: Link) -> bool {
        if link.b != self.node {
            *self = Self {
                node: link.b,
                ahead: hidden.neighbors(link.b),
            };
        }
        let found = self.ahead.first() == Some(&link.a);
        self.ahead = &self.ahead[usize::from(found)..];
        found
    }
}

impl<'a> Collector for Scores<'a> {
    type Part = (Cursor<'a>, Vec<f64>, Vec<f64>);

    fn start(&self) -> Self::Part {
        Self::Part::default()
    }

    fn add(&self, (cursor, hits, others): &mut Self::Part, link: Link) {
        if cursor.is_hidden(self.hidden, link) {
            hits.push(link.score);
        } else if self.keep_others {
            others.push(link.score);
        }
    }

    fn merge(&mut self, (_, hits, mut others): Self::Part) {
        self.hits.extend(hits);
        others.shrink_to_fit();
        self.others.push(others);
    }
}

/// Counts the other pairs into a tally.
struct Recount<'a> {
    hidden: &'a Graph,
    tally: &'a mut Tally,
}

impl<'a> Collector for Recount<'a> {
    type Part = (Cursor<'a>, Vec<usize>);

    fn start(&self) -> Self::Part {
        (Cursor::default(), self.tally.empty_counts())
    }

    fn add(&self, (cursor, counts): &mut Self::Part, link: Link) {
        if !cursor.is_hidden(self.hidden, link) {
            counts[self.tally.slot(link.score)] += 1;
        }
    }

    fn merge(&mut self, (_, counts): Self::Part) {
        self.tally.add_counts(&counts);
    }
}
