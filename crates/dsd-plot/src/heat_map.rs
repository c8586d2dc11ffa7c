use base64::prelude::{BASE64_STANDARD, Engine};

use crate::Axis;
use crate::axis::Scale;
use crate::frame::{Extent, Plot, Ruler, Side, Size};
use crate::legend::Entry;
use crate::svg::{Area, Svg};

/// Larger matrices are averaged down to this many cells a side.
const MAX_CELLS: usize = 600;
const BAR_GAP: f64 = 8.0;
const BAR_WIDTH: f64 = 10.0;

/// The palette index of a cell with no value. Those below it run through the colour map.
const BLANK: u8 = 255;

/// Nine evenly spaced stops of viridis (van der Walt and Smith, CC0), whose lightness rises steadily.
const VIRIDIS: [u32; 9] = [
    0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725,
];

/// A matrix as a square image with a colour bar. Row 0 is at the top, and cells with no value are white.
///
/// # Examples
/// ```
/// use dsd_plot::{Axis, Figure, HeatMap};
///
/// let map = HeatMap::new(50, 50, |row, column| row.abs_diff(column) as f64)
///     .axes("node", "node")
///     .scale(Axis::linear("distance"));
/// assert!(Figure::new("A path").panel(map).to_svg().contains("data:image/png"));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct HeatMap {
    title: String,
    labels: (String, String),
    scale: Axis,
    shape: (usize, usize),
    width: usize,
    cells: Vec<f64>,
}

impl HeatMap {
    /// The matrix with the entries `value(row, column)`. Past 600 rows or columns, cells are averaged.
    pub fn new(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let (height, width) = (rows.min(MAX_CELLS), columns.min(MAX_CELLS));
        let span = |cell: usize, cells: usize, count: usize| {
            cell * count / cells..(cell + 1) * count / cells
        };
        let mean = |cell: usize| {
            let down = span(cell / width, height, rows);
            let across = span(cell % width, width, columns);
            let places = down.flat_map(|row| across.clone().map(move |column| (row, column)));
            let values = places.map(|(row, column)| value(row, column));
            let finite = values.filter(|value| value.is_finite());
            let (sum, count) =
                finite.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            sum / count
        };
        Self {
            title: String::new(),
            labels: ("column".to_owned(), "row".to_owned()),
            scale: Axis::linear(""),
            shape: (rows, columns),
            width,
            cells: (0..width * height).map(mean).collect(),
        }
    }

    /// Sets the title.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Says what the columns and the rows are.
    #[must_use]
    pub fn axes(mut self, columns: impl Into<String>, rows: impl Into<String>) -> Self {
        self.labels = (columns.into(), rows.into());
        self
    }

    /// Sets the axis of the colour bar. Values beyond its range take the colour of the nearer end.
    #[must_use]
    pub fn scale(self, scale: Axis) -> Self {
        Self { scale, ..self }
    }

    fn color_scale(&self) -> Scale {
        self.scale.fit(self.cells.iter().copied(), 0.0)
    }

    fn rulers(&self, side: f64) -> [Ruler; 3] {
        let index = |count: usize| Axis::linear("").fit([0.0, count as f64], 0.0);
        [
            Ruler::new(Side::Bottom, &index(self.shape.1), &self.labels.0, side),
            Ruler::new(Side::Left, &index(self.shape.0), &self.labels.1, side).reversed(),
            Ruler::new(Side::Right, &self.color_scale(), &self.scale.label, side),
        ]
    }
}

impl Plot for HeatMap {
    fn heading(&self) -> &str {
        &self.title
    }

    fn legend(&self) -> Vec<Entry> {
        Vec::new()
    }

    fn extent(&self, (width, height): Size) -> Extent {
        let side = width.min(height);
        let [x, y, bar] = self.rulers(side);
        Extent {
            size: (side, side),
            left: y.depth(),
            right: BAR_GAP + BAR_WIDTH + bar.depth(),
            bottom: x.depth(),
        }
    }

    fn draw(&self, svg: &mut Svg, area: Area) {
        let scale = self.color_scale();
        let shade = |fraction: f64| (fraction.clamp(0.0, 1.0) * f64::from(BLANK - 1)).round() as u8;
        let pixel = |&cell: &f64| scale.fraction(cell).map_or(BLANK, shade);
        let pixels: Vec<u8> = self.cells.iter().map(pixel).collect();
        let bar_area = Area::new((area.right() + BAR_GAP, area.top), (BAR_WIDTH, area.height));
        draw_image(svg, area, &pixels, self.width);
        draw_image(svg, bar_area, &(0..BLANK).rev().collect::<Vec<_>>(), 1);
        let [x, y, bar] = self.rulers(area.width);
        x.draw(svg, area);
        y.draw(svg, area);
        bar.draw(svg, bar_area);
    }
}

fn draw_image(svg: &mut Svg, area: Area, pixels: &[u8], width: usize) {
    if !pixels.is_empty() {
        let data =
            BASE64_STANDARD.encode(encode(pixels, width).expect("the pixels fill their rows"));
        // Large cells should keep their edges; cells smaller than a pixel should blend.
        let large = 2.0 * width as f64 <= area.width;
        let crisp = if large { "pixelated" } else { "auto" };
        let source =
            format!(r#"style="image-rendering:{crisp}" xlink:href="data:image/png;base64,{data}""#);
        write!(
            svg,
            r#"<image {area} preserveAspectRatio="none" {source}/>"#
        );
    }
    svg.outline(area);
}

fn encode(pixels: &[u8], width: usize) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(png::ColorType::Indexed);
    let palette = (0..BLANK).flat_map(viridis).chain([255; 3]);
    encoder.set_palette(palette.collect::<Vec<_>>());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}

fn viridis(shade: u8) -> [u8; 3] {
    let place = f64::from(shade) / f64::from(BLANK - 1) * (VIRIDIS.len() - 1) as f64;
    let stop = (place as usize).min(VIRIDIS.len() - 2);
    [16, 8, 0].map(|shift| {
        let [from, to] = [stop, stop + 1].map(|stop| f64::from((VIRIDIS[stop] >> shift) & 0xff));
        (from + (to - from) * (place - stop as f64)).round() as u8
    })
}
