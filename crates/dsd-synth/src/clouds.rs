//! Point clouds.

use std::f64::consts::TAU;

use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{Graph, Kernel, Partition};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::error::{require, require_count, total_size};
use crate::{Planted, SynthError, merging_runs, seeded};

/// Points with their true partitions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointCloud {
    /// One point a row.
    pub points: DMatrix<f64>,
    /// The true partitions, finest first. Each refines the next.
    pub levels: Vec<Partition>,
    /// The kernel width that suits these points: the paper's, where it gives one.
    pub sigma: f64,
}

impl PointCloud {
    /// The dense Gaussian-kernel graph of width [`PointCloud::sigma`], with self-loops.
    ///
    /// For any other kernel, use [`Graph::from_points`].
    ///
    /// # Errors
    /// Those of [`Graph::from_points`].
    pub fn kernel_graph(&self) -> Result<Planted, SynthError> {
        let graph = Graph::from_points(&self.points, &Kernel::default().sigma(self.sigma))?;
        let levels = self.levels.clone();
        Ok(Planted { graph, levels })
    }
}

/// `sizes[k]` points around row k of `means`, with standard deviation `deviation` on every axis.
///
/// The components are the one level, and the kernel width is 1.
///
/// # Errors
/// [`SynthError::BadParameter`] if a component is empty, the means are not one finite row for each, or
/// `deviation` is negative or not finite.
pub fn gaussian_mixture(
    means: &DMatrix<f64>,
    sizes: &[usize],
    deviation: f64,
    seed: u64,
) -> Result<PointCloud, SynthError> {
    let (count, dims) = (total_size(sizes)?, means.ncols());
    require_shape(count, dims)?;
    let expected = format!("the number of sizes, {}", sizes.len());
    let (rows, one_each) = (means.nrows() as f64, means.nrows() == sizes.len());
    require(one_each, "the number of means", rows, expected)?;
    let (valid, range) = ((0.0..=1e100).contains(&deviation), "from 0 to 1e100");
    require(valid, "the standard deviation", deviation, range)?;
    for &mean in means {
        let range = "from -1e100 to 1e100";
        require(mean.abs() <= 1e100, "a coordinate of a mean", mean, range)?;
    }
    let mut random = seeded(seed);
    let components = means.row_iter().zip(sizes);
    let centers = components.flat_map(|(mean, &size)| std::iter::repeat_n(mean, size));
    let mut points = DMatrix::zeros(count, dims);
    for (row, center) in centers.enumerate() {
        for axis in 0..dims {
            points[(row, axis)] =
                center[axis] + deviation * random.sample::<f64, _>(StandardNormal);
        }
    }
    Ok(PointCloud {
        points,
        levels: merging_runs(sizes, 1),
        sigma: 1.0,
    })
}

/// The paper's three Gaussians of unit variance (100 points each there), around (0, 0), (4, 0) and
/// (2, 6). The levels have three and two clusters, and the kernel width is 1.
///
/// # Errors
/// [`SynthError::BadParameter`] if `cluster_size` is 0 or too large.
pub fn three_gaussians(cluster_size: usize, seed: u64) -> Result<PointCloud, SynthError> {
    let means = [[0.0, 0.0], [4.0, 0.0], [2.0, 6.0]];
    merging_gaussians(&means, cluster_size, 1.0, seed)
}

/// The paper's four Gaussians of variance 1/4, around (0, 0), (5, 0), (0, 6.5) and (0, -8). The levels
/// have four, three and two clusters, and the kernel width is 1.
///
/// The kernel graph is very nearly disconnected: its smallest eigenvalue is about 1e-16.
///
/// # Errors
/// [`SynthError::BadParameter`] if `cluster_size` is 0 or too large.
pub fn four_gaussians(cluster_size: usize, seed: u64) -> Result<PointCloud, SynthError> {
    let means = [[0.0, 0.0], [5.0, 0.0], [0.0, 6.5], [0.0, -8.0]];
    merging_gaussians(&means, cluster_size, 0.5, seed)
}

fn merging_gaussians(
    means: &[[f64; 2]],
    cluster_size: usize,
    deviation: f64,
    seed: u64,
) -> Result<PointCloud, SynthError> {
    let sizes = vec![cluster_size; means.len()];
    let centers = DMatrix::from_row_slice(means.len(), 2, means.as_flattened());
    let cloud = gaussian_mixture(&centers, &sizes, deviation, seed)?;
    let levels = merging_runs(&sizes, means.len() - 1);
    Ok(PointCloud { levels, ..cloud })
}

/// A ring around a blob, and a bar beside them, with the paper's kernel width of 0.16.
///
/// The paper gives no parameters. Here half of the `count` points are uniform in radius from 0.95 to
/// 1.05 and in angle, a quarter are Gaussian around the origin with standard deviation 0.1, and a
/// quarter are uniform in \[2, 2.1\] x \[-1, 1\]. The levels are the three shapes, and then the ring with
/// its blob against the bar.
///
/// # Errors
/// [`SynthError::BadParameter`] if `count` is below 4 or too large.
pub fn ring_blob_bar(count: usize, seed: u64) -> Result<PointCloud, SynthError> {
    require_count("the number of points", count as f64, 4)?;
    let sizes = [count - 2 * (count / 4), count / 4, count / 4];
    let mut random = seeded(seed);
    let mut points = Vec::with_capacity(count);
    for _ in 0..sizes[0] {
        let radius = random.random_range(0.95..1.05);
        let angle = random.random_range(0.0..TAU);
        points.push([radius * angle.cos(), radius * angle.sin()]);
    }
    for _ in 0..sizes[1] {
        points.push([(); 2].map(|()| 0.1 * random.sample::<f64, _>(StandardNormal)));
    }
    for _ in 0..sizes[2] {
        points.push([
            random.random_range(2.0..2.1),
            random.random_range(-1.0..1.0),
        ]);
    }
    Ok(PointCloud {
        points: DMatrix::from_row_slice(count, 2, points.as_flattened()),
        levels: merging_runs(&sizes, 2),
        sigma: 0.16,
    })
}

/// `count` points uniform in the unit cube of `dims` dimensions. There are no levels, and the kernel
/// width is 1, under which the edges to near neighbours all weigh about 1.
///
/// # Errors
/// [`SynthError::BadParameter`] if `count` or `dims` is 0 or too large.
pub fn uniform_points(count: usize, dims: usize, seed: u64) -> Result<PointCloud, SynthError> {
    require_shape(count, dims)?;
    let points =
        DMatrix::from_row_iterator(count, dims, seeded(seed).random_iter().take(count * dims));
    Ok(PointCloud {
        points,
        levels: Vec::new(),
        sigma: 1.0,
    })
}

fn require_shape(count: usize, dims: usize) -> Result<(), SynthError> {
    require_count("the number of points", count as f64, 1)?;
    require_count("the number of dimensions", dims as f64, 1)?;
    require_count("the number of coordinates", count as f64 * dims as f64, 1)
}
