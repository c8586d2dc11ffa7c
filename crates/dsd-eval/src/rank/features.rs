//! The numbers that describe a node and a list to the model of `auto`.

use super::Seed;
use super::signals::{Directions, Lanes, Normalized};
use crate::logistic::Features;

/// The name of each feature, in order. A signal is the logarithm of a sum over the seeds; see [`Block::new`].
pub(super) fn names() -> Vec<String> {
    let signals =
        "edges shared_partners paths_2 paths_3 paths_4 walk_1 walk_2 reverse_walk_1 reverse_walk_2";
    let own = signals
        .split(' ')
        .chain(["coarse_cosine", "fine_cosine", "degree"]);
    let own: Vec<String> = own.map(String::from).collect();
    let cohesive = own.iter().map(|name| format!("{name}*cohesion"));
    let by_degree = BY_DEGREE.map(|feature| format!("{}*degree", own[feature]));
    let of_list = ["list_size", "cohesion", "list_degree"].map(String::from);
    own.iter()
        .cloned()
        .chain(cohesive)
        .chain(by_degree)
        .chain(of_list)
        .collect()
}

const SIGNALS: usize = 9;
const EDGES: usize = 0;
const SHARED_PARTNERS: usize = 1;
const PATHS_2: usize = 2;
const PATHS_3: usize = 3;
const COARSE_COSINE: usize = SIGNALS;
const FINE_COSINE: usize = SIGNALS + 1;
const DEGREE: usize = SIGNALS + 2;
/// The features of the node itself.
const OWN: usize = SIGNALS + 3;
/// Those that are also multiplied by the degree.
const BY_DEGREE: [usize; 5] = [EDGES, SHARED_PARTNERS, PATHS_2, FINE_COSINE, DEGREE];
/// A signal is measured against its value at this rank, which puts lists of any size on one scale.
const REFERENCE_RANK: usize = 30;
/// Added to a scaled signal before its logarithm is taken.
const FLOOR: f32 = 0.1;
/// Weights of any spread must leave the features finite and near those that were learnt from.
const CEILING: f32 = 1e3;
const LOG_DEGREES: (f32, f32) = (-3.0, 10.0);

fn log_signal(scaled: f64) -> f32 {
    (FLOOR + (scaled as f32).clamp(0.0, CEILING)).ln()
}

/// The signals of up to [`LANES`](super::signals::LANES) lists at every node.
pub(super) struct Block {
    seeds: Vec<Lanes>,
    signals: [Vec<Lanes>; SIGNALS],
    cosines: [Vec<Lanes>; 2],
    log_degrees: Vec<f32>,
    lists: Vec<ListFeatures>,
}

struct ListFeatures {
    /// The reciprocal of each signal's reference value.
    scales: [f64; SIGNALS],
    log_size: f32,
    /// How strongly the seeds share partners with each other.
    cohesion: f32,
    mean_log_degree: f32,
}

impl Block {
    pub(super) fn new(
        matrix: &Normalized<'_>,
        directions: &[Directions; 2],
        lists: &[Vec<Seed>],
    ) -> Self {
        let seeds = matrix.indicator(lists);
        // Up to a power of the node's own degree, these are steps of walks from the seeds and to them.
        let [edges, walk, reverse] = [0, -1, 1].map(|power| matrix.step(power, &seeds));
        let [paths_2, walk_2, reverse_2] =
            [&edges, &walk, &reverse].map(|first| matrix.step(0, first));
        // A path from v through z to s counts 1 / sqrt(d_v d_z d_s).
        let (shared, paths_3) = (matrix.step(1, &edges), matrix.step(0, &paths_2));
        let paths_4 = matrix.step(0, &paths_3);
        let log_degree =
            |&root: &f64| (2.0 * (root as f32).ln()).clamp(LOG_DEGREES.0, LOG_DEGREES.1);
        let mut block = Self {
            seeds,
            signals: [
                edges, shared, paths_2, paths_3, paths_4, walk, walk_2, reverse, reverse_2,
            ],
            cosines: directions.each_ref().map(|each| each.mean_cosines(lists)),
            log_degrees: matrix.roots.iter().map(log_degree).collect(),
            lists: Vec::new(),
        };
        let described = lists
            .iter()
            .enumerate()
            .map(|(lane, seeds)| block.describe(matrix, lane, seeds));
        block.lists = described.collect();
        block
    }

    fn describe(&self, matrix: &Normalized<'_>, lane: usize, seeds: &[Seed]) -> ListFeatures {
        let scales = self
            .signals
            .each_ref()
            .map(|signal| self.reference(signal, lane).recip());
        let from_others = |&(seed, _): &Seed| {
            let own: f64 = matrix
                .row(seed)
                .map(|(z, entry)| entry * entry * matrix.roots[z])
                .sum();
            let others = self.signals[SHARED_PARTNERS][seed][lane] - own * self.seeds[seed][lane];
            log_signal(others * scales[SHARED_PARTNERS])
        };
        let size = seeds.len() as f32;
        ListFeatures {
            scales,
            log_size: size.ln(),
            cohesion: seeds.iter().map(from_others).sum::<f32>() / size,
            mean_log_degree: seeds
                .iter()
                .map(|seed| self.log_degrees[seed.0])
                .sum::<f32>()
                / size,
        }
    }

    /// The signal at [`REFERENCE_RANK`] among the other nodes, or its least positive value if it reaches fewer.
    fn reference(&self, signal: &[Lanes], lane: usize) -> f64 {
        let rank = REFERENCE_RANK.min(signal.len().div_ceil(10));
        let mut best: Vec<f64> = Vec::with_capacity(rank + 1);
        let mut bar = f64::MIN_POSITIVE;
        for (node, values) in signal.iter().enumerate() {
            if values[lane] > bar && !self.is_seed(node, lane) {
                best.insert(
                    best.partition_point(|&kept| kept > values[lane]),
                    values[lane],
                );
                best.truncate(rank);
                bar = best.get(rank - 1).copied().unwrap_or(bar);
            }
        }
        best.last().copied().unwrap_or(1.0)
    }

    pub(super) fn is_seed(&self, node: usize, lane: usize) -> bool {
        self.seeds[node][lane] > 0.0
    }

    /// A score that needs no weights, by which examples are sampled.
    pub(super) fn rough_score(&self, node: usize, lane: usize) -> f64 {
        let scaled =
            |signal: usize| self.signals[signal][node][lane] * self.lists[lane].scales[signal];
        [EDGES, SHARED_PARTNERS, PATHS_2, PATHS_3]
            .map(scaled)
            .iter()
            .sum()
    }

    #[inline]
    pub(super) fn features(&self, node: usize, lane: usize) -> Features {
        let (list, mut features) = (&self.lists[lane], Features::default());
        for (signal, values) in self.signals.iter().enumerate() {
            features[signal] = match values[node][lane] {
                0.0 => FLOOR.ln(),
                value => log_signal(value * list.scales[signal]),
            };
        }
        features[COARSE_COSINE] = self.cosines[0][node][lane] as f32;
        features[FINE_COSINE] = self.cosines[1][node][lane] as f32;
        features[DEGREE] = self.log_degrees[node];
        for own in 0..OWN {
            features[OWN + own] = features[own] * list.cohesion;
        }
        for (at, own) in (2 * OWN..).zip(BY_DEGREE) {
            features[at] = features[own] * features[DEGREE];
        }
        features[2 * OWN + BY_DEGREE.len()..].copy_from_slice(&[
            list.log_size,
            list.cohesion,
            list.mean_log_degree,
        ]);
        features
    }
}
