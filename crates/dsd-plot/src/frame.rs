//! What surrounds a plot: ticks, axis labels and the room that they take.

use crate::axis::{Scale, Tick};
use crate::legend::Entry;
use crate::svg::{Anchor, Area, INK, LINE_HEIGHT, NORMAL, SMALL, Svg, wrap};

const TICK: f64 = 4.0;
const GRID: &str = "#e8e8e8";

/// The width and height of a plot, without its margins.
pub(crate) type Size = (f64, f64);

/// The room that a panel needs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) size: Size,
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) bottom: f64,
}

/// What a figure asks of each kind of panel.
pub(crate) trait Plot {
    fn heading(&self) -> &str;
    fn legend(&self) -> Vec<Entry>;
    fn extent(&self, offered: Size) -> Extent;
    fn draw(&self, svg: &mut Svg, area: Area);
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Left,
    Right,
    Bottom,
}

/// The ticks and the label along one side.
#[derive(Debug)]
pub(crate) struct Ruler {
    side: Side,
    ticks: Vec<Tick>,
    label: Vec<String>,
}

impl Ruler {
    pub(crate) fn new(side: Side, scale: &Scale, label: &str, length: f64) -> Self {
        let room = |tick: &Tick| match side {
            Side::Bottom => (tick.width + 12.0).max(34.0),
            Side::Left | Side::Right => 24.0,
        };
        Self {
            side,
            ticks: scale.ticks(length, room),
            label: wrap(label, NORMAL, length + 16.0),
        }
    }

    /// Runs the other way.
    pub(crate) fn reversed(mut self) -> Self {
        for tick in &mut self.ticks {
            tick.fraction = 1.0 - tick.fraction;
        }
        self
    }

    fn widest(&self) -> f64 {
        self.ticks.iter().map(|tick| tick.width).fold(0.0, f64::max)
    }

    fn tick_depth(&self) -> f64 {
        match self.side {
            Side::Bottom => TICK + 4.0 + (SMALL + 1.0),
            Side::Left | Side::Right => TICK + 4.0 + self.widest(),
        }
    }

    /// How far it stands out from its side.
    pub(crate) fn depth(&self) -> f64 {
        self.tick_depth() + 3.0 + LINE_HEIGHT * self.label.len() as f64
    }

    /// How far a tick label at the very end of the bottom side sticks out.
    pub(crate) fn overhang(&self) -> f64 {
        self.widest() / 2.0
    }

    fn foot(&self, tick: &Tick, area: Area) -> (f64, f64) {
        let y = area.bottom() - tick.fraction * area.height;
        match self.side {
            Side::Left => (area.left, y),
            Side::Right => (area.right(), y),
            Side::Bottom => (area.left + tick.fraction * area.width, area.bottom()),
        }
    }

    pub(crate) fn draw_grid(&self, svg: &mut Svg, area: Area) {
        for (x, y) in self.ticks.iter().map(|tick| self.foot(tick, area)) {
            let opposite = match self.side {
                Side::Bottom => (x, area.top),
                Side::Left | Side::Right => (area.right(), y),
            };
            svg.rule((x, y), opposite, GRID);
        }
    }

    pub(crate) fn draw(&self, svg: &mut Svg, area: Area) {
        for tick in &self.ticks {
            let (x, y) = self.foot(tick, area);
            let (tip, at, anchor) = match self.side {
                Side::Left => ((x - TICK, y), (x - TICK - 3.0, y + 4.0), Anchor::End),
                Side::Right => ((x + TICK, y), (x + TICK + 3.0, y + 4.0), Anchor::Start),
                Side::Bottom => ((x, y + TICK), (x, y + TICK + SMALL + 3.0), Anchor::Middle),
            };
            svg.rule((x, y), tip, INK);
            svg.markup(at, SMALL, anchor, &tick.markup);
        }
        let middle = (area.left + area.width / 2.0, area.top + area.height / 2.0);
        for (index, line) in self.label.iter().enumerate() {
            let offset = NORMAL + LINE_HEIGHT * index as f64;
            let beyond = self.tick_depth() + 2.0 + offset;
            let (at, anchor) = match self.side {
                Side::Left => (
                    (area.left - self.depth() + offset, middle.1),
                    Anchor::Upwards,
                ),
                Side::Right => ((area.right() + beyond, middle.1), Anchor::Upwards),
                Side::Bottom => ((middle.0, area.bottom() + beyond), Anchor::Middle),
            };
            svg.text(at, NORMAL, anchor, line);
        }
    }
}
