//! Legends, which sit under their panels so that they never hide data.

use crate::style::{Color, Dash};
use crate::svg::{Anchor, Area, SMALL, Svg, shorten, text_width};

const MAX_ENTRIES: usize = 21;
const ROW_HEIGHT: f64 = 16.0;
const GAP: f64 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    Line { dash: Dash, marked: bool },
    Marker,
    Swatch,
    None,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) label: String,
    pub(crate) color: Color,
    pub(crate) symbol: Symbol,
}

impl Entry {
    fn symbol_width(&self) -> f64 {
        match self.symbol {
            Symbol::Line { .. } => 27.0,
            Symbol::Marker | Symbol::Swatch => 14.0,
            Symbol::None => 0.0,
        }
    }
}

/// Entries flowed into rows: each with its offset from the left, and its row.
#[derive(Debug)]
pub(crate) struct Legend(Vec<(Entry, f64, usize)>);

impl Legend {
    pub(crate) fn new(mut entries: Vec<Entry>, width: f64) -> Self {
        entries.retain(|entry| !entry.label.is_empty());
        if entries.len() > MAX_ENTRIES {
            let label = format!("and {} more", entries.split_off(MAX_ENTRIES - 1).len());
            entries.push(Entry {
                label,
                color: Color::Black,
                symbol: Symbol::None,
            });
        }
        let (mut x, mut row) = (0.0, 0);
        let place = |mut entry: Entry| {
            entry.label = shorten(&entry.label, SMALL, width - entry.symbol_width());
            let needed = entry.symbol_width() + text_width(&entry.label, SMALL);
            if x > 0.0 && x + needed > width {
                (x, row) = (0.0, row + 1);
            }
            x += needed + GAP;
            (entry, x - needed - GAP, row)
        };
        Self(entries.into_iter().map(place).collect())
    }

    pub(crate) fn height(&self) -> f64 {
        self.0
            .last()
            .map_or(0.0, |&(_, _, row)| 4.0 + ROW_HEIGHT * (row + 1) as f64)
    }

    pub(crate) fn draw(&self, svg: &mut Svg, left: f64, top: f64) {
        for (entry, offset, row) in &self.0 {
            let (x, y) = (left + offset, top + 12.0 + ROW_HEIGHT * *row as f64);
            match entry.symbol {
                Symbol::Line { dash, marked } => {
                    svg.curve(&[(x, y), (x + 22.0, y)], entry.color, dash);
                    if marked {
                        svg.markers(&[(x + 11.0, y)], entry.color, 2.6);
                    }
                }
                Symbol::Marker => svg.markers(&[(x + 5.0, y)], entry.color, 3.5),
                Symbol::Swatch => {
                    let swatch = Area {
                        left: x,
                        top: y - 5.0,
                        width: 10.0,
                        height: 10.0,
                    };
                    svg.boxed(
                        "rect",
                        swatch,
                        format_args!(r#"fill="{}"/"#, entry.color.code()),
                    );
                }
                Symbol::None => {}
            }
            svg.text(
                (x + entry.symbol_width(), y + 4.0),
                SMALL,
                Anchor::Start,
                &entry.label,
            );
        }
    }
}
