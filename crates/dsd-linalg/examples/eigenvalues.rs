//! The smallest eigenvalues of a cycle's normalised Laplacian, beside their closed form.

use std::f64::consts::TAU;

use dsd_linalg::LinalgError;
use dsd_linalg::eigen::Chebyshev;
use dsd_linalg::nalgebra_sparse::{CooMatrix, CsrMatrix};

fn main() -> Result<(), LinalgError> {
    let n = 400;
    let mut laplacian = CooMatrix::new(n, n);
    for node in 0..n {
        laplacian.push(node, node, 1.0);
        laplacian.push(node, (node + 1) % n, -0.5);
        laplacian.push((node + 1) % n, node, -0.5);
    }
    let pairs =
        Chebyshev::plan(&CsrMatrix::from(&laplacian), 2.0, 7, 0)?.solve(&Default::default())?;
    for (index, value) in pairs.values.iter().enumerate() {
        let frequency = index.div_ceil(2) as f64;
        println!(
            "{value:.10}  {:.10}",
            1.0 - (TAU * frequency / n as f64).cos()
        );
    }
    println!("largest residual {:.1e}", pairs.residual);
    Ok(())
}
