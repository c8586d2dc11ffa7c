//! Streams the non-edges of a graph past a scorer, a block of nodes at a time.

use std::ops::Range;

use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{ConnectedGraph, Graph};
use dsd_progress::Note;
use dsd_spectral::Settings;
use rayon::prelude::*;

use crate::EvalError;

/// The most scores in a block: 32 MB.
const BLOCK_SCORES: usize = 1 << 22;
/// A block is 1 to 8 panels of this many nodes wide, which suits matrix products.
const PANEL: usize = 16;

/// A pair of nodes that no edge joins, with its score.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The end with the smaller index.
    pub a: usize,
    /// The other end.
    pub b: usize,
    /// Higher is likelier.
    pub score: f64,
}

/// All that a method sees while it is made ready, and what it has to tell the user.
pub(super) struct Job<'a> {
    pub(super) graph: &'a ConnectedGraph,
    pub(super) settings: &'a Settings,
    pub(super) notes: Vec<Note>,
}

impl<'a> Job<'a> {
    pub(super) fn new(graph: &'a ConnectedGraph, settings: &'a Settings) -> Self {
        Self {
            graph,
            settings,
            notes: Vec::new(),
        }
    }
}

pub(super) type Prepared = Result<Box<dyn Scorer>, EvalError>;

/// A method, made ready for one graph.
pub(super) trait Scorer: Send + Sync {
    /// Entry `(a, c)` is the score of nodes `a` and `b = nodes.start + c`. There are at least
    /// `nodes.end` rows, and only the entries of non-edges with `a < b` are read.
    fn block(&self, nodes: Range<usize>) -> Result<DMatrix<f64>, EvalError>;
}

impl<F> Scorer for F
where
    F: Fn(Range<usize>) -> Result<DMatrix<f64>, EvalError> + Send + Sync,
{
    fn block(&self, nodes: Range<usize>) -> Result<DMatrix<f64>, EvalError> {
        self(nodes)
    }
}

/// The number of pairs that no edge joins.
pub(super) fn candidate_count(graph: &Graph) -> usize {
    let n = graph.node_count();
    n * n.saturating_sub(1) / 2 - graph.edge_count()
}

/// The consecutive runs of nodes that are scored together.
pub(super) fn blocks(node_count: usize) -> Vec<Range<usize>> {
    let width = (BLOCK_SCORES / node_count.max(1) / PANEL).clamp(1, 8) * PANEL;
    let block = |start| start..node_count.min(start + width);
    (0..node_count).step_by(width).map(block).collect()
}

/// The runs of nodes below `b` that are not its neighbours.
pub(super) fn non_neighbors(graph: &Graph, b: usize) -> impl Iterator<Item = Range<usize>> + '_ {
    let neighbors = graph.neighbors(b).iter().copied();
    let ends = neighbors.take_while(move |&a| a < b).chain([b]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end))
}

/// The scored non-edges whose later end is in one block.
pub(super) struct Candidates<'a> {
    graph: &'a Graph,
    nodes: Range<usize>,
    scores: DMatrix<f64>,
}

impl Candidates<'_> {
    /// Visits them in ascending order of `(b, a)`.
    pub(super) fn visit(&self, mut visit: impl FnMut(Link)) -> Result<(), EvalError> {
        let columns = self.scores.as_slice().chunks_exact(self.scores.nrows());
        for (b, scores) in self.nodes.clone().zip(columns) {
            for run in non_neighbors(self.graph, b) {
                for a in run {
                    let score = without_roundoff(scores[a]);
                    if !score.is_finite() {
                        return Err(self.overflow(a, b));
                    }
                    visit(Link { a, b, score });
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn overflow(&self, a: usize, b: usize) -> EvalError {
        let (a, b) = (self.graph.name(a), self.graph.name(b));
        EvalError::InvalidInput(format!(
            "the score of {a:?} and {b:?} is too large for a float; bring the weights nearer to 1"
        ))
    }
}

/// Rounds to 13 digits or so, so that equal sums taken in different orders tie. Minus zero becomes zero.
fn without_roundoff(score: f64) -> f64 {
    const DROPPED: u64 = (1 << 10) - 1;
    f64::from_bits(score.to_bits().wrapping_add(DROPPED / 2) & !DROPPED) + 0.0
}

/// Shows every non-edge of `graph` to `gather`, a block at a time and in parallel. What it makes of the
/// blocks is merged into `total` in their order. Only a few blocks exist at any time.
pub(super) fn scan<Total: Sync, Part: Send>(
    graph: &Graph,
    scorer: &dyn Scorer,
    settings: &Settings,
    total: &mut Total,
    gather: impl Fn(&Total, &Candidates<'_>) -> Result<Part, EvalError> + Sync,
    merge: impl Fn(&mut Total, Part),
) -> Result<(), EvalError> {
    let blocks = blocks(graph.node_count());
    let work = blocks.iter().map(|nodes| nodes.end).sum();
    let stage = settings.progress.stage("scoring pairs", work);
    for wave in blocks.chunks(4 * rayon::current_num_threads()) {
        let so_far = &*total;
        let parts = wave.par_iter().with_max_len(1).map(|nodes| {
            let block = Candidates {
                graph,
                nodes: nodes.clone(),
                scores: scorer.block(nodes.clone())?,
            };
            let part = gather(so_far, &block)?;
            stage.advance(nodes.end)?;
            Ok(part)
        });
        for part in parts.collect::<Vec<Result<_, EvalError>>>() {
            merge(total, part?);
        }
    }
    Ok(())
}
