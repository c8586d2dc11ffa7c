//! What NetworkX's `write_edgelist` writes by default: `A B {'weight': 0.5}`.

use dsd_graph::Graph;
use dsd_progress::Parameter;

use super::sink::{Sink, offer_weights};
use crate::error::Parsed;
use crate::names::quoted;
use crate::table::Separator;
use crate::text::{Head, Lines, Text};
use crate::{NetworkOptions, Report, Tally};

/// The two ends, and the inside of the dictionary.
fn split(line: &str) -> Option<([&str; 2], &str)> {
    let (ends, attributes) = line.trim().strip_suffix('}')?.split_once('{')?;
    let delimiter = ends
        .chars()
        .next_back()
        .filter(|&last| " \t,;".contains(last))?;
    let mut names = ends
        .split(delimiter)
        .map(str::trim)
        .filter(|name| !name.is_empty());
    let ends = [names.next()?, names.next()?];
    (names.next().is_none() && (attributes.is_empty() || attributes.starts_with('\'')))
        .then_some((ends, attributes))
}

fn first_attributes(mut head: Head<'_>) -> Option<&str> {
    let line = head.find(|line| !line.trim().is_empty() && !line.starts_with('#'))?;
    split(line).map(|(_, attributes)| attributes)
}

pub(super) fn fits(head: Head<'_>) -> bool {
    first_attributes(head).is_some()
}

/// The value after `key`, out of the `np.float64(...)` that NumPy 2 wraps it in.
fn value<'a>(attributes: &'a str, key: &str) -> Option<&'a str> {
    let value = attributes.split_once(key)?.1.split(',').next()?.trim();
    let wrapped = value
        .strip_suffix(')')
        .and_then(|call| call.split_once('('));
    Some(wrapped.map_or(value, |(_, inner)| inner).trim_matches('\''))
}

pub(super) fn read(
    text: &mut Text<'_>,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let mut sink = Sink::new(options, Separator::Space).without_columns();
    let name = options.wanted_weight().unwrap_or("weight");
    sink.set_heading(name);
    let key = format!("'{name}':");
    let first = first_attributes(text.head()).unwrap_or_default();
    let weighted = options.wanted_weight().is_some() || first.contains(&key);
    if weighted && sink.wants_weights() {
        report.weight = Some(format!("the attribute {}", quoted(name)));
    } else if !first.is_empty() && sink.wants_weights() {
        let source = format!("an attribute from {}", quoted(first));
        offer_weights(&source, "NAME", report);
    }

    while let Some((line, content)) = text.next_line()? {
        if content.trim().is_empty() || content.starts_with('#') {
            report.add(Tally::CommentLines, usize::from(content.starts_with('#')));
            continue;
        }
        let (ends, attributes) = split(content).ok_or_else(|| {
            invalid!(line, "{} is not two names and a dictionary; if names hold spaces, write the file with delimiter=\"\\t\"", quoted(content))
        })?;
        report.rows += 1;
        let cell = value(attributes, &key).filter(|_| sink.wants_weights());
        if cell.is_some() && !weighted {
            return Err(advice!(
                line,
                "this edge has a weight and the first has none; give each one, or pass ",
                Parameter::Unweighted
            ));
        }
        sink.named_edge(
            ends,
            report.weight.is_some().then(|| cell.unwrap_or_default()),
            line,
        )?;
    }
    sink.finish(report)
}
