//! Prints a figure with a panel of each kind.
//!
//! `cargo run -p dsd-plot --example gallery > gallery.svg`

use dsd_plot::{Axis, Bars, Chart, Color, Figure, HeatMap, Series};

fn main() {
    let times = || (0..=120).map(|step| 10f64.powf(f64::from(step) / 10.0));
    let decays = [1e2, 1e5, 1e8].map(|scale: f64| {
        Series::line(
            format!("scale {scale:e}"),
            times().map(|t| (t, 1.0 / (1.0 + t / scale))),
        )
    });
    let lines = Chart::new(Axis::log("time"), Axis::log("error"))
        .title("Logarithmic axes")
        .all_series(decays)
        .series(
            Series::level("tolerance", 1e-3)
                .color(Color::Black)
                .dotted(),
        );

    let roots = || (0..=10).map(|step| (f64::from(step) / 10.0, (f64::from(step) / 10.0).sqrt()));
    let root = Series::line("mean", roots())
        .marked()
        .band(roots().map(|(x, y)| (x, 0.8 * y, 1.1 * y)));
    let band = Chart::new(Axis::linear("recall"), Axis::linear("gain"))
        .title("A band")
        .series(root);

    let rings = (1..=9).map(|ring| {
        let angles =
            (0..5 * ring).map(|step| std::f64::consts::TAU * f64::from(step) / f64::from(5 * ring));
        let radius = 1e8 * f64::from(ring);
        Series::points(
            format!("ring {ring}"),
            angles.map(|angle| (radius * angle.cos(), radius * angle.sin())),
        )
    });
    let points = Chart::new(Axis::linear("x"), Axis::linear("y"))
        .title("Equal axes")
        .equal_axes()
        .all_series(rings);

    let bars = Bars::new(Axis::linear("length (cm)"), ["sepal", "petal"])
        .title("Bars")
        .series("small", [5.0, 1.5])
        .errors([0.4, 0.2])
        .series("large", [6.5, 5.5]);
    let waves = HeatMap::new(80, 80, |row, column| {
        (row as f64 / 9.0).sin() * (column as f64 / 14.0).cos()
    })
    .title("A heat map")
    .scale(Axis::linear("height"));

    let figure = Figure::new("Gallery").note("Each kind of panel, on made-up numbers.");
    print!(
        "{}",
        figure
            .panels([lines, band, points])
            .panel(bars)
            .panel(waves)
            .to_svg()
    );
}
