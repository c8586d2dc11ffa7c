//! Commute times, as the squares of the distances between points.

use dsd_graph::nalgebra::DMatrix;

use crate::{Distances, Embedding, Evidence, Neighbor, Solver, SpectralError};

#[derive(Debug)]
pub(super) struct Squares {
    roots: Embedding,
    evidence: Evidence,
}

impl Squares {
    pub(super) fn new(roots: Embedding) -> Result<Self, SpectralError> {
        let overflows = roots.sizes().iter().any(|size| !(4.0 * size).is_finite());
        let estimate = if overflows {
            1.0
        } else {
            roots.evidence().error_estimate
        };
        let evidence = Evidence::vouch(Solver::Extended, 2.0 * estimate)?;
        Ok(Self { roots, evidence })
    }
}

fn squared(mut lists: Vec<Vec<Neighbor>>) -> Vec<Vec<Neighbor>> {
    lists
        .iter_mut()
        .flatten()
        .for_each(|neighbor| neighbor.distance *= neighbor.distance);
    lists
}

impl Distances for Squares {
    fn node_count(&self) -> usize {
        self.roots.node_count()
    }

    fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>, SpectralError> {
        Ok(self.roots.block(nodes)?.apply_into(|root| *root *= *root))
    }

    fn pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, SpectralError> {
        Ok(self
            .roots
            .pairs(pairs)?
            .into_iter()
            .map(|root| root * root)
            .collect())
    }

    fn neighbors(&self, k: usize) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
        self.roots.neighbors(k).map(squared)
    }

    fn neighbors_of(&self, nodes: &[usize], k: usize) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
        self.roots.neighbors_of(nodes, k).map(squared)
    }
}
