//! Colours, dashes and markers.

use crate::svg::Svg;

/// The palette of Okabe and Ito (2008) without its yellow, which is faint on white.
const PALETTE: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000",
];

/// Marker outlines around the origin, after the dot that the first round of colours uses.
const SHAPES: [&[(f64, f64)]; 4] = [
    &[(0.0, -1.3), (1.2, 0.9), (-1.2, 0.9)],
    &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)],
    &[(0.0, 1.3), (-1.2, -0.9), (1.2, -0.9)],
];

/// The colour of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Color {
    /// This entry of a colour-blind-safe palette of seven. Past those the colours repeat, with other
    /// markers and dashes.
    Palette(usize),
    /// Black.
    Black,
    /// Grey, for baselines and for what is unassigned.
    Gray,
}

impl Color {
    pub(crate) fn code(self) -> &'static str {
        match self {
            Self::Palette(index) => PALETTE[index % PALETTE.len()],
            Self::Black => "#000000",
            Self::Gray => "#8c8c8c",
        }
    }

    /// How often the palette has been used up before this colour.
    fn round(self) -> usize {
        if let Self::Palette(index) = self {
            index / PALETTE.len()
        } else {
            0
        }
    }

    pub(crate) fn default_dash(self) -> Dash {
        [Dash::Solid, Dash::Dashed, Dash::Dotted][self.round() % 3]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dash {
    Solid,
    Dashed,
    Dotted,
}

impl Svg {
    pub(crate) fn curve(&mut self, points: &[(f64, f64)], color: Color, dash: Dash) {
        let pattern = match dash {
            Dash::Solid => r#"stroke-width="1.6""#,
            Dash::Dashed => r#"stroke-width="1.4" stroke-dasharray="6 3.5""#,
            Dash::Dotted => {
                r#"stroke-width="2.2" stroke-dasharray="0.1 4.2" stroke-linecap="round""#
            }
        };
        let (path, color) = (polyline(points), color.code());
        write!(
            self,
            r#"<path d="{path}" fill="none" stroke="{color}" stroke-linejoin="round" {pattern}/>"#
        );
    }

    pub(crate) fn band(&mut self, outline: &[(f64, f64)], color: Color) {
        let (path, color) = (polyline(outline), color.code());
        write!(
            self,
            r#"<path d="{path}Z" fill="{color}" fill-opacity="0.15"/>"#
        );
    }

    pub(crate) fn markers(&mut self, points: &[(f64, f64)], color: Color, radius: f64) {
        if points.is_empty() {
            return;
        }
        let code = color.code();
        if let Some(shape) = (color.round() % (SHAPES.len() + 1)).checked_sub(1) {
            let corners = |&(x, y): &(f64, f64)| {
                let corner = |&(dx, dy): &(f64, f64)| (x + radius * dx, y + radius * dy);
                polyline(&SHAPES[shape].iter().map(corner).collect::<Vec<_>>()) + "Z"
            };
            let path: String = points.iter().map(corners).collect();
            write!(self, r#"<path d="{path}" fill="{code}"/>"#);
        } else {
            // A stroke of almost no length with round caps is the shortest way to write a dot.
            let dot = |(x, y): &(f64, f64)| format!("M{x:.1} {y:.1}h.01");
            let path: String = points.iter().map(dot).collect();
            let width = 2.0 * radius;
            write!(
                self,
                r#"<path d="{path}" stroke="{code}" stroke-width="{width:.1}" stroke-linecap="round"/>"#
            );
        }
    }
}

/// Points within a third of a pixel of the last one are left out, to keep files small.
fn polyline(points: &[(f64, f64)]) -> String {
    let mut kept = points.to_vec();
    kept.dedup_by(|next, last| (next.0 - last.0).hypot(next.1 - last.1) < 0.33);
    let step = |(index, (x, y)): (usize, &(f64, f64))| {
        format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' })
    };
    kept.iter().enumerate().map(step).collect()
}
