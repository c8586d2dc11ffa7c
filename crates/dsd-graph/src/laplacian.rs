use nalgebra_sparse::CsrMatrix;

use crate::Graph;
use crate::rows::Rows;

impl Graph {
    /// The combinatorial Laplacian, `L = D - W`.
    pub fn laplacian(&self) -> CsrMatrix<f64> {
        self.scaled_laplacian(|_, _, entry| entry)
    }

    /// The symmetric normalised Laplacian, `L_sym = I - D^-1/2 W D^-1/2`. An isolated node's row is 0.
    ///
    /// # Examples
    /// ```
    /// use dsd_graph::{Graph, nalgebra::DMatrix};
    ///
    /// let laplacian = Graph::from_edges(2, [(0, 1, 4.0)])?.normalized_laplacian();
    /// assert_eq!(DMatrix::from(&laplacian).as_slice(), [1.0, -1.0, -1.0, 1.0]);
    /// # Ok::<(), dsd_graph::GraphError>(())
    /// ```
    pub fn normalized_laplacian(&self) -> CsrMatrix<f64> {
        let roots: Vec<f64> = self.degrees().iter().map(|degree| degree.sqrt()).collect();
        self.scaled_laplacian(|row, column, entry| {
            // The product of the roots may be subnormal. The fixed order keeps the matrix symmetric.
            entry / roots[row].min(roots[column]) / roots[row].max(roots[column])
        })
    }

    /// The random-walk Laplacian, `L_rw = I - D^-1 W`. An isolated node's row is 0.
    pub fn random_walk_laplacian(&self) -> CsrMatrix<f64> {
        self.scaled_laplacian(|row, _, entry| entry / self.degrees()[row])
    }

    fn scaled_laplacian(&self, scale: impl Fn(usize, usize, f64) -> f64) -> CsrMatrix<f64> {
        let n = self.node_count();
        let mut rows = Rows::with_capacity(self.adjacency().nnz() + n);
        for row in 0..n {
            let entries = self.entries(row).map(|(column, w)| (column, -w));
            let below = entries.clone().take_while(|&(column, _)| column < row);
            let above = entries.skip_while(|&(column, _)| column <= row);
            // Summed afresh, since degree minus self-loop cancels where the loop is heavy.
            let others = below.clone().chain(above.clone());
            let leaving: f64 = others.map(|(_, entry)| -entry).sum();
            let diagonal = (leaving > 0.0).then_some((row, leaving));
            let entries = below.chain(diagonal).chain(above);
            rows.push(entries.map(|(column, entry)| (column, scale(row, column, entry))));
        }
        rows.into_matrix()
    }
}
