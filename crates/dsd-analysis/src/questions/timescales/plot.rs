//! Each partition's error and bound against time.

use std::path::Path;

use dsd_plot::{Axis, Chart, Color, Figure, Series};

use super::report::{Entry, Report};
use crate::counted;

/// Errors below this are given as 0.
const RESOLUTION: f64 = 1e-13;
/// With this many times or fewer, each is marked.
const FEW_TIMES: usize = 16;

pub(super) fn figure(report: &Report) -> Figure {
    let entries = || report.partitions.iter();
    let errors: Vec<Vec<f64>> = entries().map(|entry| entry.error.clone()).collect();
    let known = |bound: &Option<f64>| bound.unwrap_or(f64::NAN);
    let bound = |entry: &Entry| entry.bound.iter().map(known).collect();
    let bounds: Vec<Vec<f64>> = entries().map(bound).collect();

    // The error of the one-cluster partition falls without end, so the others set the scale.
    let clustered = report.partitions.iter().filter(|entry| entry.clusters > 1);
    let lowest = clustered
        .flat_map(|entry| entry.error.iter().copied())
        .fold(0.1, f64::min);
    let floor = (lowest / 10.0).max(RESOLUTION);
    // A bound starts near its kappa.
    let kappas = report.partitions.iter().filter_map(|entry| entry.kappa);
    let ceiling = 4.0 * kappas.chain(smallest(&bounds)).fold(1.0, f64::max);
    let panels = [
        chart(report, &errors, "error", floor, 4.0)
            .title("Distance from the walk to each equilibrium"),
        chart(report, &bounds, "bound", floor, ceiling).title("The theorem's bound on it"),
    ];
    Figure::new("Time scales of the random walk")
        .note("The lowest curve is the partition that describes the walk best at that time. No error is above 2.")
        .columns(2)
        .panels(panels)
}

fn chart(report: &Report, curves: &[Vec<f64>], quantity: &str, floor: f64, ceiling: f64) -> Chart {
    let line = |label: String, values: &[f64]| {
        // Zero has no place on a logarithmic axis, so such a curve is led out through the bottom.
        let shown = values
            .iter()
            .map(|value| value.clamp(floor * 1e-6, f64::MAX));
        let times = report.times.iter().map(|&time| time as f64);
        let mut points: Vec<(f64, f64)> = times.zip(shown).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Series::line(label, points)
    };
    let each = report.partitions.iter().zip(curves).map(|(entry, values)| {
        let file = Path::new(&entry.name).file_name();
        let name = file.map_or(entry.name.as_str().into(), |name| name.to_string_lossy());
        let clusters = counted(entry.clusters, "cluster");
        let series = line(format!("{name} ({clusters})"), values);
        let few = report.times.len() <= FEW_TIMES;
        if few { series.marked() } else { series }
    });
    let minimum = line("minimum".to_owned(), &smallest(curves));
    let y = Axis::log(quantity).range(floor, ceiling);
    let chart = Chart::new(Axis::log("time (steps)"), y).all_series(each);
    chart.series(minimum.color(Color::Black).dotted())
}

fn smallest(curves: &[Vec<f64>]) -> Vec<f64> {
    let at = |step: usize| curves.iter().map(move |curve| curve[step]);
    let least = |step| at(step).fold(f64::NAN, f64::min);
    (0..curves[0].len()).map(least).collect()
}
