//! Where two nodes lie in truncated DSD coordinates, at a coarse and a fine scale.

use std::ops::Range;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::dense::transpose_multiply;
use dsd_spectral::{Settings, Spectrum};

use crate::EvalError;
use crate::support::median;

const DIMS: [usize; 2] = [8, 64];
/// A node nearer to the centre than this share of the farthest has no direction.
const MIN_RADIUS: f64 = 1e-6;
/// Added to the squared distance and to the cosine distance, to keep their logarithms finite.
const DISTANCE_FLOOR: f32 = 1e-6;
const COSINE_FLOOR: f32 = 1e-4;

/// The coordinates at one scale.
pub(super) struct Geometry {
    /// One column of length 1 for each node, or of zeros for a node at the centre.
    directions: DMatrix<f64>,
    /// Each node's distance from the centre, relative to the median.
    radii: Vec<f32>,
}

impl Geometry {
    pub(super) fn scales(
        graph: &ConnectedGraph,
        settings: &Settings,
    ) -> Result<[Self; 2], EvalError> {
        let [coarse, fine] = DIMS.map(|dims| dims.min(graph.node_count() - 1));
        let spectrum = Spectrum::compute(graph, fine, &settings.auxiliary())?;
        let points = spectrum.dsd(fine)?.coordinates();
        Ok([coarse, fine].map(|dims| Self::new(points.columns(0, dims).transpose())))
    }

    fn new(mut directions: DMatrix<f64>) -> Self {
        let radii: Vec<_> = directions.column_iter().map(|point| point.norm()).collect();
        let floor = MIN_RADIUS * radii.iter().copied().fold(0.0, f64::max);
        let median = median(radii.iter().copied()).unwrap_or(0.0).max(floor);
        for (mut point, radius) in directions.column_iter_mut().zip(&radii) {
            point /= radius.max(floor);
        }
        let radii = radii.iter().map(|r| (r / median) as f32).collect();
        Self { directions, radii }
    }

    /// The cosines between the nodes below `nodes.end`, in rows, and `nodes`, in columns.
    pub(super) fn cosines(&self, nodes: Range<usize>) -> DMatrix<f64> {
        let rows = self.directions.columns(0, nodes.end).into_owned();
        transpose_multiply(&rows, &self.directions.columns_range(nodes).into_owned())
    }

    /// The squared distance, by the law of cosines, and the cosine distance.
    pub(super) fn separation(&self, a: usize, b: usize, cosine: f64) -> [f32; 2] {
        let (x, y) = (self.radii[a], self.radii[b]);
        let cosine_distance = (1.0 - cosine).max(0.0) as f32;
        let square = (x - y) * (x - y) + 2.0 * x * y * cosine_distance;
        [square + DISTANCE_FLOOR, cosine_distance + COSINE_FLOOR]
    }
}
