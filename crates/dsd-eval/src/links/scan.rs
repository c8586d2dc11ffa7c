//! Streams the non-edges of a graph past a scorer, a block of nodes at a time.

use std::ops::Range;

use dsd_graph::Graph;
use dsd_graph::nalgebra::DMatrix;
use dsd_progress::Progress;
use rayon::prelude::*;

use super::Link;
use crate::EvalError;

/// A method, made ready for one graph.
pub(super) trait Scorer: Send + Sync {
    /// Entry `(a, c)` is the score of nodes `a` and `b = nodes.start + c`. There are at least
    /// `nodes.end` rows, and only the entries of non-edges with `a < b` are read.
    fn block(&self, nodes: Range<usize>) -> Result<DMatrix<f64>, EvalError>;
}

/// The number of pairs that no edge joins.
pub(super) fn candidate_count(graph: &Graph) -> usize {
    let n = graph.node_count();
    n * n.saturating_sub(1) / 2 - graph.edge_count()
}

/// Consecutive runs of nodes: wide enough for matrix products, and at most 32 MB of scores each.
pub(super) fn blocks(node_count: usize) -> Vec<Range<usize>> {
    let width = ((1 << 22) / node_count.max(1) / 16).clamp(1, 8) * 16;
    (0..node_count)
        .step_by(width)
        .map(|start| start..node_count.min(start + width))
        .collect()
}

/// The runs of nodes below `b` that are not its neighbours.
pub(super) fn strangers(graph: &Graph, b: usize) -> impl Iterator<Item = Range<usize>> + '_ {
    let ends = graph
        .neighbors(b)
        .iter()
        .copied()
        .take_while(move |&a| a < b)
        .chain([b]);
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
    fn visit(&self, mut visit: impl FnMut(Link)) -> Result<(), EvalError> {
        let columns = self.scores.as_slice().chunks_exact(self.scores.nrows());
        for (b, scores) in self.nodes.clone().zip(columns) {
            for run in strangers(self.graph, b) {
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

/// Something that gathers scored non-edges. Each block fills a `Part`, in parallel, and the parts are
/// merged in order.
pub(super) trait Collector: Sync {
    type Part: Send;

    fn start(&self) -> Self::Part;
    fn add(&self, part: &mut Self::Part, link: Link);
    fn merge(&mut self, part: Self::Part);
}

/// Shows every non-edge of `graph` to `collector`. Only a few blocks exist at any time.
pub(super) fn scan(
    graph: &Graph,
    scorer: &dyn Scorer,
    progress: &Progress,
    collector: &mut impl Collector,
) -> Result<(), EvalError> {
    let blocks = blocks(graph.node_count());
    let stage = progress.stage("scoring pairs", blocks.iter().map(|nodes| nodes.end).sum());
    for wave in blocks.chunks(4 * rayon::current_num_threads()) {
        let shared = &*collector;
        let parts = wave.par_iter().with_max_len(1).map(|nodes| {
            let scores = scorer.block(nodes.clone())?;
            let mut part = shared.start();
            Candidates {
                graph,
                nodes: nodes.clone(),
                scores,
            }
            .visit(|link| shared.add(&mut part, link))?;
            stage.advance(nodes.end)?;
            Ok(part)
        });
        let parts: Vec<Result<_, EvalError>> = parts.collect();
        for part in parts {
            collector.merge(part?);
        }
    }
    Ok(())
}
