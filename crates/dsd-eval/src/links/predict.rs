use std::cmp::Ordering;

use dsd_graph::ConnectedGraph;
use dsd_progress::Note;
use dsd_spectral::Settings;
use rayon::prelude::*;

use super::Method;
use super::scan::{Collector, Scorer, candidate_count, scan};
use crate::EvalError;
use crate::notes::as_text;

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

/// What [`predict`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Predictions {
    /// Best first. Equal scores are in ascending order of `(a, b)`.
    pub links: Vec<Link>,
    /// What the user should know: a dimension that was chosen, or a simpler method that stood in.
    pub notes: Vec<String>,
    /// The same notes, with their severities.
    pub typed_notes: Vec<Note>,
}

/// The `top` likeliest missing edges of `graph`, or all its non-edges if there are fewer.
///
/// Every non-edge is scored, so the time is O(n^2) at least. The scores stream through in blocks: beyond
/// what the method itself needs, the memory is O(n + `top`).
///
/// # Errors
/// [`EvalError::TooManyLinks`] if the list would not fit in the memory budget, and
/// [`EvalError::Spectral`] if a distance cannot be computed.
pub fn predict(
    graph: &ConnectedGraph,
    method: &Method,
    top: usize,
    settings: &Settings,
) -> Result<Predictions, EvalError> {
    best_links(graph, top, settings, |notes| {
        method.scorer(graph, settings, notes)
    })
}

/// `prepare` is the costly part, and is called only once the list is known to be wanted and to fit.
pub(super) fn best_links(
    graph: &ConnectedGraph,
    top: usize,
    settings: &Settings,
    prepare: impl FnOnce(&mut Vec<Note>) -> Result<Box<dyn Scorer>, EvalError>,
) -> Result<Predictions, EvalError> {
    let candidates = candidate_count(graph);
    let mut notes = Vec::new();
    if candidates == 0 {
        notes.push(Note::information(
            "every pair of nodes is already joined, so there is no link to predict",
        ));
    }
    let top = top.min(candidates);
    if top == 0 {
        return Ok(Predictions {
            links: Vec::new(),
            notes: as_text(&notes),
            typed_notes: notes,
        });
    }
    let room = candidates.min(top.saturating_mul(2));
    let needed = (room as u64).saturating_mul(size_of::<Link>() as u64);
    let mut links = Vec::new();
    if settings.max_memory.is_some_and(|budget| needed > budget)
        || links.try_reserve_exact(room).is_err()
    {
        return Err(EvalError::TooManyLinks { links: top, needed });
    }
    let scorer = prepare(&mut notes)?;
    let mut best = Best {
        top,
        links,
        last: None,
    };
    scan(graph, scorer.as_ref(), &settings.progress, &mut best)?;
    best.trim();
    best.links.par_sort_unstable_by(better_first);
    Ok(Predictions {
        links: best.links,
        notes: as_text(&notes),
        typed_notes: notes,
    })
}

fn better_first(x: &Link, y: &Link) -> Ordering {
    y.score
        .total_cmp(&x.score)
        .then_with(|| (x.a, x.b).cmp(&(y.a, y.b)))
}

/// The best `top` links so far, among at most twice as many. Trimming takes linear time, so a link costs
/// O(1), and one that cannot beat `last` costs a comparison.
struct Best {
    top: usize,
    links: Vec<Link>,
    last: Option<Link>,
}

impl Best {
    fn offer(&mut self, link: Link) {
        if self
            .last
            .is_none_or(|last| link.score >= last.score && better_first(&link, &last).is_lt())
        {
            self.links.push(link);
            if self.links.len() / 2 >= self.top {
                self.trim();
            }
        }
    }

    fn trim(&mut self) {
        if self.links.len() > self.top {
            self.last = Some(
                *self
                    .links
                    .select_nth_unstable_by(self.top - 1, better_first)
                    .1,
            );
            self.links.truncate(self.top);
        }
    }
}

impl Collector for Best {
    type Part = Self;

    fn start(&self) -> Self {
        Self {
            top: self.top,
            links: Vec::new(),
            last: self.last,
        }
    }

    fn add(&self, part: &mut Self, link: Link) {
        part.offer(link);
    }

    fn merge(&mut self, part: Self) {
        part.links.into_iter().for_each(|link| self.offer(link));
    }
}
