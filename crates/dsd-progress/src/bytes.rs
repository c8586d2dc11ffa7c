use std::fmt;
use std::str::FromStr;

/// An amount of memory, read and shown as people write it.
///
/// # Examples
/// ```
/// use dsd_progress::Bytes;
///
/// assert_eq!("2MiB".parse(), Ok(Bytes(2 << 20)));
/// assert_eq!("1.5 gb".parse::<Bytes>()?.to_string(), "1.5 GB");
/// # Ok::<(), &str>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub u64);

impl FromStr for Bytes {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const ADVICE: &str = "write a size such as 500MB, 8GB or 1.5GiB";
        let text = text.to_ascii_lowercase();
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = &text[number.len()..];
        let unit = unit.strip_suffix('b').unwrap_or(unit);
        let (prefix, base) = match unit.strip_suffix('i') {
            Some(prefix) => (prefix, 1024_f64),
            None => (unit, 1000.0),
        };
        let prefixes = ["", "k", "m", "g", "t"];
        let power = prefixes.iter().position(|&known| known == prefix);
        let scale = base.powi(power.ok_or(ADVICE)? as i32);
        let bytes = number.trim().parse::<f64>().map_err(|_| ADVICE)? * scale;
        (bytes >= 1.0).then_some(Self(bytes as u64)).ok_or(ADVICE)
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0 as f64;
        let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
        match units.iter().find(|(size, _)| bytes >= *size) {
            Some((size, unit)) => write!(formatter, "{:.1} {unit}", bytes / size),
            None => write!(formatter, "{bytes} bytes"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, bytes) in [
            ("123", 123),
            ("8G", 8_000_000_000),
            ("1.5 kb", 1500),
            ("2MiB", 2 << 20),
        ] {
            assert_eq!(text.parse(), Ok(Bytes(bytes)), "{text}");
        }
        for text in ["", "GB", "0", "-1G", "nan", "inf", "3 bananas"] {
            assert!(text.parse::<Bytes>().is_err(), "{text}");
        }
    }
}
