//! Distances read from a stored matrix of inner products.

use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::dense::zeros;
use dsd_linalg::inverse_permutation;
use dsd_linalg::laplacian::NodeMatrix;
use dsd_progress::Progress;
use rayon::prelude::*;

use crate::neighbors::Nearest;
use crate::{Distances, Evidence, Neighbor, Result, Settings, SpectralError};

/// What becomes of `K_ii + K_jj - 2 K_ij`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Euclidean,
    SquaredTimes(f64),
}

#[derive(Debug)]
pub(crate) struct GramTable {
    gram: NodeMatrix,
    position: Vec<usize>,
    diagonal: Vec<f64>,
    form: Form,
    evidence: Evidence,
    progress: Progress,
}

impl GramTable {
    pub(crate) fn new(
        gram: NodeMatrix,
        form: Form,
        evidence: Evidence,
        settings: &Settings,
    ) -> Self {
        Self {
            position: inverse_permutation(&gram.order),
            diagonal: gram.matrix.diagonal().data.into(),
            gram,
            form,
            evidence,
            progress: settings.progress.clone(),
        }
    }

    fn distance(&self, square: f64) -> f64 {
        match self.form {
            Form::Euclidean => square.sqrt(),
            Form::SquaredTimes(scale) => scale * square,
        }
    }

    /// The squared distances from `node`, by position.
    fn squares(&self, node: usize) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
        let (n, position) = (self.node_count(), self.position[node]);
        let column = &self.gram.matrix.as_slice()[position * n..][..n];
        let (own, terms) = (self.diagonal[position], column.iter().zip(&self.diagonal));
        terms.map(move |(product, other)| own + other - 2.0 * product)
    }
}

impl Distances for GramTable {
    fn node_count(&self) -> usize {
        self.position.len()
    }

    fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>> {
        let n = self.node_count();
        SpectralError::check_nodes(nodes, n)?;
        self.progress.check()?;
        let mut block = zeros(n, nodes.len())?;
        let columns = block.as_mut_slice().par_chunks_mut(n);
        columns.zip(nodes).for_each(|(column, &node)| {
            for (square, &other) in self.squares(node).zip(&self.gram.order) {
                column[other] = self.distance(square);
            }
        });
        Ok(block)
    }

    fn pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>> {
        SpectralError::check_pairs(pairs, self.node_count())?;
        let distance = |&(a, b): &(usize, usize)| {
            let (a, b) = (self.position[a], self.position[b]);
            self.distance(self.diagonal[a] + self.diagonal[b] - 2.0 * self.gram.matrix[(b, a)])
        };
        Ok(pairs.par_iter().map(distance).collect())
    }

    fn neighbors_of(&self, nodes: &[usize], k: usize) -> Result<Vec<Vec<Neighbor>>> {
        let n = self.node_count();
        SpectralError::check_nodes(nodes, n)?;
        let stage = self.progress.stage("finding neighbours", nodes.len());
        let search = |&node: &usize| {
            stage.advance(1)?;
            // Both forms are increasing, so ranking the squares spares n roots.
            let mut nearest = Nearest::new(k.min(n - 1));
            // Hubs come last and are near many nodes, so starting there tightens the limit early.
            for (square, &other) in self.squares(node).zip(&self.gram.order).rev() {
                if square <= nearest.limit() && other != node {
                    nearest.offer(other, square);
                }
            }
            let mut list = nearest.into_sorted();
            list.iter_mut()
                .for_each(|neighbor| neighbor.distance = self.distance(neighbor.distance));
            Ok(list)
        };
        nodes.par_iter().map(search).collect()
    }
}
