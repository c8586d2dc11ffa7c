//! Commute times, as the squares of the distances between points.

use dsd_graph::nalgebra::DMatrix;

use crate::{Distances, Embedding, Evidence, Neighbor, Result, Solver, SpectralError};

#[derive(Debug)]
pub(crate) struct Squares {
    roots: Embedding,
    evidence: Evidence,
}

impl Squares {
    pub(crate) fn new(roots: Embedding) -> Result<Self> {
        if roots.points.clone().finite().is_err() {
            return Err(SpectralError::breakdown(Solver::Extended));
        }
        let evidence = Evidence::checked(Solver::Extended, 2.0 * roots.evidence().error_estimate)?;
        Ok(Self { roots, evidence })
    }
}

fn squared(mut lists: Vec<Vec<Neighbor>>) -> Vec<Vec<Neighbor>> {
    for neighbor in lists.iter_mut().flatten() {
        neighbor.distance *= neighbor.distance;
    }
    lists
}

impl Distances for Squares {
    fn node_count(&self) -> usize {
        self.roots.node_count()
    }

    fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>> {
        Ok(self.roots.block(nodes)?.apply_into(|root| *root *= *root))
    }

    fn pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>> {
        let roots = self.roots.pairs(pairs)?;
        Ok(roots.into_iter().map(|root| root * root).collect())
    }

    fn neighbors(&self, k: usize) -> Result<Vec<Vec<Neighbor>>> {
        self.roots.neighbors(k).map(squared)
    }

    fn neighbors_of(&self, nodes: &[usize], k: usize) -> Result<Vec<Vec<Neighbor>>> {
        self.roots.neighbors_of(nodes, k).map(squared)
    }
}
