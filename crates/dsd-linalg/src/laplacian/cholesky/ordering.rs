//! The elimination order of a sparse Cholesky factor, and the shape that follows from it.

use std::cmp::Reverse;
use std::ops::Range;

use faer::Side;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams, amd};
use faer::sparse::{FaerError, SymbolicSparseColMat};

use crate::LinalgError;
use crate::indices::argmax;
use crate::laplacian::edges::Edges;
use crate::laplacian::system::LaplacianSystem;

/// Supernodes of up to this many columns merge if under this share of the result is zeros. The shares
/// are lower than usual, since the solves read every stored zero many times.
const RELAXATION: [(usize, f64); 4] = [(4, 0.6), (16, 0.25), (48, 0.1), (usize::MAX, 0.03)];

/// A branch holds at most this fraction of the work of a solve.
const BRANCHES: usize = 8;
/// Less work than this is not worth a thread.
const SMALLEST_BRANCH: usize = 1 << 13;

/// An approximate minimum degree order for a [`LaplacianSystem`], with what its factor would cost.
#[derive(Clone, Debug, PartialEq)]
pub struct CholeskyPlan {
    /// The node eliminated at each step.
    pub(crate) order: Vec<u32>,
    entries: f64,
    flops: f64,
}

impl CholeskyPlan {
    /// Finds the order. That takes about linear time where the fill is small, but far longer on a big
    /// expander, so look at [`LaplacianSystem::separator_size`] first.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] if the matrix has too many entries to index with 31 bits.
    pub fn new(system: &LaplacianSystem) -> Result<Self, LinalgError> {
        Self::of(&system.edges)
    }

    /// About how many numbers the factor will hold.
    pub fn entries(&self) -> f64 {
        self.entries
    }

    /// About how many floating-point operations the factorisation will take.
    pub fn flops(&self) -> f64 {
        self.flops
    }

    pub(in crate::laplacian) fn of(edges: &Edges) -> Result<Self, LinalgError> {
        let n = edges.node_count();
        let pattern = pattern(edges)?;
        let (mut order, mut position) = (vec![0u32; n], vec![0u32; n]);
        let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(n, edges.edge_count() + n));
        let stack = MemStack::new(&mut scratch);
        let (pattern, control) = (pattern.as_ref(), Default::default());
        let count =
            amd::order(&mut order, &mut position, pattern, control, stack).map_err(too_large)?;
        // The last node is held at 0. Rounding errors drain into it, so it must be well connected.
        order[position[argmax(&edges.degrees)] as usize..].rotate_left(1);
        Ok(Self {
            order,
            entries: count.n_div + n as f64,
            flops: 2.0 * count.n_mult_subs_ldl,
        })
    }
}

/// Some supernodes, and the items that belong to them.
pub(super) type Part<'a, T> = (Range<usize>, &'a mut [T]);

/// Runs of columns of the factor that share their rows (supernodes), each stored as a dense block.
#[derive(Clone, Debug)]
pub(super) struct Supernodes {
    /// The step at which each node is eliminated.
    pub(super) position: Vec<u32>,
    /// The node eliminated at each step.
    pub(super) order: Vec<u32>,
    /// Runs of supernodes that make up whole subtrees, and so do not depend on each other.
    pub(super) branches: Vec<Range<usize>>,
    /// The supernodes above the branches, which come last.
    pub(super) trunk: Range<usize>,
    /// Where each block starts among the factor's values.
    pub(super) value_starts: Vec<usize>,
    pub(super) column_starts: Vec<u32>,
    row_starts: Vec<usize>,
    rows: Vec<u32>,
}

impl Supernodes {
    pub(super) fn new(edges: &Edges, order: &[u32]) -> Result<Self, LinalgError> {
        let n = order.len();
        let mut position = vec![0; n];
        for (step, &node) in order.iter().enumerate() {
            position[node as usize] = step as u32;
        }
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold(-1.0),
            supernodal_params: SymbolicSupernodalParams {
                relax: Some(&RELAXATION),
            },
            ..Default::default()
        };
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(order, &position, n));
        let pattern = pattern(edges)?;
        let symbolic =
            factorize_symbolic_cholesky(pattern.as_ref(), Side::Lower, ordering, parameters)
                .map_err(too_large)?;
        let SymbolicCholeskyRaw::Supernodal(shape) = symbolic.raw() else {
            unreachable!("a negative threshold forces supernodes")
        };
        Ok(Self::by_branch(shape, order, position))
    }

    /// Renumbers the steps so that each branch is contiguous. Ancestors keep their relative order.
    fn by_branch(
        shape: &SymbolicSupernodalCholesky<u32>,
        order: &[u32],
        mut position: Vec<u32>,
    ) -> Self {
        let owners = assign_branches(shape);
        let mut sequence: Vec<usize> = (0..owners.len()).collect();
        sequence.sort_by_key(|&supernode| Reverse(owners[supernode]));
        let (mut new_order, mut column_starts) = (Vec::with_capacity(order.len()), vec![0]);
        let mut new_steps = vec![0; order.len()];
        for &supernode in &sequence {
            for step in shape.supernode_begin()[supernode] as usize
                ..shape.supernode_end()[supernode] as usize
            {
                new_steps[step] = new_order.len() as u32;
                new_order.push(order[step]);
            }
            column_starts.push(new_order.len() as u32);
        }
        position
            .iter_mut()
            .for_each(|step| *step = new_steps[*step as usize]);
        let (mut row_starts, mut rows, mut value_starts) = (vec![0], Vec::new(), vec![0]);
        for (index, &supernode) in sequence.iter().enumerate() {
            let pattern = shape.supernode(supernode).pattern();
            rows.extend(pattern.iter().map(|&step| new_steps[step as usize]));
            row_starts.push(rows.len());
            let width = (column_starts[index + 1] - column_starts[index]) as usize;
            value_starts.push(value_starts[index] + width * (width + pattern.len()));
        }
        let (mut branches, mut start) = (Vec::new(), 0);
        for run in sequence.chunk_by(|&a, &b| owners[a] == owners[b]) {
            branches.push(start..start + run.len());
            start += run.len();
        }
        let trunk = branches.pop().unwrap_or_default();
        Self {
            position,
            order: new_order,
            branches,
            trunk,
            value_starts,
            column_starts,
            row_starts,
            rows,
        }
    }

    /// Cuts `items` into each branch's part and the trunk's, given where a supernode's items start.
    pub(super) fn split<'a, T>(
        &self,
        mut items: &'a mut [T],
        start: impl Fn(usize) -> usize,
    ) -> (Vec<Part<'a, T>>, &'a mut [T]) {
        let mut parts = Vec::new();
        for branch in &self.branches {
            let part;
            (part, items) = items.split_at_mut(start(branch.end) - start(branch.start));
            parts.push((branch.clone(), part));
        }
        (parts, items)
    }

    pub(super) fn count(&self) -> usize {
        self.column_starts.len() - 1
    }

    #[inline(always)]
    pub(super) fn columns(&self, supernode: usize) -> Range<usize> {
        self.column_starts[supernode] as usize..self.column_starts[supernode + 1] as usize
    }

    /// The rows below the supernode's own columns, ascending.
    #[inline(always)]
    pub(super) fn rows(&self, supernode: usize) -> &[u32] {
        &self.rows[self.row_starts[supernode]..self.row_starts[supernode + 1]]
    }

    #[inline(always)]
    pub(super) fn height(&self, supernode: usize) -> usize {
        self.columns(supernode).len() + self.rows(supernode).len()
    }

    #[inline(always)]
    pub(super) fn values(&self, supernode: usize) -> Range<usize> {
        self.value_starts[supernode]..self.value_starts[supernode + 1]
    }

    pub(super) fn parent(&self, supernode: usize) -> Option<usize> {
        parent_of(self.rows(supernode), &self.column_starts)
    }
}

/// A supernode's parent in the elimination tree is the one whose columns include its first row.
fn parent_of(rows: &[u32], column_starts: &[u32]) -> Option<usize> {
    let first = *rows.first()?;
    Some(column_starts.partition_point(|&start| start <= first) - 1)
}

/// The branch of each supernode, counted from 1, or 0 for the trunk.
fn assign_branches(shape: &SymbolicSupernodalCholesky<u32>) -> Vec<usize> {
    let (starts, ends) = (shape.supernode_begin(), shape.supernode_end());
    let mut work = vec![0; shape.n_supernodes()];
    let mut parents = Vec::with_capacity(work.len());
    for supernode in 0..work.len() {
        let width = (ends[supernode] - starts[supernode]) as usize;
        let rows = shape.supernode(supernode).pattern();
        work[supernode] += (width + 4) * (width + rows.len());
        let parent = parent_of(rows, starts);
        if let Some(parent) = parent {
            work[parent] += work[supernode];
        }
        parents.push(parent);
    }
    let limit = (work[work.len() - 1] / BRANCHES).max(SMALLEST_BRANCH);
    let mut owners = vec![0; work.len()];
    let (mut branch, mut load) = (0, limit);
    for (supernode, parent) in parents.iter().enumerate().rev() {
        match *parent {
            Some(parent) if work[parent] <= limit => owners[supernode] = owners[parent],
            Some(_) if work[supernode] <= limit => {
                if load + work[supernode] > limit {
                    (branch, load) = (branch + 1, 0);
                }
                load += work[supernode];
                owners[supernode] = branch;
            }
            _ => {}
        }
    }
    owners
}

/// The lower triangle with its diagonal, by columns.
fn pattern(edges: &Edges) -> Result<SymbolicSparseColMat<u32>, LinalgError> {
    let n = edges.node_count();
    if 3 * edges.work() > i32::MAX as usize {
        return Err(too_large(FaerError::IndexOverflow));
    }
    let (mut offsets, mut rows) = (vec![0], Vec::with_capacity(edges.edge_count() + n));
    for node in 0..n {
        rows.push(node as u32);
        rows.extend(edges.upper.entries(node).map(|(other, _)| other as u32));
        offsets.push(rows.len() as u32);
    }
    Ok(SymbolicSparseColMat::new_checked(n, n, offsets, None, rows))
}

fn too_large(_: FaerError) -> LinalgError {
    LinalgError::InvalidInput(
        "the sparse Cholesky factor is too large to hold: use multigrid".to_owned(),
    )
}
