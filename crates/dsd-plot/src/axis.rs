//! Axes, their ranges and their ticks.

use crate::svg::{SMALL, text_width};

/// Differences of larger values could overflow.
const LARGEST: f64 = 1e300;

/// A labelled scale. Unless it is given a range, it covers the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) logarithmic: bool,
    range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            logarithmic: false,
            range: None,
        }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(label)
        }
    }

    /// Shows just the values from `low` to `high`. An end that has no place on the axis, such as an
    /// infinite one, follows the data.
    #[must_use]
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.range = Some((low, high));
        self
    }

    pub(crate) fn has_range(&self) -> bool {
        self.range.is_some()
    }

    /// The scale that covers `values`, with the share `padding` to spare at each free end.
    pub(crate) fn fit(&self, values: impl IntoIterator<Item = f64>, padding: f64) -> Scale {
        let logarithmic = self.logarithmic;
        let scale = |low, high| Scale {
            logarithmic,
            low,
            high,
        };
        let transform = |value| scale(0.0, 1.0).transform(value);
        let fixed_low = self.range.and_then(|(low, _)| transform(low));
        let fixed_high = self.range.and_then(|(_, high)| transform(high));
        let places = values.into_iter().filter_map(transform);
        let spans = places.map(|place| (place, place));
        let extent = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (least, most) = extent.unwrap_or((0.0, 1.0));
        let (low, high) = (fixed_low.unwrap_or(least), fixed_high.unwrap_or(most));
        let (low, high) = (low.min(high), low.max(high));
        let least_magnitude = if logarithmic { 1.0 } else { 0.0 };
        let magnitude = low.abs().max(high.abs()).max(least_magnitude);
        if high - low <= 1e-9 * magnitude || magnitude < 1e-280 {
            let unitless = logarithmic || magnitude < 1e-280;
            let half = if unitless { 1.0 } else { 0.1 * magnitude };
            return scale(low - half, high + half);
        }
        let spare = padding * (high - low);
        let pad = |fixed: Option<f64>| if fixed.is_some() { 0.0 } else { spare };
        scale(low - pad(fixed_low), high + pad(fixed_high))
    }
}

/// An axis with its ends settled. They are logarithms if the axis is logarithmic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    logarithmic: bool,
    low: f64,
    high: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tick {
    /// From 0 at the low end to 1 at the high end.
    pub(crate) fraction: f64,
    pub(crate) markup: String,
    pub(crate) width: f64,
}

impl Scale {
    fn transform(&self, value: f64) -> Option<f64> {
        let place = match self.logarithmic {
            true => value.log10(),
            false => value,
        };
        place.is_finite().then(|| place.clamp(-LARGEST, LARGEST))
    }

    /// Where `value` lies, with 0 and 1 at the ends.
    pub(crate) fn fraction(&self, value: f64) -> Option<f64> {
        Some(((self.transform(value)? - self.low) / self.span()).clamp(-100.0, 100.0))
    }

    pub(crate) fn span(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn widened_to(mut self, span: f64) -> Self {
        let extra = (span - self.span()).max(0.0) / 2.0;
        self.low -= extra;
        self.high += extra;
        self
    }

    /// With the share `padding` more at the high end.
    pub(crate) fn extended(mut self, padding: f64) -> Self {
        self.high += padding * self.span();
        self
    }

    /// Round values, as many as fit along `length` pixels with `room(tick)` each.
    pub(crate) fn ticks(&self, length: f64, room: impl Fn(&Tick) -> f64) -> Vec<Tick> {
        let apart = |pair: &[Tick]| {
            (pair[1].fraction - pair[0].fraction) * length >= room(&pair[0]).max(room(&pair[1]))
        };
        let mut choices = (1..=9).rev().map(|most| self.at_most(f64::from(most)));
        choices
            .find(|ticks| ticks.windows(2).all(apart))
            .unwrap_or_default()
    }

    fn at_most(&self, intervals: f64) -> Vec<Tick> {
        let (low, high) = (self.low, self.high);
        let numbers = if !self.logarithmic {
            multiples(low, high, round_step(self.span() / intervals))
        } else if self.span() < 0.7 && high.abs() < 290.0 {
            let (low, high) = (10f64.powf(low), 10f64.powf(high));
            multiples(low, high, round_step((high - low) / intervals))
        } else if self.span() < 2.0 && 3.0 * self.span() <= intervals {
            let decades = low.floor() as i32..=high.floor() as i32;
            decades
                .flat_map(|exponent| [1, 2, 5].map(|digits| (digits, exponent)))
                .collect()
        } else {
            let (digit, exponent) = round_step((self.span() / intervals).max(1.0));
            let power =
                |(digits, exponent): (i64, i32)| (1, digits as i32 * 10i32.pow(exponent as u32));
            let exponents = multiples(low, high, (digit, exponent));
            exponents.into_iter().map(power).collect()
        };
        let place = |number| Some((number, self.fraction(value(number))?));
        let mut placed: Vec<_> = numbers.into_iter().filter_map(place).collect();
        placed.retain(|(_, fraction)| (-1e-6..=1.0 + 1e-6).contains(fraction));
        let is_plain =
            |number: Decimal| number.0 == 0 || (0.99e-4..1e6).contains(&value(number).abs());
        let plain = placed.iter().all(|&(number, _)| is_plain(number));
        let tick = |(number, fraction)| label(number, fraction, plain);
        placed.into_iter().map(tick).collect()
    }
}

/// `digits * 10^exponent`, kept apart so that labels show no rounding error.
type Decimal = (i64, i32);

fn value((digits, exponent): Decimal) -> f64 {
    digits as f64 * 10f64.powf(f64::from(exponent))
}

/// The least of 1, 2 or 5 times a power of ten that is not below `least`.
fn round_step(least: f64) -> Decimal {
    let exponent = least.log10().floor() as i32;
    let mut steps = [1, 2, 5].map(|digit| (digit, exponent)).into_iter();
    steps
        .find(|&step| value(step) >= least * (1.0 - 1e-9))
        .unwrap_or((1, exponent + 1))
}

fn multiples(low: f64, high: f64, step: Decimal) -> Vec<Decimal> {
    let first = (low / value(step)).floor() as i64;
    let last = (high / value(step)).ceil() as i64;
    let multiple = |factor| (factor * step.0, step.1);
    (first..=last).take(16).map(multiple).collect()
}

fn label(number: Decimal, fraction: f64, plain: bool) -> Tick {
    let minus = |text: String| text.replace('-', "−");
    let (digits, exponent) = number;
    if plain || digits == 0 {
        let decimals = if plain { (-exponent).max(0) } else { 0 } as usize;
        let markup = minus(format!("{:.decimals$}", value(number)));
        return Tick {
            fraction,
            width: text_width(&markup, SMALL),
            markup,
        };
    }
    let shift = digits.abs().ilog10();
    let mantissa = digits as f64 / 10f64.powi(shift as i32);
    let base = minus(match mantissa {
        1.0 => "10".to_owned(),
        -1.0 => "-10".to_owned(),
        _ => format!("{mantissa}×10"),
    });
    let power = minus((exponent + shift as i32).to_string());
    let width = text_width(&base, SMALL) + text_width(&power, 8.0);
    Tick {
        fraction,
        width,
        markup: format!(r#"{base}<tspan dy="-4.5" font-size="8">{power}</tspan>"#),
    }
}
