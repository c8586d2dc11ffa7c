//! The Gaussian-kernel graph of a point cloud.

use dsd_linalg::nearest_points;
use dsd_progress::Progress;
use nalgebra::DMatrix;

use crate::names::Names;
use crate::rows::Rows;
use crate::ties::{nearest_with_ties, squared_distance};
use crate::{Graph, GraphError};

/// Larger coordinates could have squared distances that overflow.
const MAX_COORDINATE: f64 = 1e150;
/// The neighbour that sets an adaptive width where all pairs are joined.
const USUAL_NEIGHBORS: usize = 15;

dsd_progress::options! {
    /// The options of [`Graph::from_points`].
    Kernel {
        /// The width in `exp(-|x - y|^2 / sigma^2)` (1).
        sigma: f64 = 1.0,
        /// Gives each point its own width: `sigma` times the distance to the last of its `neighbors`, or to its
        /// 15th nearest among all pairs. A pair has the mean of its two weights, as in Moon et al. 2019 (false).
        adaptive: bool = false,
        /// Keeps a pair only if one point is among this many nearest to the other (`None`: all pairs).
        neighbors: Option<usize>,
        /// Whether each point has the self-loop of weight 1 that the formula gives it (true).
        self_loops: bool = true,
        /// The most bytes that the graph may take while it is built (`None`: no limit).
        max_memory: Option<u64>,
        /// Where progress goes.
        progress: Progress = Progress::default(),
    }
}

impl Kernel {
    /// The weight of a pair, from its two points and their squared distance. Only an adaptive kernel reads
    /// `reaches`, the distance from each point to the last of its nearest.
    fn weigher(
        &self,
        reaches: &mut dyn Iterator<Item = f64>,
    ) -> impl Fn(usize, usize, f64) -> f64 + use<> {
        let (sigma, adaptive) = (self.sigma, self.adaptive);
        let widths = Vec::from_iter(reaches.take_while(|_| adaptive).map(|reach| sigma * reach));
        move |a, b, squared_distance| {
            let gaussian = |width: f64| (-squared_distance / width / width).exp();
            let weight = match adaptive {
                false => gaussian(sigma),
                // A point with many copies has width 0.
                true if squared_distance == 0.0 => 1.0,
                true => (gaussian(widths[a]) + gaussian(widths[b])) / 2.0,
            };
            // A subnormal weight has lost its digits, so it counts as 0.
            if weight.is_normal() { weight } else { 0.0 }
        }
    }

    fn check(&self, points: &DMatrix<f64>) -> Result<(), GraphError> {
        if !(self.sigma > 0.0 && self.sigma.is_finite()) {
            return Err(GraphError::BadWidth { sigma: self.sigma });
        }
        if self.neighbors == Some(0) {
            return Err(GraphError::NoNeighbors);
        }
        if points.is_empty() {
            return Err(GraphError::NoPoints);
        }
        u32::try_from(points.nrows()).map_err(|_| GraphError::TooManyNodes)?;
        let invalid = |value: &f64| value.is_nan() || value.abs() > MAX_COORDINATE;
        match points.iter().position(invalid) {
            Some(index) => Err(GraphError::BadCoordinate {
                point: index % points.nrows(),
                axis: index / points.nrows(),
                value: points[index],
            }),
            None => Ok(()),
        }
    }

    fn check_memory(&self, points: usize, bytes_per_point: usize) -> Result<(), GraphError> {
        let needed = (points as u64).saturating_mul(bytes_per_point as u64);
        match self.max_memory {
            Some(available) if needed > available => Err(GraphError::KernelTooLarge {
                points,
                needed,
                available,
            }),
            _ => Ok(()),
        }
    }
}

impl Graph {
    /// The graph with weights `W_ij = exp(-|x_i - x_j|^2 / sigma^2)` on the rows `x_i` of `points`.
    ///
    /// Nodes are named `0`, `1`, ... Points more than 26.6 sigma apart get no edge, since their weight
    /// is below the range of a float. All pairs take O(n^2) time and memory. Nearest neighbours are
    /// exact, and all that tie count as near. They take about O(n k log n) time if the points lie near a
    /// surface of few dimensions, and up to O(n^2) if they fill many.
    ///
    /// # Errors
    /// [`GraphError::BadWidth`], [`GraphError::NoNeighbors`], [`GraphError::NoPoints`],
    /// [`GraphError::BadCoordinate`], [`GraphError::KernelTooLarge`] or [`GraphError::Cancelled`].
    ///
    /// # Examples
    /// ```
    /// use dsd_graph::{Graph, Kernel, nalgebra::DMatrix};
    ///
    /// let line = DMatrix::from_column_slice(3, 1, &[0.0, 2.0, 6.0]);
    /// let graph = Graph::from_points(&line, &Kernel::default().sigma(2.0).neighbors(1))?;
    /// assert_eq!(graph.weight(0, 1), Some((-1.0_f64).exp()));
    /// assert_eq!(graph.weight(0, 2), None);
    /// # Ok::<(), dsd_graph::GraphError>(())
    /// ```
    pub fn from_points(points: &DMatrix<f64>, kernel: &Kernel) -> Result<Self, GraphError> {
        kernel.check(points)?;
        let (count, dims) = points.shape();
        let by_point = points.transpose();
        let Some(k) = kernel.neighbors.filter(|&k| k < count - 1) else {
            kernel.check_memory(count, 16 * count)?;
            return all_pairs(by_point.as_slice(), dims, kernel);
        };
        // The lists, the builder's edges and the finished rows are all alive at once.
        let check = |listed: usize| kernel.check_memory(count, 64 * listed.max(k + 1));
        let nearest = nearest_with_ties(by_point.as_slice(), dims, k, &kernel.progress, check)?;
        // Measured again, so that a pair has the same weight as among all pairs.
        let point = |index: usize| &by_point.as_slice()[index * dims..][..dims];
        let reach = |(a, list): (usize, &Vec<usize>)| {
            let squares = list.iter().map(|&b| squared_distance(point(a), point(b)));
            squares.fold(0.0, f64::max).sqrt()
        };
        let weight = kernel.weigher(&mut nearest.iter().enumerate().map(reach));
        let edge = |a, b| (a, b, weight(a, b, squared_distance(point(a), point(b))));
        let lists = nearest.into_iter().enumerate();
        let edges = lists.flat_map(|(a, list)| list.into_iter().map(move |b| edge(a, b)));
        let loops = (0..count)
            .filter(|_| kernel.self_loops)
            .map(|point| (point, point, 1.0));
        Self::from_edges(count, edges.chain(loops))
    }
}

fn all_pairs(coordinates: &[f64], dims: usize, kernel: &Kernel) -> Result<Graph, GraphError> {
    let points = coordinates.chunks_exact(dims);
    let k = usize::from(kernel.adaptive) * kernel.neighbors.unwrap_or(USUAL_NEIGHBORS);
    let nearest = nearest_points(coordinates, dims, k, &kernel.progress);
    let nearest = nearest.map_err(|_| GraphError::Cancelled)?;
    let reach = |list: &Vec<(usize, f64)>| list.last().map_or(0.0, |&(_, distance)| distance);
    let weight = kernel.weigher(&mut nearest.iter().map(reach));
    let stage = kernel.progress.stage("kernel graph", points.len());
    let mut rows = Rows::with_capacity(0);
    for (row, point) in points.clone().enumerate() {
        let entry = |(column, other)| (column, weight(row, column, squared_distance(point, other)));
        let entries = points.clone().enumerate().map(entry);
        rows.push(entries.filter(|&(column, w)| w > 0.0 && (row != column || kernel.self_loops)));
        stage.advance(1)?;
    }
    Ok(Graph::from_rows(Names::numbered(points.len()), rows))
}
