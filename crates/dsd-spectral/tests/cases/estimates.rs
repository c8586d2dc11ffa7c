//! The error estimates of the routes, pinned. The properties show that they are large enough as they stand, but
//! seldom meet a graph on which a smaller one would be wrong.

use dsd_spectral::Solver::{Cholesky, Dense, Extended, Gram, Rows, Squared};
use dsd_spectral::{Diffusion, Exact, Metric, Norm, Settings, SpectralError, Truncated};

use crate::accuracy::barbell;
use crate::fixtures::{connected, reference};

#[test]
fn each_route_keeps_its_estimate() {
    let (plain, weak) = (reference("weighted12").0, barbell(4, 1e-20));
    let near_tie = connected(
        4,
        [
            (0, 1, 1.0),
            (1, 2, 1.0),
            (2, 3, 1.00001),
            (3, 0, 1.0),
            (0, 0, 1e-5),
        ],
    );
    let light = connected(
        4,
        [
            (0, 1, 1.0),
            (1, 2, 0.5),
            (0, 2, 0.01),
            (0, 3, 1e-30),
            (0, 0, 1.0),
        ],
    );
    let (exact, truncated) = (Metric::default(), Metric::Truncated(Truncated::dims(1)));
    let l1 = Metric::Exact(Exact::default().norm(Norm::L1));
    let steps = Metric::Exact(Exact::default().steps(9));
    let (diffusion, map) = (Diffusion::at(9), Diffusion::at(1000).dims(1));
    let mut changed = Vec::new();
    for (graph, metric, solver, expected) in [
        (&plain, &exact, Squared, 7.65e-14),
        (&plain, &exact, Gram, 4.94e-14),
        (&plain, &Metric::Commute, Gram, 1.58e-14),
        (&plain, &l1, Rows, 2.80e-14),
        (&plain, &steps, Rows, 2.06e-14),
        (&plain, &Metric::Diffusion(diffusion), Rows, 7.99e-15),
        (&plain, &Metric::Diffusion(map), Dense, 4.23e-12),
        (&plain, &truncated, Dense, 1.91e-13),
        (&plain, &truncated, Cholesky, 1.00e-8),
        (&near_tie, &truncated, Dense, 1.06e-9),
        (&light, &truncated, Dense, 4.66e-14),
        (&weak, &exact, Extended, 2.22e-11),
        (&weak, &truncated, Extended, 3.55e-10),
    ] {
        let distances = metric.distances(graph, &Settings::default().solver(solver));
        let estimate = distances.unwrap().evidence().error_estimate;
        if !(0.98..1.02).contains(&(estimate / expected)) {
            changed.push(format!(
                "{metric} by {solver}: {estimate:.2e}, not {expected:e}"
            ));
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}

/// The dense route is off by 16 roundings over `mu`, which is `bridge / 6` here.
#[test]
fn a_route_refuses_from_an_estimate_of_3e_7() {
    let at = |estimate: f64| {
        let graph = barbell(4, 6.0 * 16.0 * f64::EPSILON / estimate);
        Metric::Eigenmap { dims: 1 }.distances(&graph, &Settings::default().solver(Dense))
    };
    assert!(at(2.9e-7).is_ok());
    assert!(matches!(
        at(3.1e-7),
        Err(SpectralError::IllConditioned { .. })
    ));
}
