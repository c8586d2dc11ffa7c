//! The eigensolvers that can do the same job, side by side.

use criterion::{Criterion, SamplingMode};
use dsd_benches::network;
use dsd_linalg::eigen::Chebyshev;
use dsd_linalg::sparse::{CholeskyPlan, LaplacianOptions, LaplacianSolver, LaplacianSystem};

fn chebyshev(criterion: &mut Criterion, nodes: usize, pairs: usize) {
    let laplacian = network(nodes, 5).normalized_laplacian();
    let plan = Chebyshev::plan(&laplacian, 2.0, pairs, 0).expect("the sizes are valid");
    let progress = Default::default();
    let mut group = criterion.benchmark_group(format!("chebyshev/{nodes}/{pairs}"));
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("lanczos", |bencher| {
        bencher.iter(|| {
            plan.block_lanczos(&progress)
                .ok()
                .flatten()
                .expect("it converges")
        })
    });
    group.bench_function("subspace", |bencher| {
        bencher.iter(|| plan.subspace_iteration(&progress).expect("it converges"))
    });
}

fn factored(criterion: &mut Criterion, side: usize, pairs: usize) {
    let grid = dsd_synth::grid(side, side).expect("the sizes are valid");
    let system = LaplacianSystem::new(&grid.laplacian(), grid.degrees()).expect("it is connected");
    let plan = CholeskyPlan::new(&system).expect("it is small");
    let options = LaplacianOptions::default();
    let solver = LaplacianSolver::cholesky(&system, &plan, &options).expect("it fits");
    let mut group = criterion.benchmark_group(format!("cholesky/{}/{pairs}", side * side));
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("lanczos", |bencher| {
        bencher.iter(|| {
            solver
                .shift_invert_lanczos(pairs)
                .ok()
                .flatten()
                .expect("it converges")
        })
    });
    group.bench_function("lobpcg", |bencher| {
        bencher.iter(|| solver.lobpcg(pairs).expect("it converges"))
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    chebyshev(&mut criterion, 30_000, 10);
    chebyshev(&mut criterion, 3000, 300);
    factored(&mut criterion, 150, 20);
    criterion.final_summary();
}
