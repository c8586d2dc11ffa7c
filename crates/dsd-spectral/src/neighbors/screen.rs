//! All nodes' neighbours in two steps: cheap estimates with known error rule out nearly every pair, each
//! pair being visited once, and the few that remain are measured in full.

use std::sync::{Mutex, PoisonError};

use dsd_linalg::VectorPath;
use dsd_linalg::kernels::{QuantizedPoints, inner_products};
use rayon::prelude::*;

use super::{Nearest, Neighbor, TIE, from_blocks};
use crate::points::Points;
use crate::{Norm, Result};

const BLOCK: usize = QuantizedPoints::BLOCK;
/// Room in a shortlist for candidates that the estimates cannot tell apart.
const NEAR_TIES: usize = 200;

/// The `k` nearest neighbours of every point, for `k` from 1 to n - 1.
pub(super) fn screened(points: &Points, k: usize) -> Result<Vec<Vec<Neighbor>>> {
    let n = points.count();
    let shortlists = match points.norm {
        Norm::L1 => {
            let rounded = QuantizedPoints::new(&points.high)?;
            let errors = (0..n.div_ceil(BLOCK))
                .flat_map(|block| rounded.errors(block))
                .copied();
            let estimate =
                |a, b, table: &mut [f64]| rounded.estimate(VectorPath::default(), a, b, table);
            shortlist_all(points, k, &errors.collect::<Vec<_>>(), &estimate)?
        }
        Norm::L2 => {
            let (dims, squares) = (points.dims(), &points.sizes);
            let rounding = 2.0 * (dims + 2) as f64 * f64::EPSILON;
            let errors: Vec<f64> = squares.iter().map(|square| rounding * square).collect();
            let span = |block: usize| block * BLOCK..n.min((block + 1) * BLOCK);
            let estimate = |a, b, table: &mut [f64]| {
                inner_products(dims, points.run(span(a)), points.run(span(b)), table);
                for (column, b_square) in table.chunks_mut(span(a).len()).zip(&squares[span(b)]) {
                    for (entry, a_square) in column.iter_mut().zip(&squares[span(a)]) {
                        *entry = a_square + b_square - 2.0 * *entry;
                    }
                }
            };
            shortlist_all(points, k, &errors, &estimate)?
        }
    };

    let stage = points.progress.stage("confirming neighbours", n);
    let confirm = |(node, shortlist): (usize, Shortlist)| {
        stage.advance(1).map(|()| shortlist.confirm(points, node))
    };
    let lists = shortlists
        .into_par_iter()
        .enumerate()
        .map(confirm)
        .collect::<Result<Vec<_>, _>>()?;
    let crowded: Vec<usize> = (0..n).filter(|&node| lists[node].is_none()).collect();
    let block = |nodes: &[usize]| points.block(nodes);
    let mut rest = from_blocks(n, &crowded, k, &points.progress, block)?.into_iter();
    Ok(lists
        .into_iter()
        .filter_map(|list| list.or_else(|| rest.next()))
        .collect())
}

/// `estimate` fills a table for two blocks with distances (squared, in l2), each of which is off by no more
/// than the `errors` of its two points.
fn shortlist_all(
    points: &Points,
    k: usize,
    errors: &[f64],
    estimate: &(dyn Fn(usize, usize, &mut [f64]) + Sync),
) -> Result<Vec<Shortlist>> {
    let errors: Vec<&[f64]> = errors.chunks(BLOCK).collect();
    let lists: Vec<_> = errors
        .iter()
        .map(|block| Mutex::new(vec![Shortlist::new(k); block.len()]))
        .collect();
    let count = lists.len();
    let stage = points
        .progress
        .stage("screening neighbours", count * (count + 1) / 2);
    let lock = |block: usize| lists[block].lock().unwrap_or_else(PoisonError::into_inner);
    // Nearby indices go first: they are often near neighbours, which tightens the limits early.
    let tiles = (0..count).flat_map(|offset| (offset..count).map(move |b| (b - offset, b)));
    tiles
        .par_bridge()
        .try_for_each_init(Vec::new, |table, (a, b)| {
            let rows = errors[a].len();
            table.resize(rows * errors[b].len(), 0.0);
            estimate(a, b, table);
            for (j, (list, column)) in lock(b).iter_mut().zip(table.chunks(rows)).enumerate() {
                for (i, (&value, a_error)) in column.iter().zip(errors[a]).enumerate() {
                    if value - a_error <= list.limit + errors[b][j] && (a, i) != (b, j) {
                        list.offer(a * BLOCK + i, value, a_error + errors[b][j]);
                    }
                }
            }
            if a != b {
                let mut lists = lock(a);
                let limits: Vec<f64> = lists
                    .iter()
                    .zip(errors[a])
                    .map(|(list, error)| list.limit + error)
                    .collect();
                for (j, (column, b_error)) in table.chunks(rows).zip(errors[b]).enumerate() {
                    for (i, (&value, &limit)) in column.iter().zip(&limits).enumerate() {
                        if value - b_error <= limit {
                            lists[i].offer(b * BLOCK + j, value, errors[a][i] + b_error);
                        }
                    }
                }
            }
            stage.advance(1)
        })?;
    Ok(lists
        .into_iter()
        .flat_map(|list| list.into_inner().unwrap_or_else(PoisonError::into_inner))
        .collect())
}

#[derive(Clone, Copy)]
struct Candidate {
    node: usize,
    lower: f64,
    upper: f64,
}

fn by_lower(a: &Candidate, b: &Candidate) -> std::cmp::Ordering {
    a.lower.total_cmp(&b.lower)
}

/// The candidates that may still be among one node's `k` nearest.
#[derive(Clone)]
struct Shortlist {
    k: usize,
    candidates: Vec<Candidate>,
    prune_at: usize,
    /// No candidate whose lower bound is above this is kept.
    limit: f64,
    /// The least lower bound of those dropped for want of room.
    dropped: f64,
}

impl Shortlist {
    fn new(k: usize) -> Self {
        Self {
            k,
            candidates: Vec::new(),
            prune_at: 2 * k + 8,
            limit: f64::INFINITY,
            dropped: f64::INFINITY,
        }
    }

    fn offer(&mut self, node: usize, estimate: f64, error: f64) {
        self.candidates.push(Candidate {
            node,
            lower: estimate - error,
            upper: estimate + error,
        });
        if self.candidates.len() >= self.prune_at {
            self.prune();
        }
    }

    fn prune(&mut self) {
        let by_upper = |a: &Candidate, b: &Candidate| a.upper.total_cmp(&b.upper);
        let (_, kth, _) = self.candidates.select_nth_unstable_by(self.k - 1, by_upper);
        let limit = kth.upper * TIE * TIE;
        self.candidates.retain(|candidate| candidate.lower <= limit);
        let room = 2 * self.k + NEAR_TIES;
        if self.candidates.len() > room {
            let (_, first_out, _) = self.candidates.select_nth_unstable_by(room, by_lower);
            self.dropped = self.dropped.min(first_out.lower);
            self.candidates.truncate(room);
        }
        self.limit = self.limit.min(limit).min(self.dropped.next_down());
        self.prune_at = self.candidates.len().max(self.k) * 3 / 2 + 8;
    }

    /// `None` if so many candidates were about equally near that one of the nearest may have been dropped.
    fn confirm(mut self, points: &Points, node: usize) -> Option<Vec<Neighbor>> {
        self.candidates.sort_unstable_by(by_lower);
        let screened = |distance: f64| match points.norm {
            Norm::L1 => distance,
            Norm::L2 => distance * distance,
        };
        if self.candidates.get(self.k - 1)?.lower >= self.dropped {
            return None;
        }
        let mut nearest = Nearest::new(self.k);
        for candidate in &self.candidates {
            if candidate.lower > screened(nearest.limit()) {
                break;
            }
            nearest.offer(candidate.node, points.distance(node, candidate.node));
        }
        let list = nearest.into_sorted();
        (screened(list.last()?.distance * TIE) < self.dropped).then_some(list)
    }
}
