//! What particular figures hold.

use std::io::Cursor;

use base64::prelude::{BASE64_STANDARD, Engine};
use dsd_plot::{Axis, Bars, Chart, Figure, HeatMap, Series};

fn chart() -> Chart {
    Chart::new(Axis::linear("x"), Axis::log("y"))
}

/// The width and the colours of the first image.
fn image(map: HeatMap) -> (u32, Vec<[u8; 3]>) {
    let svg = Figure::new("").panel(map).to_svg();
    let data = svg
        .split_once("base64,")
        .unwrap()
        .1
        .split_once('"')
        .unwrap()
        .0;
    let mut decoder = png::Decoder::new(Cursor::new(BASE64_STANDARD.decode(data).unwrap()));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    (
        reader.next_frame(&mut bytes).unwrap().width,
        bytes.as_chunks().0.to_vec(),
    )
}

#[test]
fn a_heat_map_runs_from_violet_to_yellow_by_rows() {
    let values = [[1.0, 100.0], [10.0, 0.0]];
    let map = HeatMap::new(2, 2, |row, column| values[row][column]).scale(Axis::log(""));
    assert_eq!(
        image(map).1,
        [
            [0x44, 0x01, 0x54],
            [0xfd, 0xe7, 0x25],
            [0x21, 0x91, 0x8c],
            [0xff; 3]
        ]
    );
}

#[test]
fn a_large_heat_map_is_averaged() {
    let stripes = HeatMap::new(1, 1200, |_, column| (column % 2) as f64)
        .scale(Axis::linear("").range(0.0, 1.0));
    assert_eq!(image(stripes), (600, vec![[0x21, 0x91, 0x8c]; 600]));
}

#[test]
fn a_value_with_no_place_breaks_the_line() {
    let values = [1.0, 2.0, 0.0, 3.0, 4.0, f64::NAN, 5.0];
    let line = Series::line(
        "",
        values.into_iter().enumerate().map(|(x, y)| (x as f64, y)),
    );
    let svg = Figure::new("").panel(chart().series(line)).to_svg();
    assert_eq!(
        (
            svg.matches("stroke-linejoin").count(),
            svg.matches("h.01").count()
        ),
        (2, 1)
    );
}

#[test]
fn bars_are_as_long_as_their_values() {
    let bars = Bars::new(Axis::linear("").range(0.0, 4.0), ["a", "b"]).series("", [1.0, 3.0]);
    let svg = Figure::new("").panel_size(400, 100).panel(bars).to_svg();
    let bars = svg.lines().filter(|line| line.contains("#0072b2"));
    assert_eq!(
        bars.map(|line| line.split('"').nth(5).unwrap())
            .collect::<Vec<_>>(),
        ["100.0", "300.0"]
    );
}

#[test]
fn a_row_shares_its_legend_and_a_long_one_is_cut() {
    let crowded =
        chart().all_series((0..30).map(|index| Series::level(format!("series {index}"), 1.0)));
    let svg = Figure::new("").columns(2).panels(vec![crowded; 4]).to_svg();
    assert_eq!(svg.matches(">series 0<").count(), 2);
    assert!(svg.contains(">and 10 more<") && svg.contains(">(d)<"));
}

#[test]
fn many_points_make_a_small_file() {
    let curve = (0..200_000).map(|step| (f64::from(step), 2.0 + (f64::from(step) / 2e4).sin()));
    assert!(
        Figure::new("")
            .panel(chart().series(Series::line("", curve).marked()))
            .to_svg()
            .len()
            < 100_000
    );
}
