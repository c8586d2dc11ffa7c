use std::ops::Range;
use std::sync::Arc;

use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::VectorPath;
use dsd_linalg::dense::zeros;
use dsd_linalg::kernels::{dot, inner_products, l1_distance, squared_distance, sums_of_minima};
use dsd_progress::Progress;
use rayon::prelude::*;

use crate::extended::{Nest, length};
use crate::neighbors::{from_blocks, from_tree, screened, suits_tree};
use crate::stripes::stripes;
use crate::{Distances, Evidence, Neighbor, SpectralError};

/// How the differences between two points' coordinates add up to a distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// The sum of their sizes.
    L1,
    /// The root of the sum of their squares.
    #[default]
    L2,
}

/// A point for each node, such that the distance between two nodes is that between their points.
///
/// # Examples
/// ```
/// use dsd_spectral::{Distances, Embedding, nalgebra::DMatrix};
///
/// let points = Embedding::new(&DMatrix::from_row_slice(2, 2, &[0.0, 0.0, 3.0, 4.0]))?;
/// assert_eq!(points.pairs(&[(0, 1)])?, [5.0]);
/// # Ok::<(), dsd_spectral::SpectralError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Embedding {
    /// A column for each node.
    high: Arc<DMatrix<f64>>,
    /// What rounding took from the coordinates, if they were computed in double-double.
    low: Option<Arc<DMatrix<f64>>>,
    /// Where close points lie far from the origin, distances are measured in these frames instead.
    nest: Option<Arc<Nest>>,
    norm: Norm,
    /// Each point's length: squared, in l2.
    sizes: Vec<f64>,
    evidence: Evidence,
    progress: Progress,
}

/// A distance below this share of its points' sizes has lost too many digits to cancellation in a table of
/// inner products or minima, and is measured again from differences.
const CANCELLATION: f64 = 1e-5;
/// Sums of squares outside this range may have overflowed, or lost terms to underflow.
const SQUARES: Range<f64> = 1e-290..1e300;

type PairFilter<'a> = dyn Fn(usize, usize) -> bool + Sync + 'a;

impl Embedding {
    /// Points of your own under the l2 norm, with a row of `coordinates` for each.
    ///
    /// # Errors
    /// [`SpectralError::InvalidInput`] if there is no coordinate, or one is NaN or too large to square.
    pub fn new(coordinates: &DMatrix<f64>) -> Result<Self, SpectralError> {
        if coordinates.is_empty() {
            return Err(SpectralError::InvalidInput(
                "an embedding needs a point and a coordinate".into(),
            ));
        }
        Self::from_columns(coordinates.transpose(), Norm::L2, &Progress::default()).finite()
    }

    pub(crate) fn from_columns(high: DMatrix<f64>, norm: Norm, progress: &Progress) -> Self {
        let (path, origin) = (VectorPath::default(), vec![0.0; high.nrows()]);
        let size = |point: &[f64]| match norm {
            Norm::L1 => l1_distance(path, point, &origin),
            Norm::L2 => dot(path, point, point),
        };
        let sizes = high.as_slice().par_chunks(high.nrows()).map(size).collect();
        Self {
            high: Arc::new(high),
            low: None,
            nest: None,
            norm,
            sizes,
            evidence: Evidence::default(),
            progress: progress.clone(),
        }
    }

    /// The points with coordinates `coordinate(node, dimension)`.
    pub(crate) fn from_fn(
        node_count: usize,
        dims: usize,
        progress: &Progress,
        coordinate: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Result<Self, SpectralError> {
        const RUN: usize = 16;
        let mut high = zeros(dims, node_count)?;
        high.as_mut_slice()
            .par_chunks_mut(RUN * dims)
            .enumerate()
            .for_each(|(run, points)| {
                for dimension in 0..dims {
                    for (index, point) in points.chunks_mut(dims).enumerate() {
                        point[dimension] = coordinate(run * RUN + index, dimension);
                    }
                }
            });
        Self::from_columns(high, Norm::L2, progress).representable()
    }

    /// Refuses points between which the square of a distance could be infinite or NaN.
    pub(crate) fn finite(self) -> Result<Self, SpectralError> {
        let overflowing = self.sizes.iter().position(|size| !(4.0 * size).is_finite());
        self.unless_overflowing(overflowing)
    }

    /// Refuses points between which a distance could be infinite or NaN.
    fn representable(self) -> Result<Self, SpectralError> {
        let overflowing =
            (0..self.node_count()).find(|&node| !(4.0 * self.point_length(node)).is_finite());
        self.unless_overflowing(overflowing)
    }

    fn unless_overflowing(self, node: Option<usize>) -> Result<Self, SpectralError> {
        match node {
            None => Ok(self),
            Some(node) => Err(SpectralError::InvalidInput(format!(
                "the coordinates of node {node} are NaN or too large for 64-bit arithmetic; rescale the input or drop its weakest edges"
            ))),
        }
    }

    pub(crate) fn with_evidence(self, evidence: Evidence) -> Self {
        Self { evidence, ..self }
    }

    pub(crate) fn with_low_parts(self, low: Option<DMatrix<f64>>) -> Self {
        Self {
            low: low.map(Arc::new),
            ..self
        }
    }

    pub(crate) fn with_nest(self, nest: Nest) -> Self {
        Self {
            nest: Some(Arc::new(nest)),
            ..self
        }
    }

    /// Whether a search may work on the plain coordinates and their squares.
    pub(crate) fn is_plain(&self) -> bool {
        self.nest.is_none()
            && self.low.is_none()
            && SQUARES.contains(&self.sizes.iter().copied().fold(0.0, f64::max))
    }

    /// The number of coordinates of a point.
    pub fn dims(&self) -> usize {
        self.high.nrows()
    }

    /// The norm in which the points are compared.
    pub fn norm(&self) -> Norm {
        self.norm
    }

    /// A copy of the coordinates, with a row for each node.
    ///
    /// On a nearly disconnected graph the points of a cluster may agree in all the digits of an `f64`. The
    /// methods of [`Distances`] still tell them apart.
    pub fn coordinates(&self) -> DMatrix<f64> {
        self.high.transpose()
    }

    /// The coordinates of `node`.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn point(&self, node: usize) -> &[f64] {
        self.run(node..node + 1)
    }

    /// The points at unit length, so that a squared l2 distance is `2 - 2 cos`. The origin stays where it is.
    #[must_use]
    pub fn normalized(&self) -> Self {
        self.mapped(|node, point| {
            let length = self.point_length(node);
            if length > 0.0 {
                point
                    .iter_mut()
                    .for_each(|coordinate| *coordinate /= length);
            }
        })
    }

    fn mapped(&self, change: impl Fn(usize, &mut [f64]) + Sync) -> Self {
        let mut high = self.columns().clone();
        high.as_mut_slice()
            .par_chunks_mut(self.dims())
            .enumerate()
            .for_each(|(node, point)| change(node, point));
        Self::from_columns(high, self.norm, &self.progress).with_evidence(self.evidence.clone())
    }

    pub(crate) fn columns(&self) -> &DMatrix<f64> {
        &self.high
    }

    /// Consecutive points, end to end.
    pub(crate) fn run(&self, nodes: Range<usize>) -> &[f64] {
        &self.high.as_slice()[nodes.start * self.dims()..nodes.end * self.dims()]
    }

    pub(crate) fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    fn length(&self, size: f64) -> f64 {
        if self.norm == Norm::L2 {
            size.sqrt()
        } else {
            size
        }
    }

    pub(crate) fn point_length(&self, node: usize) -> f64 {
        if SQUARES.contains(&self.sizes[node]) {
            self.length(self.sizes[node])
        } else {
            length(self.norm, self.point(node).iter().copied())
        }
    }

    /// From differences, so to the full accuracy of the coordinates.
    pub(crate) fn distance(&self, a: usize, b: usize) -> f64 {
        if let Some(nest) = &self.nest {
            return nest.distance(a, b);
        }
        let (path, first, second) = (VectorPath::default(), self.point(a), self.point(b));
        let gaps = first.iter().zip(second).map(|(x, y)| x - y);
        if let Some(low) = &self.low {
            let low = |node: usize| &low.as_slice()[node * self.dims()..][..self.dims()];
            return length(
                self.norm,
                gaps.zip(low(a).iter().zip(low(b)))
                    .map(|(gap, (x, y))| gap + (x - y)),
            );
        }
        if self.norm == Norm::L1 {
            return l1_distance(path, first, second);
        }
        let square = squared_distance(path, first, second);
        if SQUARES.contains(&square) {
            square.sqrt()
        } else {
            length(Norm::L2, gaps)
        }
    }

    /// The distances between the points `rows` and `nodes`, whose coordinates are `gathered`.
    fn table(
        &self,
        rows: Range<usize>,
        nodes: &[usize],
        gathered: &[f64],
        matters: &PairFilter<'_>,
    ) -> Vec<f64> {
        let (dims, path) = (self.dims(), VectorPath::default());
        let mut table = vec![0.0; rows.len() * nodes.len()];
        // Either way, size(a - b) = own(a) + own(b) - 2 table(a, b).
        match self.norm {
            Norm::L1 => sums_of_minima(path, dims, self.run(rows.clone()), gathered, &mut table),
            Norm::L2 => inner_products(dims, self.run(rows.clone()), gathered, &mut table),
        }
        let own = |node: usize| match self.norm {
            Norm::L1 => dsd_linalg::kernels::sum(self.point(node)),
            Norm::L2 => self.sizes[node],
        };
        let row_owns: Vec<f64> = rows.clone().map(own).collect();
        for (column, &node) in table.chunks_mut(rows.len()).zip(nodes) {
            let node_own = own(node);
            for ((entry, row), row_own) in column.iter_mut().zip(rows.clone()).zip(&row_owns) {
                let size = row_own + node_own - 2.0 * *entry;
                let is_safe = size > CANCELLATION * (self.sizes[row] + self.sizes[node]);
                *entry = if is_safe && SQUARES.contains(&size) {
                    self.length(size)
                } else if matters(row, node) {
                    self.distance(row, node)
                } else {
                    0.0
                };
            }
        }
        table
    }

    /// A block of distances, of which only those that `matters` picks need be right.
    pub(crate) fn block_where(
        &self,
        nodes: &[usize],
        matters: &PairFilter<'_>,
    ) -> Result<DMatrix<f64>, SpectralError> {
        const ROWS: usize = 384;
        let n = self.node_count();
        let gathered = nodes
            .iter()
            .map(|&node| self.point(node))
            .collect::<Vec<_>>()
            .concat();
        let mut block = zeros(n, nodes.len())?;
        stripes(&mut block, ROWS)
            .into_par_iter()
            .enumerate()
            .try_for_each(|(index, stripe)| {
                let rows = index * ROWS..n.min((index + 1) * ROWS);
                let table = self.table(rows.clone(), nodes, &gathered, matters);
                stripe
                    .into_iter()
                    .zip(table.chunks(rows.len()))
                    .for_each(|(part, values)| part.copy_from_slice(values));
                self.progress.check()
            })?;
        Ok(block)
    }
}

impl Distances for Embedding {
    fn node_count(&self) -> usize {
        self.high.ncols()
    }

    fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>, SpectralError> {
        SpectralError::check_nodes(nodes.iter().copied(), self.node_count())?;
        match &self.nest {
            Some(nest) => nest.block(nodes),
            None => self.block_where(nodes, &|_, _| true),
        }
    }

    fn pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, SpectralError> {
        SpectralError::check_nodes(pairs.iter().map(|&(a, b)| a.max(b)), self.node_count())?;
        Ok(pairs
            .par_iter()
            .map(|&(a, b)| self.distance(a, b))
            .collect())
    }

    fn neighbors(&self, k: usize) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
        let n = self.node_count();
        // Confirming a neighbour costs about as much as thirty entries of a table.
        if let Some(nest) = &self.nest {
            nest.neighbors(self, k)
        } else if self.is_plain() && (1..=n / 64).contains(&k) {
            if suits_tree(self) {
                from_tree(self, k)
            } else {
                screened(self, k)
            }
        } else {
            self.neighbors_of(&Vec::from_iter(0..n), k)
        }
    }

    fn neighbors_of(&self, nodes: &[usize], k: usize) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
        from_blocks(self, nodes, k, &self.progress)
    }
}
