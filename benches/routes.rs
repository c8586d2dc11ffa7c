//! Each route, and the automatic choice, over sizes, densities and dimensions. An element is one pair of
//! nodes for the exact metrics, and one coordinate for the spectrum.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use dsd_benches::network;
use dsd_graph::ConnectedGraph;
use dsd_spectral::{Exact, Metric, Norm, Settings, Solver, SpectralError, Spectrum};

/// Beyond this many dimensions, the routes that solve for each vector take minutes a sample.
const FEW_DIMS: usize = 100;

/// Times `job` by each of `solvers` that can do it.
fn by_each_route(
    criterion: &mut Criterion,
    name: &str,
    elements: usize,
    solvers: &[Solver],
    job: impl Fn(&Settings) -> Result<(), SpectralError>,
) {
    let mut group = criterion.benchmark_group(name);
    group
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(elements as u64));
    for &solver in solvers {
        // With no memory to use, a route that applies stops at once with another error.
        let settings = Settings::default().solver(solver);
        if !matches!(
            job(&settings.clone().max_memory(0)),
            Err(SpectralError::UnsupportedSolver { .. })
        ) {
            group.bench_function(BenchmarkId::from_parameter(solver), |bencher| {
                bencher.iter(|| job(&settings).expect("the graph is well conditioned"));
            });
        }
    }
}

fn jobs(criterion: &mut Criterion, graph: &ConnectedGraph, shape: &str) {
    let n = graph.node_count();
    for (name, norm) in [("l2", Norm::L2), ("l1", Norm::L1)] {
        let metric = Metric::Exact(Exact::default().norm(norm));
        by_each_route(
            criterion,
            &format!("neighbors-{name}/{shape}"),
            n * (n - 1) / 2,
            Solver::ALL,
            |settings| metric.distances(graph, settings)?.neighbors(10).map(drop),
        );
    }
    for dims in [10, 100, n / 4] {
        let mut solvers = Solver::ALL.to_vec();
        if dims > FEW_DIMS {
            solvers.retain(|solver| !matches!(solver, Solver::Cholesky | Solver::Multigrid));
        }
        by_each_route(
            criterion,
            &format!("spectrum/{shape}/{dims}"),
            n * dims,
            &solvers,
            |settings| Spectrum::compute(graph, dims, settings).map(drop),
        );
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for nodes in [500, 2000, 4000] {
        for edges_per_node in [4, 64] {
            jobs(
                &mut criterion,
                &network(nodes, edges_per_node),
                &format!("{nodes}x{edges_per_node}"),
            );
        }
    }
    criterion.final_summary();
}
