//! Multifrontal Cholesky factorisation of a Laplacian, without subtraction.
//!
//! What is left of a Laplacian after eliminating a node is a Laplacian again. So only edge weights are
//! stored, they only grow, and each pivot is the sum of its column (Grassmann, Taksar and Heyman).
//! Every entry keeps its relative accuracy, and no spread of weights can produce a bad pivot.

mod ordering;
mod substitution;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use dsd_progress::{Cancelled, Progress};
use faer::{MatMut, MatRef};
pub use ordering::CholeskyPlan;
use ordering::Supernodes;
use rayon::prelude::*;

use super::edges::Edges;

use crate::LinalgError;
use crate::kernels::{Product, on_widest_path};
use crate::memory::zeroed;

/// Up to this many columns, plain loops beat a call to the matrix product.
const NARROW: usize = 8;

/// `L = G G^T`. A column holds `1 / G_kk` on the diagonal (0 for the last) and `-G_ik` below it.
#[derive(Clone, Debug)]
pub(super) struct Factor {
    shape: Supernodes,
    values: Vec<f64>,
}

impl Factor {
    pub(super) fn new(
        edges: &Edges,
        plan: &CholeskyPlan,
        progress: &Progress,
    ) -> Result<Self, LinalgError> {
        let shape = Supernodes::new(edges, &plan.order)?;
        let count = shape.count();
        let mut values = zeroed::<f64>(shape.value_starts[count])?;
        let stage = progress.stage("factorising", values.len());
        let mut children = vec![Vec::new(); count];
        for child in 0..count {
            if let Some(parent) = shape.parent(child) {
                children[parent].push(child);
            }
        }
        let updates = (0..count).map(|_| Mutex::default()).collect();
        let fronts = Fronts {
            edges,
            shape: &shape,
            children,
            updates,
        };
        let run = |(supernodes, mut blocks): (Range<usize>, &mut [f64])| -> Result<(), Cancelled> {
            let mut unreported = 0;
            for supernode in supernodes {
                let block;
                (block, blocks) = blocks.split_at_mut(shape.values(supernode).len());
                fronts.eliminate(supernode, block);
                unreported += block.len();
                if unreported > 1 << 16 {
                    stage.advance(std::mem::take(&mut unreported))?;
                }
            }
            stage.advance(unreported)
        };
        let (branches, trunk) = shape.split(&mut values, |supernode| shape.value_starts[supernode]);
        branches.into_par_iter().with_max_len(1).try_for_each(run)?;
        run((shape.trunk.clone(), trunk))?;
        Ok(Self { shape, values })
    }
}

struct Fronts<'a> {
    edges: &'a Edges,
    shape: &'a Supernodes,
    children: Vec<Vec<usize>>,
    /// The edges that a supernode's elimination adds among its rows, until its parent takes them.
    updates: Vec<Mutex<Vec<f64>>>,
}

impl Fronts<'_> {
    fn swap_update(&self, supernode: usize, update: Vec<f64>) -> Vec<f64> {
        let mut slot = self.updates[supernode]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut slot, update)
    }

    fn eliminate(&self, supernode: usize, block: &mut [f64]) {
        let (columns, rows) = (self.shape.columns(supernode), self.shape.rows(supernode));
        let (width, below, height) = (columns.len(), rows.len(), self.shape.height(supernode));
        let local = |step: u32| match step as usize {
            own if own < columns.end => own - columns.start,
            _ => width + rows.partition_point(|&row| row < step),
        };
        for (step, column) in columns.clone().zip(block.chunks_exact_mut(height)) {
            let node = self.shape.order[step] as usize;
            self.edges.row(node).for_each(|(other, weight)| {
                let later = self.shape.position[other];
                if later as usize > step {
                    column[local(later)] = weight;
                }
            });
        }

        let mut update = vec![0.0; below * below];
        let mut places = Vec::new();
        for &child in &self.children[supernode] {
            places.clear();
            places.extend(self.shape.rows(child).iter().map(|&row| local(row)));
            let inherited = self.swap_update(child, Vec::new());
            for (index, source) in inherited.chunks_exact(places.len()).enumerate() {
                let (target, shift) = match places[index] {
                    own if own < width => (&mut block[own * height..][..height], 0),
                    later => (&mut update[(later - width) * below..][..below], width),
                };
                for (place, weight) in places[index + 1..].iter().zip(&source[index + 1..]) {
                    target[place - shift] += weight;
                }
            }
        }

        factor_columns(block, height, 0);
        add_outer_product(&mut update, block, height, width);
        self.swap_update(supernode, update);
    }
}

/// Factors the columns in `block`, whose first has its diagonal in row `first`.
fn factor_columns(block: &mut [f64], height: usize, first: usize) {
    let width = block.len() / height;
    if width > NARROW {
        let (left, right) = block.split_at_mut(width / 2 * height);
        factor_columns(left, height, first);
        let (middle, rest) = (first + width / 2, width - width / 2);
        let done = MatRef::from_column_major_slice(left, height, width / 2).get(middle.., ..);
        let target = MatMut::from_column_major_slice_mut(right, height, rest).get_mut(middle.., ..);
        Product::new(done, done.get(..rest, ..).transpose()).add_to(target);
        return factor_columns(right, height, middle);
    }
    on_widest_path!({
        for index in 0..width {
            let (done, column) = block.split_at_mut(index * height);
            let diagonal = first + index;
            let weights = &mut column[diagonal + 1..height];
            add_columns(weights, done, height, diagonal);
            let pivot: f64 = weights.iter().sum();
            let scale = if pivot > 0.0 {
                pivot.sqrt().recip()
            } else {
                0.0
            };
            for weight in weights {
                *weight *= scale;
            }
            column[diagonal] = scale;
        }
    });
}

/// Adds to the lower triangle of `update` the outer product of the rows of `block` from `width` on.
fn add_outer_product(update: &mut [f64], block: &[f64], height: usize, width: usize) {
    let below = height - width;
    if width * below > 128 && width > 2 {
        let tail = MatRef::from_column_major_slice(block, height, width).get(width.., ..);
        let target = MatMut::from_column_major_slice_mut(update, below, below);
        return Product::gram(tail.transpose()).add_to(target);
    }
    on_widest_path!({
        for index in 0..below {
            let target = &mut update[index * below..][index + 1..below];
            add_columns(target, block, height, width + index);
        }
    });
}

/// Adds to `target` each column's part below `row`, times its entry in `row`.
#[inline(always)]
fn add_columns(target: &mut [f64], columns: &[f64], height: usize, row: usize) {
    for column in columns.chunks_exact(height) {
        let factor = column[row];
        for (sum, entry) in target.iter_mut().zip(&column[row + 1..]) {
            *sum += factor * entry;
        }
    }
}
