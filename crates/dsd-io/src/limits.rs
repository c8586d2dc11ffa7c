//! Sizes past which a file is refused at once. `docs/formats.md` states them.

/// Bytes in one line, one quoted field or one token of XML or GML.
pub(crate) const LINE_BYTES: usize = 16 << 20;
/// Bytes of text after decompression.
pub(crate) const TEXT_BYTES: u64 = 32 << 30;
/// Compressed layers inside one another.
pub(crate) const LAYERS: usize = 3;
