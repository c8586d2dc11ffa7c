//! Where two nodes lie in truncated DSD coordinates, at a coarse and a fine scale.

use std::ops::Range;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::dense::transpose_multiply;
use dsd_spectral::{Settings, Spectrum};

use crate::EvalError;

const DIMS: [usize; 2] = [8, 64];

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
        // A forced route may be one for exact distances.
        let settings = settings.clone().solver(Default::default());
        let points = Spectrum::compute(graph, fine, &settings)?
            .dsd(fine)?
            .coordinates();
        Ok([coarse, fine].map(|dims| Self::new(points.columns(0, dims).transpose())))
    }

    fn new(mut directions: DMatrix<f64>) -> Self {
        let radii: Vec<_> = directions.column_iter().map(|point| point.norm()).collect();
        let floor = 1e-6 * radii.iter().copied().fold(0.0, f64::max);
        let median = radii
            .clone()
            .select_nth_unstable_by(radii.len() / 2, f64::total_cmp)
            .1
            .max(floor);
        for (mut point, radius) in directions.column_iter_mut().zip(&radii) {
            point /= radius.max(floor);
        }
        Self {
            directions,
            radii: radii
                .iter()
                .map(|radius| (radius / median) as f32)
                .collect(),
        }
    }

    /// The cosines between the nodes below `nodes.end`, in rows, and `nodes`, in columns.
    pub(super) fn cosines(&self, nodes: Range<usize>) -> DMatrix<f64> {
        let rows = self.directions.columns(0, nodes.end).into_owned();
        transpose_multiply(&rows, &self.directions.columns_range(nodes).into_owned())
    }

    /// The squared distance and one minus the cosine, each kept a little above 0.
    pub(super) fn separation(&self, a: usize, b: usize, cosine: f64) -> [f32; 2] {
        let (x, y, bend) = (self.radii[a], self.radii[b], (1.0 - cosine).max(0.0) as f32);
        [(x - y) * (x - y) + 2.0 * x * y * bend + 1e-6, bend + 1e-4]
    }
}
