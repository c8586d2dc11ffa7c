//! Keeps the best-scoring non-edges.

use std::cmp::Ordering;

use dsd_graph::ConnectedGraph;
use dsd_progress::Note;
use dsd_spectral::Settings;
use rayon::prelude::*;

use super::scan::{Candidates, Job, Link, Prepared, candidate_count, scan};
use crate::EvalError;
use crate::support::as_text;

/// What [`predict`](super::predict()) found.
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

impl Predictions {
    fn new(links: Vec<Link>, typed_notes: Vec<Note>) -> Self {
        Self {
            links,
            notes: as_text(&typed_notes),
            typed_notes,
        }
    }
}

/// `prepare` is the costly part, and is called only once the list is known to be wanted and to fit.
pub(super) fn best_links(
    graph: &ConnectedGraph,
    top: usize,
    settings: &Settings,
    prepare: impl FnOnce(&mut Job<'_>) -> Prepared,
) -> Result<Predictions, EvalError> {
    let candidates = candidate_count(graph);
    let mut job = Job::new(graph, settings);
    if candidates == 0 {
        let complete = "every pair of nodes is already joined, so there is no link to predict";
        job.notes.push(Note::information(complete));
    }
    let top = top.min(candidates);
    if top == 0 {
        return Ok(Predictions::new(Vec::new(), job.notes));
    }
    let room = candidates.min(top.saturating_mul(2));
    let needed = (room as u64).saturating_mul(size_of::<Link>() as u64);
    let mut links = Vec::new();
    if settings.max_memory.is_some_and(|budget| needed > budget)
        || links.try_reserve_exact(room).is_err()
    {
        return Err(EvalError::TooManyLinks { links: top, needed });
    }
    let scorer = prepare(&mut job)?;
    let mut best = Best::new(top, links, None);
    let (gather, merge) = (Best::among, Best::merge);
    scan(graph, &*scorer, settings, &mut best, gather, merge)?;
    best.trim();
    best.links.par_sort_unstable_by(better_first);
    Ok(Predictions::new(best.links, job.notes))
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
    fn new(top: usize, links: Vec<Link>, last: Option<Link>) -> Self {
        Self { top, links, last }
    }

    /// The best of one block, of those that could still enter this list.
    fn among(&self, block: &Candidates<'_>) -> Result<Self, EvalError> {
        let mut part = Self::new(self.top, Vec::new(), self.last);
        block.visit(|link| part.offer(link))?;
        Ok(part)
    }

    fn merge(&mut self, part: Self) {
        part.links.into_iter().for_each(|link| self.offer(link));
    }

    fn offer(&mut self, link: Link) {
        let beats = |last: Link| link.score >= last.score && better_first(&link, &last).is_lt();
        if self.last.is_none_or(beats) {
            self.links.push(link);
            if self.links.len() / 2 >= self.top {
                self.trim();
            }
        }
    }

    fn trim(&mut self) {
        if self.links.len() > self.top {
            let place = self.top - 1;
            self.last = Some(*self.links.select_nth_unstable_by(place, better_first).1);
            self.links.truncate(self.top);
        }
    }
}
