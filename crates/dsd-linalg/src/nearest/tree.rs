//! A k-d tree whose leaves are large enough to be searched by a matrix product.

use dsd_progress::Progress;

use crate::LinalgError;
use crate::octet::{OCTET, Octet};

const LEAF_SIZE: usize = 512;
/// Points looked at to choose the coordinate to split on.
const SAMPLE: usize = 256;
/// Points screened together.
pub(super) const GROUP: usize = 64;

/// One coordinate of sixteen points.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Singles(pub(super) [f32; 16]);

/// One coordinate of a group.
pub(super) type Slab = [Singles; GROUP / 16];

pub(super) struct Tree {
    pub(super) root: Node,
    pub(super) dims: usize,
    /// The power of two by which all coordinates were multiplied, so that squares stay in range.
    pub(super) scale: f64,
}

pub(super) struct Node {
    /// Opposite corners of the box around the node's points.
    pub(super) low: Vec<Octet>,
    pub(super) high: Vec<Octet>,
    pub(super) lowest_index: usize,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// The coordinate split on, the value at the split, and the sides below and above it.
    Split(usize, f64, Box<[Node; 2]>),
    Leaf(Leaf),
}

pub(super) struct Leaf {
    pub(super) indices: Vec<usize>,
    /// Each point padded with zeros to whole octets.
    points: Vec<Octet>,
    pub(super) center: Vec<Octet>,
    /// Takes offsets from the centre to at most 1, where 32 bits are spent on what tells them apart.
    pub(super) zoom: f64,
    /// For each group: a lower bound on the squared length of each zoomed offset, then its coordinates.
    pub(super) slabs: Vec<Slab>,
}

/// Twice over, the relative error of a 32-bit inner product of rounded factors.
pub(super) fn screening_error(dims: usize) -> f64 {
    (dims + 6) as f64 * f64::from(f32::EPSILON)
}

impl Tree {
    pub(super) fn new(
        points: &[f64],
        dims: usize,
        progress: &Progress,
    ) -> Result<Self, LinalgError> {
        let largest = points
            .iter()
            .fold(0.0, |most: f64, value| most.max(value.abs()));
        let scale = 2f64.powi((300.0 - largest.log2()).clamp(-1000.0, 1000.0) as i32);
        let mut members: Vec<(f64, usize)> =
            (0..points.len() / dims).map(|index| (0.0, index)).collect();
        let root = Source {
            points,
            dims,
            scale,
            progress,
        }
        .build(&mut members)?;
        Ok(Self { root, dims, scale })
    }
}

impl Node {
    pub(super) fn leaves(&self) -> Vec<&Leaf> {
        match &self.content {
            Content::Leaf(leaf) => vec![leaf],
            Content::Split(_, _, sides) => sides.iter().flat_map(Self::leaves).collect(),
        }
    }
}

impl Leaf {
    #[inline(always)]
    pub(super) fn point(&self, member: usize) -> &[Octet] {
        &self.points[member * self.center.len()..][..self.center.len()]
    }
}

struct Source<'a> {
    points: &'a [f64],
    dims: usize,
    scale: f64,
    progress: &'a Progress,
}

impl Source<'_> {
    fn point(&self, index: usize) -> impl Iterator<Item = f64> + '_ {
        self.points[index * self.dims..][..self.dims]
            .iter()
            .map(|value| value * self.scale)
    }

    /// `members` are indices, each with room for a sorting key.
    fn build(&self, members: &mut [(f64, usize)]) -> Result<Node, LinalgError> {
        self.progress.check()?;
        if members.len() <= LEAF_SIZE {
            return Ok(self.leaf(members.iter().map(|&(_, index)| index).collect()));
        }
        let axis = self.widest_axis(members);
        for (key, index) in members.iter_mut() {
            *key = self.points[*index * self.dims + axis] * self.scale;
        }
        let middle = members.len().div_ceil(LEAF_SIZE) / 2 * LEAF_SIZE;
        // Equal points are parted by index, so that a search for the lowest can skip most of them.
        members.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let value = members[middle].0;
        let (below, above) = members.split_at_mut(middle);
        let (below, above) = rayon::join(|| self.build(below), || self.build(above));
        let (below, above) = (below?, above?);
        Ok(Node {
            low: below
                .low
                .iter()
                .zip(&above.low)
                .map(|(a, &b)| a.zip(b, f64::min))
                .collect(),
            high: below
                .high
                .iter()
                .zip(&above.high)
                .map(|(a, &b)| a.zip(b, f64::max))
                .collect(),
            lowest_index: below.lowest_index.min(above.lowest_index),
            content: Content::Split(axis, value, Box::new([below, above])),
        })
    }

    /// The coordinate in which the points of a sample differ most.
    fn widest_axis(&self, members: &[(f64, usize)]) -> usize {
        let sample = members.iter().step_by(members.len() / SAMPLE);
        let mut spreads = vec![0.0; self.dims];
        for (a, b) in sample.clone().zip(sample.cycle().skip(SAMPLE / 2)) {
            for (spread, (a, b)) in spreads.iter_mut().zip(self.point(a.1).zip(self.point(b.1))) {
                *spread += (a - b).abs();
            }
        }
        (0..self.dims).fold(0, |best, axis| {
            if spreads[axis] > spreads[best] {
                axis
            } else {
                best
            }
        })
    }

    fn leaf(&self, mut indices: Vec<usize>) -> Node {
        indices.sort_unstable();
        let (dims, stride) = (self.dims, self.dims.div_ceil(OCTET));
        let mut points = vec![Octet::ZERO; indices.len() * stride];
        for (point, &index) in points.chunks_mut(stride).zip(&indices) {
            self.point(index)
                .enumerate()
                .for_each(|(axis, value)| point[axis / OCTET].0[axis % OCTET] = value);
        }
        let fold = |combine: fn(Octet, Octet) -> Octet| -> Vec<Octet> {
            let along = |part| {
                points[part..]
                    .iter()
                    .step_by(stride)
                    .copied()
                    .reduce(combine)
            };
            (0..stride).filter_map(along).collect()
        };
        let (low, high) = (
            fold(|a, b| a.zip(b, f64::min)),
            fold(|a, b| a.zip(b, f64::max)),
        );
        let center: Vec<Octet> = fold(|a, b| a + b)
            .iter()
            .map(|&sum| sum * (indices.len() as f64).recip())
            .collect();
        let reach = (0..stride).flat_map(|part| {
            (high[part] - center[part])
                .zip(center[part] - low[part], f64::max)
                .0
        });
        let zoom = reach.fold(1e-100, f64::max).recip();

        let mut slabs =
            vec![[Singles([0.0; 16]); GROUP / 16]; indices.len().div_ceil(GROUP) * (dims + 1)];
        slabs
            .iter_mut()
            .step_by(dims + 1)
            .for_each(|lengths| lengths.fill(Singles([f32::MAX; 16])));
        for (member, point) in points.chunks(stride).enumerate() {
            let group = &mut slabs[member / GROUP * (dims + 1)..][..dims + 1];
            let (part, lane) = (member % GROUP / 16, member % 16);
            let offsets = point
                .iter()
                .zip(&center)
                .flat_map(|(&point, &center)| ((point - center) * zoom).0);
            let mut square = 0.0;
            for (slab, offset) in group[1..].iter_mut().zip(offsets) {
                slab[part].0[lane] = offset as f32;
                square += offset * offset;
            }
            group[0][part].0[lane] = (square * (1.0 - 2.0 * screening_error(dims))) as f32;
        }
        let lowest_index = indices[0];
        Node {
            low,
            high,
            lowest_index,
            content: Content::Leaf(Leaf {
                indices,
                points,
                center,
                zoom,
                slabs,
            }),
        }
    }
}
