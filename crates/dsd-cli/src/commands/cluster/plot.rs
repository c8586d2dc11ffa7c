//! The figure behind `--plot`.

use anyhow::Result;
use dsd_graph::{ConnectedGraph, Partition};
use dsd_plot::{Axis, Chart, Color, Figure, Series};
use dsd_spectral::{Diffusion, Metric, Settings, Truncated};

use crate::network::counted;

/// More clusters than this have no legend.
const NAMED_IN_PLOT: usize = 8;

/// The two coarsest coordinates of the metric's family, or of DSD where it has none, beside `map`.
pub(super) fn figure(
    graph: &ConnectedGraph,
    metric: &Metric,
    map: &[[f64; 2]],
    part: &Partition,
    numbers: &[usize],
    settings: &Settings,
) -> Result<Figure> {
    let n = graph.node_count();
    let dims = 2.min(n - 1);
    let (family, metric) = match metric {
        Metric::Eigenmap { .. } => ("eigenmap", Metric::Eigenmap { dims }),
        Metric::Diffusion(diffusion) => (
            "diffusion map",
            Metric::Diffusion(Diffusion::at(diffusion.time).dims(dims)),
        ),
        _ => ("DSD", Metric::Truncated(Truncated::dims(dims))),
    };
    // A forced route is one of the distance's, and may not find eigenpairs.
    let mut settings = settings.clone();
    settings.solver = Default::default();
    let embedding = metric.embedding(graph, &settings)?;
    let points = (0..n).map(|node| embedding.point(node));
    let coarsest: Vec<_> = points
        .map(|point| [point[0], point.get(1).copied().unwrap_or(0.0)])
        .collect();

    let unassigned: Vec<_> = (0..n)
        .filter(|&node| part.cluster_of(node).is_none())
        .collect();
    let blocks = part.blocks();
    let panel = |title: &str, axis: &str, points: &[[f64; 2]]| {
        let place = |&node: &usize| points[node].into();
        let cluster = |(block, &number): (&Vec<usize>, &usize)| {
            let label = if blocks.len() <= NAMED_IN_PLOT {
                format!("cluster {}", number + 1)
            } else {
                String::new()
            };
            Series::points(label, block.iter().map(place)).color(Color::Palette(number))
        };
        let rest = (!unassigned.is_empty())
            .then(|| Series::points("NA", unassigned.iter().map(place)).color(Color::Gray));
        Chart::new(
            Axis::linear(format!("{axis} 1")),
            Axis::linear(format!("{axis} 2")),
        )
        .title(title)
        .all_series(
            rest.into_iter()
                .chain(blocks.iter().zip(numbers).map(cluster)),
        )
    };
    let side = if n > 1000 { 640 } else { 400 };
    Ok(Figure::new(format!(
        "{} in {}",
        counted(n, "node"),
        counted(blocks.len(), "cluster")
    ))
    .note("The map keeps near nodes together; the space between its groups has no meaning.")
    .panel_size(side, side)
    .panel(panel("The two coarsest coordinates", family, &coarsest))
    .panel(panel("A flat map of all coordinates", "map", map)))
}
