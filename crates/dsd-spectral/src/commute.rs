//! Commute time, and the degree distance that it is compared with.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::laplacian::{Elimination, Goal};

use crate::evidence::worst;
use crate::extended::Walk;
use crate::gram_table::{GramTable, Reading};
use crate::routes::{UnitWeights, first_accurate, square};
use crate::{Distances, Embedding, Evidence, Norm, Settings, Solver, SpectralError};

const ROUTES: [Solver; 2] = [Solver::Gram, Solver::Extended];

/// The volume times the effective resistance.
pub(crate) fn commute_times(
    graph: &ConnectedGraph,
    settings: &Settings,
) -> Result<Box<dyn Distances>, SpectralError> {
    settings.check_solver("commute time", &ROUTES)?;
    let unit = UnitWeights::new(graph);
    first_accurate(settings, &ROUTES, |solver| match solver {
        Solver::Extended => Walk::on(graph).commute_times(settings),
        _ => Ok(Box::new(from_green(&unit, settings)?)),
    })
}

fn from_green(graph: &UnitWeights, settings: &Settings) -> Result<GramTable, SpectralError> {
    let progress = &settings.progress;
    settings.check_memory("commute time", 1.07 * square(graph.degrees.len()))?;
    let green = Elimination::plan(&graph.adjacency, Goal::Green, progress)?.green(progress);
    let mut green = green.map_err(SpectralError::from_factorization(Solver::Gram))?;
    green.symmetrize();
    // A resistance is at least 1 / d at either end, which bounds what cancels in it.
    let terms = green
        .order
        .iter()
        .enumerate()
        .map(|(i, &node)| green.matrix[(i, i)].abs() * graph.degrees[node]);
    let evidence = Evidence::vouch(
        Solver::Gram,
        f64::EPSILON * (4.0 * green.condition + 16.0 * worst(terms)),
    )?;
    Ok(GramTable::new(
        green,
        Reading::Times(graph.volume),
        evidence,
        progress,
    ))
}

/// The points `1 / d` on a line.
pub(crate) fn reciprocal_degrees(
    graph: &ConnectedGraph,
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    settings.check_solver("degree distance", &[])?;
    let points = DMatrix::from_iterator(
        1,
        graph.node_count(),
        graph.degrees().iter().map(|degree| degree.recip()),
    );
    Embedding::from_columns(points, Norm::L1, &settings.progress).finite()
}
