//! Votes of similar nodes: if those most like `a` are joined to `b`, then `a` probably is too.

use dsd_progress::{Cancelled, Progress};
use rayon::prelude::*;

use crate::links::scores::local::Adjacency;
use crate::support::first_by;

/// Each panel is a node's most similar others: how many, and the power of the similarity that weighs
/// them. The small panel follows near twins, and the large one a whole module.
const PANELS: [(usize, i32); PANEL_COUNT] = [(4, 8), (12, 4), (64, 2)];
pub(super) const PANEL_COUNT: usize = 3;
/// How much of an abstaining voter's share goes to the others. Below 1, since it may be the only voter.
const REDISTRIBUTED: f32 = 0.99;

/// A share of the vote in each panel.
pub(super) type Shares = [f32; PANEL_COUNT];

/// Who votes for each node, by the Jaccard similarity of their neighbours.
pub(super) struct Voters {
    /// For each node, its voters with their shares, which sum to 1 in each panel.
    voters: Vec<Vec<(u32, Shares)>>,
    /// For each node, those for whom it votes, in ascending order.
    constituents: Vec<Vec<(u32, Shares)>>,
    /// For each node, its similarity to its best voter.
    pub(super) closest: Vec<f32>,
    /// For each node, the share of the pairs of its neighbours that are joined.
    pub(super) clustering: Vec<f32>,
}

impl Voters {
    pub(super) fn new(adjacency: &Adjacency, progress: &Progress) -> Result<Self, Cancelled> {
        let n = adjacency.node_count();
        let stage = progress.stage("finding similar nodes", n);
        let survey = |common: &mut Vec<u32>, node| {
            stage.advance(1)?;
            Ok(similar_nodes(adjacency, node, common))
        };
        let surveys = (0..n).into_par_iter().map_init(|| vec![0; n], survey);
        let surveys: Result<Vec<_>, Cancelled> = surveys.collect();
        let (similar, clustering): (Vec<_>, Vec<_>) = surveys?.into_iter().unzip();
        let firsts = similar.iter().map(|list| list.first());
        let closest = firsts.map(|best| best.map_or(0.0, |best| best.1)).collect();
        let voters: Vec<_> = similar.iter().map(|list| shares(list)).collect();
        let mut constituents = vec![Vec::new(); n];
        for (node, list) in voters.iter().enumerate() {
            for &(voter, shares) in list {
                constituents[voter as usize].push((node as u32, shares));
            }
        }
        Ok(Self {
            voters,
            constituents,
            closest,
            clustering,
        })
    }

    /// For each `a < b`, the share of a's voters that are joined to b, then that of b's joined to a.
    pub(super) fn count(&self, adjacency: &Adjacency, b: usize, tallies: &mut [[Shares; 2]]) {
        let below = |node: &u32| (*node as usize) < b;
        let add = |tally: &mut Shares, shares: &Shares| {
            for (total, share) in tally.iter_mut().zip(shares) {
                *total += share;
            }
        };
        tallies[..b].fill([[0.0; PANEL_COUNT]; 2]);
        for &voter in adjacency.neighbors(b) {
            let constituents = &self.constituents[voter as usize];
            for (a, shares) in constituents.iter().take_while(|(a, _)| below(a)) {
                add(&mut tallies[*a as usize][0], shares);
            }
        }
        for (voter, shares) in &self.voters[b] {
            let joined = adjacency.neighbors(*voter as usize);
            for &a in joined.iter().take_while(|a| below(a)) {
                add(&mut tallies[a as usize][1], shares);
            }
        }
        // If b is one of a's voters, it cannot vote for a link to itself, so the other shares are rescaled.
        for (side, list) in [(0, &self.constituents[b]), (1, &self.voters[b])] {
            for (a, shares) in list.iter().filter(|(a, _)| below(a)) {
                for (total, share) in tallies[*a as usize][side].iter_mut().zip(shares) {
                    *total /= 1.0 - REDISTRIBUTED * share;
                }
            }
        }
    }
}

/// The nodes most like `node`, best first, and its clustering coefficient. `common` is all zeros, before
/// and after.
fn similar_nodes(adjacency: &Adjacency, node: usize, common: &mut [u32]) -> (Vec<(u32, f32)>, f32) {
    let neighbors = adjacency.neighbors(node);
    let mut similar = Vec::new();
    for &center in neighbors {
        for &other in adjacency.neighbors(center as usize) {
            if common[other as usize] == 0 {
                similar.push((other, 0.0));
            }
            common[other as usize] += 1;
        }
    }
    let closing = |&other: &u32| common[other as usize] as usize;
    let closed: usize = neighbors.iter().map(closing).sum();
    let clustering = closed as f32 / (neighbors.len() * (neighbors.len() - 1)).max(1) as f32;
    for (other, similarity) in &mut similar {
        let shared = std::mem::take(&mut common[*other as usize]) as usize;
        let either = neighbors.len() + adjacency.neighbors(*other as usize).len() - shared;
        *similarity = shared as f32 / either as f32;
    }
    similar.retain(|&(other, _)| other as usize != node);
    let better = |x: &(u32, f32), y: &(u32, f32)| y.1.total_cmp(&x.1).then(x.0.cmp(&y.0));
    let seats = PANELS[PANEL_COUNT - 1].0;
    (first_by(&mut similar, seats, better).to_vec(), clustering)
}

fn shares(similar: &[(u32, f32)]) -> Vec<(u32, Shares)> {
    let unseated = |&(voter, _): &(u32, f32)| (voter, Shares::default());
    let mut voters: Vec<_> = similar.iter().map(unseated).collect();
    for (panel, &(seats, power)) in PANELS.iter().enumerate() {
        // Relative to the best, so that a high power cannot round every weight to 0.
        let weight = |voter: &(u32, f32)| (voter.1 / similar[0].1).powi(power);
        let weights = || similar.iter().take(seats).map(weight);
        let total: f32 = weights().sum();
        for ((_, shares), weight) in voters.iter_mut().zip(weights()) {
            shares[panel] = weight / total;
        }
    }
    voters
}
