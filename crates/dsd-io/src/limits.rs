//! Sizes past which a file is refused at once. `docs/formats.md` states them.

use crate::error::{Fault, Parsed};

/// Bytes in one line, one quoted field or one token of XML, GML or JSON.
pub(crate) const LINE_BYTES: usize = 16 << 20;
/// Bytes of text after decompression.
pub(crate) const TEXT_BYTES: u64 = 32 << 30;
/// Compressed layers inside one another.
pub(crate) const LAYERS: usize = 3;
/// Bytes of a zip archive, and of what a workbook unpacks to. Both are held in memory.
pub(crate) const ARCHIVE_BYTES: u64 = 1 << 30;
/// Depth of XML elements, GML lists and JSON values.
const NESTING: usize = 100;
/// Attributes of one node or edge.
const ATTRIBUTES: usize = 100_000;
/// Nodes that a file may declare.
pub(crate) const DECLARED_NODES: u64 = 10_000_000;
/// Entries that a sparse matrix may declare.
pub(crate) const DECLARED_ENTRIES: u64 = 500_000_000;

/// Refuses `what`, which takes `size` bytes, if that is past `limit`.
pub(crate) fn check_size(size: u64, limit: u64, what: &str, remedy: &str) -> Parsed<()> {
    if size <= limit {
        return Ok(());
    }
    let limit = limit >> 30;
    let message = format!("{what} is larger than the limit of {limit} GiB; {remedy}");
    Err(Fault::too_large(None, message))
}

pub(crate) fn check_declared_nodes(count: u64, line: impl Into<Option<usize>>) -> Parsed<()> {
    check_declared(count, DECLARED_NODES, "nodes", line.into())
}

pub(crate) fn check_declared_entries(count: u64) -> Parsed<()> {
    check_declared(count, DECLARED_ENTRIES, "entries", None)
}

fn check_declared(count: u64, limit: u64, things: &str, line: Option<usize>) -> Parsed<()> {
    if count <= limit {
        return Ok(());
    }
    let cause = format!("the declared size of {count} {things} is past the limit of {limit}");
    Err(Fault::too_large(
        line,
        cause + "; check that this is the right file",
    ))
}

pub(crate) fn line_too_long(line: usize) -> Fault {
    let limit = LINE_BYTES >> 20;
    let remedy = "check that this is the right file and that it has line ends";
    let message = format!("the line is longer than the limit of {limit} MiB; {remedy}");
    Fault::too_large(line, message)
}

pub(crate) fn check_attributes(count: usize, line: usize) -> Parsed<()> {
    if count <= ATTRIBUTES {
        return Ok(());
    }
    let cause = format!("a node or edge is past the limit of {ATTRIBUTES} attributes");
    Err(Fault::too_large(line, cause + "; export fewer"))
}

pub(crate) fn check_depth(depth: usize, line: usize) -> Parsed<()> {
    if depth <= NESTING {
        return Ok(());
    }
    let remedy = "check that this is the right file";
    let message = format!("the nesting is deeper than the limit of {NESTING} levels; {remedy}");
    Err(Fault::too_large(line, message))
}
