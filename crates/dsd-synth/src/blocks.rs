//! Stochastic block models.

use dsd_graph::Graph;
use dsd_graph::nalgebra::DMatrix;
use rand::RngExt;

use crate::error::{require, require_count, require_probability, total_size};
use crate::{Planted, SynthError, merging_runs, runs, seeded};

/// The affinities of the paper's three blocks, of which the last two are the closer pair.
const PAPER_AFFINITIES: [[f64; 3]; 3] =
    [[0.5, 0.001, 0.001], [0.001, 0.5, 0.01], [0.001, 0.01, 0.5]];
const PAPER_GROUPS: [usize; 3] = [0, 1, 1];

/// The stochastic block model: a node of block k and one of block l are joined, independently of all
/// other pairs, with probability `probabilities[(k, l)]`.
///
/// Blocks hold consecutive nodes, and are the one level. The graph is unweighted, has no self-loops
/// and may be disconnected. Takes time linear in the nodes, the edges and the pairs of blocks.
///
/// # Errors
/// [`SynthError::BadParameter`] if a block is empty, or `probabilities` is not a symmetric matrix of
/// probabilities with a row for each block.
///
/// # Examples
/// ```
/// use dsd_synth::{block_model, nalgebra::DMatrix};
///
/// let two_cliques = block_model(&[3, 4], &DMatrix::identity(2, 2), 0)?;
/// assert_eq!(two_cliques.graph.edge_count(), 3 + 6);
/// # Ok::<(), dsd_synth::SynthError>(())
/// ```
pub fn block_model(
    sizes: &[usize],
    probabilities: &DMatrix<f64>,
    seed: u64,
) -> Result<Planted, SynthError> {
    let blocks = sizes.len();
    for side in [probabilities.nrows(), probabilities.ncols()] {
        let expected = format!("the number of blocks, {blocks}");
        let name = "a side of the probability matrix";
        require(side == blocks, name, side as f64, expected)?;
    }
    for (&probability, &mirrored) in probabilities.iter().zip(&probabilities.transpose()) {
        require_probability("an edge probability", probability)?;
        if probability != mirrored {
            let expected = format!("equal to its mirror image, {mirrored}");
            require(false, "an edge probability", probability, expected)?;
        }
    }
    let graph = sample(sizes, |k, l| probabilities[(k, l)], seed)?;
    let levels = merging_runs(sizes, 1);
    Ok(Planted { graph, levels })
}

/// A block model whose blocks come in groups: `groups[g]` lists the sizes of the blocks of group g.
///
/// `probabilities` are those of an edge inside a block, between two blocks of one group, and between
/// groups. The levels are the blocks and the groups.
///
/// # Errors
/// [`SynthError::BadParameter`] if a block is empty or a probability is not from 0 to 1.
///
/// # Examples
/// ```
/// let model = dsd_synth::two_level_blocks(&[[50, 80], [60, 70]], [0.35, 0.01, 0.0005], 0)?;
/// assert_eq!((model.levels[0].cluster_count(), model.levels[1].cluster_count()), (4, 2));
/// # Ok::<(), dsd_synth::SynthError>(())
/// ```
pub fn two_level_blocks(
    groups: &[impl AsRef<[usize]>],
    probabilities: [f64; 3],
    seed: u64,
) -> Result<Planted, SynthError> {
    for probability in probabilities {
        require_probability("an edge probability", probability)?;
    }
    let blocks = groups.iter().enumerate();
    let (group_of, sizes): (Vec<usize>, Vec<usize>) = blocks
        .flat_map(|(group, sizes)| sizes.as_ref().iter().map(move |&size| (group, size)))
        .unzip();
    let remoteness =
        |k: usize, l: usize| usize::from(k != l) + usize::from(group_of[k] != group_of[l]);
    let graph = sample(&sizes, |k, l| probabilities[remoteness(k, l)], seed)?;
    Ok(with_groups(graph, &sizes, &group_of))
}

/// The paper's hierarchical block model: three blocks (of 100 there), the last two the closer pair.
///
/// The paper draws each direction of a pair with probability p and keeps either, so an edge has
/// probability `1 - (1 - p)^2`, with p = 0.5 inside a block, 0.01 inside the pair and 0.001 otherwise.
/// The levels have three and two clusters.
///
/// # Errors
/// [`SynthError::BadParameter`] if `block_size` is 0 or too large.
pub fn hierarchical_blocks(block_size: usize, seed: u64) -> Result<Planted, SynthError> {
    let either_direction = |k: usize, l: usize| 1.0 - (1.0 - PAPER_AFFINITIES[k][l]).powi(2);
    let graph = sample(&[block_size; 3], either_direction, seed)?;
    Ok(with_groups(graph, &[block_size; 3], &PAPER_GROUPS))
}

/// The paper's low-rank block graph, in which each weight is the p of [`hierarchical_blocks`].
///
/// Every node has a self-loop, so the weight matrix has rank 3.
///
/// # Errors
/// [`SynthError::BadParameter`] if `block_size` is 0 or too large.
pub fn low_rank_blocks(block_size: usize) -> Result<Planted, SynthError> {
    let node_count = total_size(&[block_size; 3])?;
    require_count("the number of edges", (node_count as f64).powi(2) / 2.0, 0)?;
    let weight = |a: usize, b: usize| PAPER_AFFINITIES[a / block_size][b / block_size];
    let edges = (0..node_count).flat_map(|a| (a..node_count).map(move |b| (a, b, weight(a, b))));
    let graph = Graph::from_edges(node_count, edges)?;
    Ok(with_groups(graph, &[block_size; 3], &PAPER_GROUPS))
}

/// The levels are the blocks of `sizes`, and then their groups.
fn with_groups(graph: Graph, sizes: &[usize], group_of: &[usize]) -> Planted {
    let mut levels = merging_runs(sizes, 1);
    levels.push(runs(sizes, |block| group_of[block]));
    Planted { graph, levels }
}

fn sample(
    sizes: &[usize],
    probability: impl Fn(usize, usize) -> f64,
    seed: u64,
) -> Result<Graph, SynthError> {
    let node_count = total_size(sizes)?;
    let next_start = |end: &mut usize, size: &usize| Some(std::mem::replace(end, *end + size));
    let starts: Vec<usize> = sizes.iter().scan(0, next_start).collect();
    let block_pairs = (0..sizes.len()).flat_map(|k| (k..sizes.len()).map(move |l| (k, l)));
    let draws = |(k, l): (usize, usize)| sizes[k] as f64 * sizes[l] as f64 * probability(k, l);
    let expected_edges = block_pairs.clone().map(draws).sum();
    require_count("the number of edges", expected_edges, 0)?;

    let mut random = seeded(seed);
    let mut edges = Vec::new();
    for (k, l) in block_pairs.filter(|&(k, l)| probability(k, l) > 0.0) {
        // The gaps between edges are geometric (Batagelj and Brandes 2005), so non-edges cost nothing.
        let log_miss = (-probability(k, l)).ln_1p();
        let width = sizes[l] as u64;
        let mut cell = 0u64;
        loop {
            let gap = (-random.random::<f64>()).ln_1p() / log_miss;
            cell = cell.saturating_add(gap as u64);
            if cell >= sizes[k] as u64 * width {
                break;
            }
            let a = starts[k] + (cell / width) as usize;
            let b = starts[l] + (cell % width) as usize;
            if a < b {
                edges.push((a, b, 1.0));
            }
            cell += 1;
        }
    }
    Ok(Graph::from_edges(node_count, edges)?)
}
