//! Numbers to 8 significant digits, as C's `%.8g` writes them.

/// The powers of ten that a double holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// Room for the longest number and for the fixed-size stores that overshoot it.
pub(super) const ROOM: usize = 24;

/// `value` to 8 significant digits, as C's `%.8g` writes it, but with `NA` for NaN and no negative zero.
///
/// # Examples
/// ```
/// assert_eq!(dsd_io::format_number(2.0 / 3.0), "0.66666667");
/// assert_eq!(dsd_io::format_number(1.5e-7), "1.5e-07");
/// ```
pub fn format_number(value: f64) -> String {
    let mut room = [0; ROOM];
    let length = put_number(&mut room, value);
    String::from_utf8_lossy(&room[..length]).into_owned()
}

/// Writes `value` at the start of `room` and returns its length.
#[inline]
pub(super) fn put_number(room: &mut [u8; ROOM], value: f64) -> usize {
    if value == 0.0 || !value.is_finite() {
        return put_special(room, value);
    }
    let sign = usize::from(value < 0.0);
    room[0] = b'-';
    let out = &mut room[sign..];
    let (significand, exponent) =
        round_quickly(value.abs()).unwrap_or_else(|| round_exactly(value.abs()));
    let digits = spread_digits(significand);
    let count = 8 - digits.leading_zeros() as usize / 8;
    let text = digits + ZEROS;

    if (-4..0).contains(&exponent) {
        let start = (1 - exponent) as usize;
        out[..8].copy_from_slice(b"0.000000");
        out[start..start + 8].copy_from_slice(&text.to_le_bytes());
        return sign + start + count;
    }
    let plain = (0..8).contains(&exponent);
    let whole = if plain { exponent as usize + 1 } else { 1 };
    out[..8].copy_from_slice(&text.to_le_bytes());
    out[whole] = b'.';
    out[whole + 1..whole + 9].copy_from_slice(&(text >> (8 * (whole - 1)) >> 8).to_le_bytes());
    let length = if count > whole { count + 1 } else { whole };
    sign + length
        + if plain {
            0
        } else {
            put_exponent(&mut out[length..], exponent)
        }
}

#[cold]
fn put_special(room: &mut [u8], value: f64) -> usize {
    let text = match value {
        0.0 => "0",
        f64::INFINITY => "inf",
        f64::NEG_INFINITY => "-inf",
        _ => "NA",
    };
    room[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}

fn put_exponent(out: &mut [u8], exponent: i32) -> usize {
    let size = exponent.unsigned_abs();
    let digits = [size / 100, size / 10 % 10, size % 10].map(|digit| b'0' + digit as u8);
    let digits = &digits[usize::from(size < 100)..];
    out[..2].copy_from_slice(if exponent < 0 { b"e-" } else { b"e+" });
    out[2..2 + digits.len()].copy_from_slice(digits);
    2 + digits.len()
}

/// The 8 leading digits and the decimal exponent, unless one rounded product cannot settle them.
#[inline]
fn round_quickly(value: f64) -> Option<(u32, i32)> {
    // 1233 / 4096 is log10(2), so this is the exponent or one less.
    let low = (((value.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    let scale = |exponent: i32| {
        POWERS
            .get((7 - exponent) as usize)
            .map(|power| value * power)
    };
    let exponent = low + i32::from(scale(low)? >= 1e8);
    let scaled = scale(exponent)?;
    let rounded = (scaled + 0.5) as u32;
    // The product is off by at most 2^-27, which matters only beside a tie.
    let clear = (scaled - f64::from(rounded)).abs() < 0.499_999;
    (clear && scaled >= 1e7 && rounded < 100_000_000).then_some((rounded, exponent))
}

#[cold]
fn round_exactly(value: f64) -> (u32, i32) {
    let text = format!("{value:.7e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let significand = digits
        .bytes()
        .filter(u8::is_ascii_digit)
        .fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'));
    (significand, exponent.parse().unwrap_or(0))
}

/// The 8 decimal digits of `number`, one to a byte, the first in the lowest. Each step halves every
/// lane at once, dividing by multiplication.
#[inline]
fn spread_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}
