//! l1 distances from 16-bit copies of the points, with a proven bound on the error.
//!
//! A coordinate is split into a part clamped to its usual range, which is rounded to 16 bits, and the
//! excess, which is rare and kept whole. Clamping is monotone, so the l1 distance is the sum of those of the
//! two parts.

use faer::MatRef;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::quantized_tile::{GROUP, Pairs, tile};
use super::{F64x16, VectorPath, load, multiply_add, vectorized};
use crate::LinalgError;
use crate::memory::zeroed;

/// Coordinates that share one step size. Their sums fit in 32 bits.
const BAND: usize = 512;
/// Points looked at to find the usual range of each coordinate.
const SAMPLE: usize = 256;
const LEVELS: f64 = i16::MAX as f64;
const BLOCK: usize = QuantizedPoints::BLOCK;

/// Points in a quarter of their size, for screening l1 distances several times as fast.
#[derive(Debug)]
pub struct QuantizedPoints {
    blocks: Vec<Block>,
    steps: Vec<f64>,
    /// Pairs of coordinates in a point.
    depth: usize,
}

#[derive(Debug)]
struct Block {
    /// Group by group.
    pairs: Vec<Pairs>,
    /// By coordinate: the coordinate, the point and the excess.
    excesses: Vec<(u32, u32, f64)>,
    /// For each point, the sum of its rounded values and of the sizes of its excesses.
    totals: Vec<f64>,
    errors: Vec<f64>,
}

/// The coordinates sorted by their usual range, with its centre.
struct Scales {
    coordinates: Vec<(usize, f64)>,
    steps: Vec<f64>,
}

impl QuantizedPoints {
    /// Points are handled in consecutive blocks of this many.
    pub const BLOCK: usize = 192;

    /// Rounds the columns of `points`, which are finite, on all threads.
    ///
    /// # Errors
    /// [`LinalgError::OutOfMemory`].
    pub fn new(points: &DMatrix<f64>) -> Result<Self, LinalgError> {
        let dims = points.nrows();
        let scales = Scales::new(points);
        let chunks = points.as_slice().par_chunks((BLOCK * dims).max(1));
        let blocks = chunks
            .map(|points| Block::new(points, &scales))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            blocks,
            steps: scales.steps,
            depth: dims.div_ceil(2),
        })
    }

    /// For each point of `block`, its share of the error: an estimate is within the sum of its two points'
    /// shares of the true distance.
    pub fn errors(&self, block: usize) -> &[f64] {
        &self.blocks[block].errors
    }

    /// Estimates the distances between two blocks, as a column-major table with a row for each point of `a`.
    ///
    /// # Panics
    /// If there is no such block, or the table has another size.
    pub fn estimate(&self, path: VectorPath, a: usize, b: usize, table: &mut [f64]) {
        let (a, b) = (&self.blocks[a], &self.blocks[b]);
        let (rows, columns) = (a.totals.len(), b.totals.len());
        assert_eq!(table.len(), rows * columns, "one entry for each pair");
        let mut shared = vec![[0.0; BLOCK]; columns.next_multiple_of(GROUP)];
        add_minima(path, path, self, a, b, &mut shared);
        add_shared_excess(a, b, &mut shared);
        for ((column, shared), b_total) in table.chunks_mut(rows).zip(&shared).zip(&b.totals) {
            for ((entry, shared), a_total) in column.iter_mut().zip(shared).zip(&a.totals) {
                *entry = a_total + b_total - 2.0 * shared;
            }
        }
    }
}

vectorized! {
    fn add_minima<WIDTH>(tile_path: VectorPath, points: &QuantizedPoints, a: &Block, b: &Block, shared: &mut [[f64; BLOCK]]) {
        let depth = points.depth;
        for (band, &step) in points.steps.iter().enumerate() {
            let span = band * BAND / 2..depth.min((band + 1) * BAND / 2);
            for (row, twins) in a.pairs.chunks(2 * depth).enumerate() {
                let a = [&twins[span.clone()], &twins[depth..][span.clone()]];
                for (b, shared) in b.pairs.chunks(depth).zip(shared.chunks_mut(GROUP)) {
                    for (half, sums) in tile(tile_path, a, &b[span.clone()], depth).iter().enumerate() {
                        for (shared, sums) in shared.iter_mut().zip(sums) {
                            // Opaque, or the optimiser vectorises across this loop with gathers.
                            let sums = std::hint::black_box(sums);
                            for (entry, &sum) in shared[(2 * row + half) * GROUP..][..GROUP].iter_mut().zip(sums) {
                                *entry = multiply_add::<WIDTH>(step, f64::from(sum), *entry);
                            }
                        }
                    }
                }
            }
        }
    }
}

fn add_shared_excess(a: &Block, b: &Block, shared: &mut [[f64; BLOCK]]) {
    let mut rest = b.excesses.as_slice();
    for &(coordinate, row, x) in &a.excesses {
        rest = &rest[rest.iter().take_while(|e| e.0 < coordinate).count()..];
        for &(_, column, y) in rest.iter().take_while(|e| e.0 == coordinate) {
            if (x > 0.0) == (y > 0.0) {
                shared[column as usize][row as usize] += x.abs().min(y.abs());
            }
        }
    }
}

impl Scales {
    fn new(points: &DMatrix<f64>) -> Self {
        let (dims, count) = points.shape();
        // The two least and the two greatest of each coordinate; the extremes are taken for outliers.
        let mut extremes = vec![[1.0, 1.0, -1.0, -1.0].map(|sign| sign * f64::INFINITY); dims];
        let sample = SAMPLE.min(count);
        for point in (0..sample).map(|index| points.column(index * count / sample)) {
            for ([least, low, high, greatest], &value) in extremes.iter_mut().zip(point.as_slice())
            {
                (*least, *low) = (least.min(value), low.min(least.max(value)));
                (*greatest, *high) = (greatest.max(value), high.max(greatest.min(value)));
            }
        }
        let usual = |[least, low, high, greatest]: [f64; 4]| {
            if sample > 3 {
                (low, high)
            } else {
                (least, greatest)
            }
        };
        let mut ranges: Vec<_> = extremes.into_iter().map(usual).enumerate().collect();
        ranges.sort_by(|(_, a), (_, b)| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
        // Twice the sampled range fits, which makes excesses rarer still.
        let step = |band: &[(usize, (f64, f64))]| {
            band.last()
                .map_or(0.0, |(_, (low, high))| (high - low) / LEVELS)
        };
        let steps = ranges
            .chunks(BAND)
            .map(|band| step(band).max(f64::MIN_POSITIVE))
            .collect();
        let coordinates = ranges
            .iter()
            .map(|&(coordinate, (low, high))| (coordinate, low.midpoint(high)))
            .collect();
        Self { coordinates, steps }
    }
}

impl Block {
    fn new(points: &[f64], scales: &Scales) -> Result<Self, LinalgError> {
        let dims = scales.coordinates.len();
        let (count, depth) = (points.len() / dims, dims.div_ceil(2));
        let pairs = zeroed(count.next_multiple_of(2 * GROUP) / GROUP * depth)?;
        let mut block = Self {
            pairs,
            excesses: Vec::new(),
            totals: Vec::new(),
            errors: Vec::new(),
        };
        let (path, mut panel) = (VectorPath::default(), vec![F64x16::ZERO; dims]);
        for (group, points) in points.chunks(GROUP * dims).enumerate() {
            let members = points.len() / dims;
            let columns = MatRef::from_column_major_slice(points, dims, members);
            load(&mut panel, columns);
            round_group(path, &panel, scales, group, members, &mut block);
        }
        block.excesses.sort_by_key(|&(slot, ..)| slot);
        Ok(block)
    }
}

vectorized! {
    /// Adds the first `members` lanes of `panel` to `block`.
    fn round_group<WIDTH>(panel: &[F64x16], scales: &Scales, group: usize, members: usize, block: &mut Block) {
        // Adding this leaves the nearest integer in the low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let depth = panel.len().div_ceil(2);
        let (mut totals, mut errors) = ([0.0; GROUP], [0.0; GROUP]);
        // Covers the rounding of the sums themselves.
        let rounding = panel.len() as f64 * f64::EPSILON;
        for (slot, &(coordinate, center)) in scales.coordinates.iter().enumerate() {
            let step = scales.steps[slot / BAND];
            let (limit, per_step) = (LEVELS * step, step.recip());
            let (mut levels, mut excesses, row) = ([0; GROUP], [0.0; GROUP], panel[coordinate].0);
            for lane in 0..GROUP {
                let value = row[lane] - center;
                let clamped = value.max(-limit).min(limit);
                let shifted = clamped * per_step + ROUNDER;
                let rounded = step * (shifted - ROUNDER);
                (levels[lane], excesses[lane]) = (shifted.to_bits() as i16, value - clamped);
                totals[lane] += rounded + excesses[lane].abs();
                errors[lane] += (clamped - rounded).abs() + rounding * (value.abs() + center.abs() + step);
            }
            let pairs = &mut block.pairs[group * depth + slot / 2].0;
            pairs.iter_mut().zip(levels).for_each(|(pair, level)| pair[slot % 2] = level);
            if excesses.iter().fold(false, |any, &excess| any | (excess != 0.0)) {
                for (lane, &excess) in excesses[..members].iter().enumerate().filter(|(_, excess)| **excess != 0.0) {
                    block.excesses.push((slot as u32, (group * GROUP + lane) as u32, excess));
                }
            }
        }
        block.totals.extend(&totals[..members]);
        block.errors.extend(&errors[..members]);
    }
}
