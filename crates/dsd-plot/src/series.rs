use crate::style::{Color, Dash};

/// One line or set of points of a [`Chart`](crate::Chart). An empty label keeps it out of the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub(crate) label: String,
    pub(crate) points: Vec<(f64, f64)>,
    pub(crate) level: Option<f64>,
    pub(crate) band: Vec<(f64, f64, f64)>,
    pub(crate) color: Option<Color>,
    pub(crate) dash: Option<Dash>,
    pub(crate) joined: bool,
    pub(crate) marked: bool,
}

impl Series {
    /// A line through the `(x, y)` of `points`, in their order.
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            level: None,
            band: Vec::new(),
            color: None,
            dash: None,
            joined: true,
            marked: false,
        }
    }

    /// A marker at each `(x, y)`.
    pub fn points(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            joined: false,
            marked: true,
            ..Self::line(label, points)
        }
    }

    /// A horizontal line across the chart at `y`.
    pub fn level(label: impl Into<String>, y: f64) -> Self {
        Self {
            level: Some(y),
            ..Self::line(label, [])
        }
    }

    /// Shades the band given by `(x, low, high)`.
    #[must_use]
    pub fn band(mut self, band: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        self.band = band.into_iter().collect();
        self
    }

    /// Sets the colour. By default each series of a chart takes the next of the palette.
    #[must_use]
    pub fn color(mut self, color: Color) -> Self {
        self.color = Some(color);
        self
    }

    /// Dashes the line.
    #[must_use]
    pub fn dashed(mut self) -> Self {
        self.dash = Some(Dash::Dashed);
        self
    }

    /// Dots the line.
    #[must_use]
    pub fn dotted(mut self) -> Self {
        self.dash = Some(Dash::Dotted);
        self
    }

    /// Marks each point of the line.
    #[must_use]
    pub fn marked(mut self) -> Self {
        self.marked = true;
        self
    }
}
