//! The rate of each kernel. An element is one floating-point operation, and an l1 term counts as two, so
//! every rate compares directly with that of `multiply`.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use dsd_benches::{network, random_matrix};
use dsd_linalg::dense::{invert_positive_definite, multiply, symmetric_eigen, transpose_multiply};
use dsd_linalg::kernels::{QuantizedPoints, sums_of_minima};
use dsd_linalg::nalgebra::DMatrix;
use dsd_linalg::{SparseRows, VectorPath};
use rayon::prelude::*;

fn operations(count: usize) -> Throughput {
    Throughput::Elements(count as u64)
}

fn dense(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dense");
    for n in [500, 1500, 3000] {
        let matrix = random_matrix(n, n);
        let definite = transpose_multiply(&matrix, &matrix) + DMatrix::identity(n, n);
        group.throughput(operations(2 * n * n * n));
        group.bench_function(BenchmarkId::new("multiply", n), |bencher| {
            bencher.iter(|| multiply(&matrix, &matrix))
        });
        group.throughput(operations(n * n * n));
        group.bench_function(BenchmarkId::new("invert", n), |bencher| {
            let invert = |matrix: &mut _| {
                invert_positive_definite(matrix, &Default::default()).expect("it is definite")
            };
            bencher.iter_batched_ref(|| definite.clone(), invert, BatchSize::PerIteration);
        });
        // Reduction, divide and conquer, and the transformation back.
        group.throughput(operations(14 * n * n * n / 3));
        group.bench_function(BenchmarkId::new("eigen", n), |bencher| {
            bencher.iter(|| symmetric_eigen(&definite))
        });
    }
}

fn sparse(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sparse");
    let graph = network(12_000, 32);
    let (matrix, vectors) = (
        SparseRows::from(graph.adjacency()),
        random_matrix(graph.node_count(), 256),
    );
    group.throughput(operations(2 * graph.adjacency().nnz() * vectors.ncols()));
    for path in VectorPath::available() {
        group.bench_function(path.name(), |bencher| {
            bencher.iter(|| matrix.multiply(path, &vectors))
        });
    }
}

fn l1(criterion: &mut Criterion) {
    const BLOCK: usize = QuantizedPoints::BLOCK;
    let (dims, blocks) = (12_000, 8);
    let points = random_matrix(dims, blocks * BLOCK);
    let rounded = QuantizedPoints::new(&points).expect("the points fit in memory");
    let block = |index: usize| &points.as_slice()[index * BLOCK * dims..][..BLOCK * dims];
    let each_block = |kernel: &(dyn Fn(usize, &mut [f64]) + Sync)| {
        (0..blocks)
            .into_par_iter()
            .for_each(|index| kernel(index, &mut vec![0.0; BLOCK * BLOCK]));
    };
    let mut group = criterion.benchmark_group("l1");
    group.throughput(operations(2 * blocks * BLOCK * BLOCK * dims));
    for path in VectorPath::available() {
        group.bench_function(BenchmarkId::new("float", path.name()), |bencher| {
            bencher.iter(|| {
                each_block(&|index, table| {
                    sums_of_minima(path, dims, block(0), block(index), table)
                })
            });
        });
        group.bench_function(BenchmarkId::new("screen", path.name()), |bencher| {
            bencher.iter(|| each_block(&|index, table| rounded.estimate(path, 0, index, table)));
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    dense(&mut criterion);
    sparse(&mut criterion);
    l1(&mut criterion);
    criterion.final_summary();
}
