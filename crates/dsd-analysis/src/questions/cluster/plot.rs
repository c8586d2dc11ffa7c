//! The figure of a clustering.

use dsd_plot::{Axis, Chart, Color, Figure, Series};
use dsd_spectral::{Diffusion, Metric, Settings, Truncated};

use super::Clusters;
use crate::counted;
use crate::error::Result;

/// More clusters than this have no legend.
const NAMED_IN_PLOT: usize = 8;

/// The two coarsest coordinates of the metric's family, or of DSD where it has none, beside the map.
pub(super) fn figure(clusters: &Clusters, settings: &Settings) -> Result<Figure> {
    let (graph, (part, numbers)) = (clusters.network.largest(), &clusters.parts[0]);
    let n = graph.node_count();
    let dims = 2.min(n - 1);
    let (family, metric) = match &clusters.metric {
        Metric::Eigenmap { .. } => ("eigenmap", Metric::Eigenmap { dims }),
        Metric::Diffusion(diffusion) => (
            "diffusion map",
            Metric::Diffusion(Diffusion::at(diffusion.time).dims(dims)),
        ),
        _ => ("DSD", Metric::Truncated(Truncated::dims(dims))),
    };
    let embedding = metric.embedding(graph, &settings.auxiliary())?;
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
            let label = (blocks.len() <= NAMED_IN_PLOT).then(|| format!("cluster {}", number + 1));
            let points = Series::points(label.unwrap_or_default(), block.iter().map(place));
            points.color(Color::Palette(number))
        };
        let rest = (!unassigned.is_empty())
            .then(|| Series::points("NA", unassigned.iter().map(place)).color(Color::Gray));
        let [x, y] = [1, 2].map(|index| Axis::linear(format!("{axis} {index}")));
        let chart = Chart::new(x, y).title(title).all_series(rest);
        chart.all_series(blocks.iter().zip(numbers).map(cluster))
    };
    let side = if n > 1000 { 640 } else { 400 };
    let (nodes, count) = (counted(n, "node"), counted(blocks.len(), "cluster"));
    Ok(Figure::new(format!("{nodes} in {count}"))
        .note("The map keeps near nodes together; the space between its groups has no meaning.")
        .panel_size(side, side)
        .panel(panel("The two coarsest coordinates", family, &coarsest))
        .panel(panel("A flat map of all coordinates", "map", &clusters.map)))
}
