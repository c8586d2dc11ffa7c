use std::collections::HashSet;

use crate::axis::Scale;
use crate::frame::{Extent, Plot, Ruler, Side, Size};
use crate::legend::{Entry, Symbol};
use crate::style::Dash;
use crate::svg::{Area, Svg};
use crate::{Axis, Color, Series};

const PADDING: f64 = 0.04;

/// Lines, bands and points on two axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    equal_axes: bool,
}

impl Chart {
    /// An empty chart.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            series: Vec::new(),
            equal_axes: false,
        }
    }

    /// Sets the title.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds a series, over the earlier ones.
    #[must_use]
    pub fn series(self, series: Series) -> Self {
        self.all_series([series])
    }

    /// Adds each of `series`.
    #[must_use]
    pub fn all_series(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Widens one axis until a unit is as long on both, so that distances are true to the eye. It has
    /// no effect on a chart with a logarithmic axis.
    #[must_use]
    pub fn equal_axes(mut self) -> Self {
        self.equal_axes = true;
        self
    }

    fn styled(&self) -> impl Iterator<Item = (&Series, Color, Dash)> {
        let mut palette = (0..).map(Color::Palette);
        self.series.iter().map(move |series| {
            let color = series.color.or_else(|| palette.next());
            let color = color.unwrap_or(Color::Black);
            (series, color, series.dash.unwrap_or(color.default_dash()))
        })
    }

    fn scales(&self, (width, height): Size) -> (Scale, Scale) {
        let (mut xs, mut ys) = (Vec::new(), Vec::new());
        for series in &self.series {
            xs.extend(series.points.iter().map(|point| point.0));
            xs.extend(series.band.iter().map(|span| span.0));
            ys.extend(series.points.iter().map(|point| point.1));
            ys.extend(series.level);
            ys.extend(series.band.iter().flat_map(|span| [span.1, span.2]));
        }
        let (x, y) = (self.x.fit(xs, PADDING), self.y.fit(ys, PADDING));
        if !self.equal_axes || self.x.logarithmic || self.y.logarithmic {
            return (x, y);
        }
        let per_pixel = (x.span() / width).max(y.span() / height);
        let (across, up) = (per_pixel * width, per_pixel * height);
        (x.widened_to(across), y.widened_to(up))
    }

    fn rulers(&self, (x, y): &(Scale, Scale), size: Size) -> [Ruler; 2] {
        [
            Ruler::new(Side::Bottom, x, &self.x.label, size.0),
            Ruler::new(Side::Left, y, &self.y.label, size.1),
        ]
    }

    fn draw_series(&self, svg: &mut Svg, area: Area, (x, y): &(Scale, Scale)) {
        let across = |value| Some(area.left + x.fraction(value)? * area.width);
        let up = |value| Some(area.bottom() - y.fraction(value)? * area.height);
        for (series, color, _) in self.styled() {
            // A band whose lower edge is off a logarithmic axis runs down to the frame.
            let floor = |low: f64| up(low).or((low <= 0.0).then_some(area.bottom()));
            let span =
                |&(at, low, high): &(f64, f64, f64)| Some((across(at)?, floor(low)?, up(high)?));
            for run in runs(series.band.iter().map(span)) {
                let back = run.iter().rev().map(|span| (span.0, span.2));
                let forth = run.iter().map(|span| (span.0, span.1));
                svg.band(&forth.chain(back).collect::<Vec<_>>(), color);
            }
        }
        // Markers shrink with the fourth root of the area that each has.
        let marked = self.series.iter().filter(|series| series.marked);
        let markers: usize = marked.map(|series| series.points.len()).sum();
        let room = area.width * area.height / markers.max(1) as f64;
        let radius = (0.28 * room.sqrt().sqrt() + 0.5).clamp(0.9, 2.8);
        for (series, color, dash) in self.styled() {
            if let Some(level) = series.level.and_then(up) {
                svg.curve(&[(area.left, level), (area.right(), level)], color, dash);
            }
            let place = |&(x, y): &(f64, f64)| across(x).zip(up(y));
            let mut marked = Vec::new();
            for run in runs(series.points.iter().map(place)) {
                if series.joined && run.len() > 1 {
                    svg.curve(&run, color, dash);
                }
                if series.marked || run.len() == 1 {
                    marked.extend(run);
                }
            }
            // One marker a pixel keeps the file small however many points there are.
            let mut taken = HashSet::new();
            marked.retain(|&(x, y)| taken.insert((x.round() as i32, y.round() as i32)));
            svg.markers(&marked, color, radius);
        }
    }
}

/// The stretches between the gaps.
fn runs<T: Copy>(items: impl Iterator<Item = Option<T>>) -> Vec<Vec<T>> {
    let items: Vec<_> = items.collect();
    let stretches = items.split(Option::is_none).filter(|run| !run.is_empty());
    stretches
        .map(|run| run.iter().flatten().copied().collect())
        .collect()
}

impl Plot for Chart {
    fn heading(&self) -> &str {
        &self.title
    }

    fn legend(&self) -> Vec<Entry> {
        let entry = |(series, color, dash): (&Series, Color, Dash)| {
            let line = Symbol::Line {
                dash,
                marked: series.marked,
            };
            Entry {
                label: series.label.clone(),
                color,
                symbol: if series.joined { line } else { Symbol::Marker },
            }
        };
        self.styled().map(entry).collect()
    }

    fn extent(&self, size: Size) -> Extent {
        let [x, y] = self.rulers(&self.scales(size), size);
        Extent {
            size,
            left: y.depth().max(x.overhang()),
            right: x.overhang(),
            bottom: x.depth(),
        }
    }

    fn draw(&self, svg: &mut Svg, area: Area) {
        let size = (area.width, area.height);
        let scales = self.scales(size);
        let rulers = self.rulers(&scales, size);
        rulers.iter().for_each(|ruler| ruler.draw_grid(svg, area));
        svg.clipped(area, |svg| self.draw_series(svg, area, &scales));
        svg.outline(area);
        rulers.iter().for_each(|ruler| ruler.draw(svg, area));
    }
}
