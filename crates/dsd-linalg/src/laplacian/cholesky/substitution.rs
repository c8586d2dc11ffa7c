//! Forward and back substitution with a sparse factor, on eight right-hand sides in one pass.

use std::ops::Range;

use rayon::prelude::*;

use super::Factor;
use super::ordering::Part;
use crate::kernels::{F64x8, LANES_8, block_loop_vectorization, on_widest_path, prefetch};

/// Columns taken together, so that each row of the panel is loaded once for all of them.
const GROUP: usize = 4;
/// How many values ahead the back substitution asks for.
const LOOKAHEAD: usize = 1024;
/// Rows that one thread permutes at a time.
const RUN: usize = 1 << 14;

impl Factor {
    /// Sets `x` to the solution of `L x = rhs` that is 0 at the node eliminated last.
    pub(crate) fn solve(&self, rhs: &[F64x8], x: &mut [F64x8], scratch: &mut [F64x8]) {
        let shape = &self.shape;
        permute(rhs, &shape.order, scratch);
        let (mut branches, trunk) =
            shape.split(scratch, |supernode| shape.column_starts[supernode] as usize);
        // Branches add to the same rows of the trunk, so each needs its own copy if they run at once.
        let threaded = trunk.len() * branches.len() <= rhs.len() && rhs.len() > RUN / 4;
        if threaded {
            let added = |(supernodes, own): &mut Part<F64x8>| {
                let mut added = vec![F64x8::ZERO; trunk.len()];
                self.forward(supernodes.clone(), own, &mut added);
                added
            };
            let runs = branches.par_iter_mut().with_max_len(1);
            for added in runs.map(added).collect::<Vec<_>>() {
                trunk.iter_mut().zip(added).for_each(|(sum, x)| *sum += x);
            }
        } else {
            branches
                .iter_mut()
                .for_each(|(supernodes, own)| self.forward(supernodes.clone(), own, trunk));
        }
        self.forward(shape.trunk.clone(), trunk, &mut []);
        self.backward(shape.trunk.clone(), trunk, &[]);
        let finish = |(supernodes, own): Part<F64x8>| self.backward(supernodes, own, trunk);
        if threaded {
            branches.into_par_iter().with_max_len(1).for_each(finish);
        } else {
            branches.into_iter().for_each(finish);
        }
        permute(scratch, &shape.position, x);
    }

    /// `own` has the rows of these supernodes' columns, and `trunk` the last rows of all.
    fn forward(&self, supernodes: Range<usize>, own: &mut [F64x8], trunk: &mut [F64x8]) {
        let shape = &self.shape;
        let offset = shape.columns(supernodes.start).start;
        let trunk_offset = shape.order.len() - trunk.len();
        let mut buffer = Vec::new();
        on_widest_path!({
            for supernode in supernodes {
                let block = &self.values[shape.values(supernode)];
                let columns = shape.columns(supernode);
                let front = self.gather(supernode, offset, own, trunk, &mut buffer);
                for first in (0..columns.len()).step_by(GROUP) {
                    match columns.len() - first {
                        1 => forward::<1>(block, first, front),
                        2 => forward::<2>(block, first, front),
                        3 => forward::<3>(block, first, front),
                        _ => forward::<GROUP>(block, first, front),
                    }
                }
                let (solved, below) = front.split_at(columns.len());
                copy(solved, &mut own[columns.start - offset..]);
                for (&row, &value) in shape.rows(supernode).iter().zip(below) {
                    match own.get_mut(row as usize - offset) {
                        Some(entry) => *entry = value,
                        None => trunk[row as usize - trunk_offset] = value,
                    }
                }
            }
        });
    }

    fn backward(&self, supernodes: Range<usize>, own: &mut [F64x8], trunk: &[F64x8]) {
        let shape = &self.shape;
        let offset = shape.columns(supernodes.start).start;
        let mut buffer = Vec::new();
        on_widest_path!({
            let mut fetched = shape.value_starts[supernodes.end];
            for supernode in supernodes.rev() {
                let block = &self.values[shape.values(supernode)];
                let columns = shape.columns(supernode);
                let front = self.gather(supernode, offset, own, trunk, &mut buffer);
                for group in (0..columns.len().div_ceil(GROUP)).rev() {
                    let first = group * GROUP;
                    // Groups are read in descending order, which defeats the hardware prefetcher.
                    let needed = shape.value_starts[supernode] + first * front.len();
                    while fetched + LOOKAHEAD > needed && fetched >= LANES_8 {
                        fetched -= LANES_8;
                        prefetch(&self.values, fetched);
                    }
                    match columns.len() - first {
                        1 => backward::<1>(block, first, front),
                        2 => backward::<2>(block, first, front),
                        3 => backward::<3>(block, first, front),
                        _ => backward::<GROUP>(block, first, front),
                    }
                }
                copy(&front[..columns.len()], &mut own[columns.start - offset..]);
            }
        });
    }

    /// Copies the rows that a supernode touches into `buffer`. `own` starts at row `offset`.
    #[inline(always)]
    fn gather<'a>(
        &self,
        supernode: usize,
        offset: usize,
        own: &[F64x8],
        trunk: &[F64x8],
        buffer: &'a mut Vec<F64x8>,
    ) -> &'a mut [F64x8] {
        let (columns, height) = (self.shape.columns(supernode), self.shape.height(supernode));
        let trunk_offset = self.shape.order.len() - trunk.len();
        if buffer.len() < height {
            buffer.resize(height, F64x8::ZERO);
        }
        let (top, below) = buffer.split_at_mut(columns.len());
        copy(&own[columns.start - offset..], top);
        for (value, &row) in below.iter_mut().zip(self.shape.rows(supernode)) {
            *value = match own.get(row as usize - offset) {
                Some(&entry) => entry,
                None => trunk[row as usize - trunk_offset],
            };
        }
        &mut buffer[..height]
    }
}

fn permute(source: &[F64x8], indices: &[u32], target: &mut [F64x8]) {
    let runs = target.par_chunks_mut(RUN).zip(indices.par_chunks(RUN));
    runs.for_each(|(target, indices)| {
        on_widest_path!({
            for (entry, &index) in target.iter_mut().zip(indices) {
                *entry = source[index as usize];
            }
        });
    });
}

/// Most supernodes have a few columns, for which a call to `memcpy` would cost more than the copy.
#[inline(always)]
fn copy(source: &[F64x8], target: &mut [F64x8]) {
    for (entry, &value) in target.iter_mut().zip(source) {
        block_loop_vectorization();
        *entry = value;
    }
}

/// Columns `first..first + N` of a block, from row `first` down.
#[inline(always)]
fn columns<const N: usize>(block: &[f64], first: usize, height: usize) -> [&[f64]; N] {
    let mut columns = [block; N];
    for (index, column) in columns.iter_mut().enumerate() {
        *column = &block[(first + index) * height + first..][..height - first];
    }
    columns
}

#[inline(always)]
fn forward<const N: usize>(block: &[f64], first: usize, front: &mut [F64x8]) {
    let columns = columns::<N>(block, first, front.len());
    let front = &mut front[first..];
    let mut solved = [F64x8::ZERO; N];
    for row in 0..N {
        let mut sum = front[row];
        for earlier in 0..row {
            sum += solved[earlier] * columns[earlier][row];
        }
        solved[row] = sum * columns[row][row];
        front[row] = solved[row];
    }
    for row in N..front.len() {
        let mut sum = front[row];
        for index in 0..N {
            sum += solved[index] * columns[index][row];
        }
        front[row] = sum;
    }
}

#[inline(always)]
fn backward<const N: usize>(block: &[f64], first: usize, front: &mut [F64x8]) {
    let columns = columns::<N>(block, first, front.len());
    let front = &mut front[first..];
    let mut sums = [F64x8::ZERO; N];
    for row in N..front.len() {
        let value = front[row];
        for index in 0..N {
            sums[index] += value * columns[index][row];
        }
    }
    for row in (0..N).rev() {
        front[row] = (front[row] + sums[row]) * columns[row][row];
        for earlier in 0..row {
            sums[earlier] += front[row] * columns[earlier][row];
        }
    }
}
