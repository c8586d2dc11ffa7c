//! Trees in Newick format.

use std::io::{self, ErrorKind, Write};

use crate::{format_number, newick_name};

/// A leaf or a fork of a tree.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NewickVertex {
    /// Its label, which may be empty.
    pub name: String,
    /// The positions of its children, which come before it.
    pub children: Vec<usize>,
    /// A branch is as long as the difference of the heights of its ends.
    pub height: f64,
}

impl NewickVertex {
    /// A vertex; with no `children`, a leaf.
    pub fn new(name: impl Into<String>, children: Vec<usize>, height: f64) -> Self {
        Self {
            name: name.into(),
            children,
            height,
        }
    }
}

/// Writes the tree whose root is the last of `vertices`. It may be of any depth.
///
/// # Errors
/// Those of `out`, or if a vertex comes after its parent or has two.
///
/// # Examples
/// ```
/// use dsd_io::{NewickVertex, write_newick};
///
/// let leaves = ["TP53", "Su(H)"].map(|name| NewickVertex::new(name, vec![], 0.0));
/// let mut text = Vec::new();
/// write_newick(&mut text, &[&leaves[..], &[NewickVertex::new("", vec![0, 1], 1.5)]].concat())?;
/// assert_eq!(text, b"(TP53:1.5,'Su(H)':1.5);\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn write_newick(mut out: impl Write, vertices: &[NewickVertex]) -> io::Result<()> {
    let mut has_parent = vec![false; vertices.len()];
    for (parent, vertex) in vertices.iter().enumerate() {
        for &child in &vertex.children {
            if child >= parent || std::mem::replace(&mut has_parent[child], true) {
                let message =
                    format!("vertex {child} must come before its parent, and have only one");
                return Err(io::Error::new(ErrorKind::InvalidInput, message));
            }
        }
    }
    // The path from the root, with the number of children written at each vertex.
    let mut path = Vec::from_iter(vertices.last().map(|root| (root, 0)));
    while let Some((vertex, written)) = path.pop() {
        if let Some(&child) = vertex.children.get(written) {
            out.write_all(if written == 0 { b"(" } else { b"," })?;
            path.extend([(vertex, written + 1), (&vertices[child], 0)]);
            continue;
        }
        if written > 0 {
            out.write_all(b")")?;
        }
        if !vertex.name.is_empty() {
            out.write_all(newick_name(&vertex.name).as_bytes())?;
        }
        if let Some((parent, _)) = path.last() {
            write!(out, ":{}", format_number(parent.height - vertex.height))?;
        }
    }
    out.write_all(b";\n")
}
