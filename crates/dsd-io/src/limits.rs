//! Sizes past which a file is refused at once. `docs/formats.md` states them.

/// Bytes in one line, one quoted field or one token of XML or GML.
pub(crate) const LINE_BYTES: usize = 16 << 20;
/// Bytes of text after decompression.
pub(crate) const TEXT_BYTES: u64 = 32 << 30;
/// Compressed layers inside one another.
pub(crate) const LAYERS: usize = 3;
/// Bytes of a zip archive, and of what a workbook unpacks to. Both are held in memory.
pub(crate) const ARCHIVE_BYTES: u64 = 1 << 30;
/// Depth of XML elements and GML lists.
pub(crate) const NESTING: usize = 100;
/// Rows that a Matrix Market file may declare.
pub(crate) const DECLARED_NODES: u64 = 10_000_000;
/// Entries that a Matrix Market file may declare.
pub(crate) const DECLARED_ENTRIES: u64 = 500_000_000;
