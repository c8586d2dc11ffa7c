//! Labels as GMT or FuncAssociate sets, or as a table of nodes and labels.

use dsd_graph::Graph;
use dsd_progress::{Parameter, message};

use super::Collector;
use crate::error::Parsed;
use crate::names::{find_node, quoted};
use crate::table::{Dialect, Hints, Layout, Row, Separator, words};
use crate::text::Text;
use crate::{LabelFormat, LabelOptions, Report, Tally};

const LABELS: &[&str] = &[
    "label",
    "labels",
    "goid",
    "go",
    "termid",
    "term",
    "terms",
    "goterm",
    "goterms",
    "goids",
    "gotermaccession",
    "annotation",
    "annotations",
    "function",
    "pathway",
    "category",
    "class",
    "cluster",
    "community",
    "module",
    "group",
];
/// What may part the members of a label inside one cell.
const LIST_MARKS: [char; 4] = [' ', ',', ';', '|'];
const DESCRIPTIONS: &[&str] = &[
    "description",
    "termname",
    "gotermname",
    "goname",
    "labelname",
    "name",
    "goterm",
    "term",
];

pub(super) fn read(
    text: &mut Text<'_>,
    options: &LabelOptions,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let graph = collector.graph;
    let is_name = |name: &str| find_node(graph, name).is_some();
    let hints = Hints {
        is_name: &is_name,
        ragged: true,
        ..Hints::new(options.header, options.columns.as_ref())
    };
    let layout = Layout::detect(text.head(), hints);
    let is_table = options.columns.is_some() || !looks_like_sets(&layout, graph, &report.file);
    let format = options.format.unwrap_or(if is_table {
        LabelFormat::Table
    } else {
        LabelFormat::Gmt
    });
    report.format = format.name();
    if format == LabelFormat::Table {
        return read_table(text, &layout, options, collector, report);
    }
    let dialect = Separator::detect(text.head(), Dialect::literal);
    read_sets(
        text,
        &Layout::in_dialect(text.head(), dialect, hints),
        collector,
        report,
    )
}

/// Sets have their nodes from the third column on; a table has them in one of the first two.
fn looks_like_sets(layout: &Layout, graph: &Graph, file: &str) -> bool {
    let count = |test: &dyn Fn(&Row) -> bool| layout.sample.iter().filter(|row| test(row)).count();
    let is_node = |name: &str| find_node(graph, name).is_some();
    let in_front = count(&|row| row.cells().take(2).any(is_node));
    let behind = count(&|row| {
        row.cells()
            .skip(2)
            .any(|cell| is_node(cell) || cell.split(LIST_MARKS).any(is_node))
    });
    let headed =
        layout.headed(words::NODES).next().is_some() && layout.headed(LABELS).next().is_some();
    if headed && layout.sample.iter().all(|row| row.len() <= layout.width) && in_front > 0 {
        return false;
    }
    let hinted = file.to_lowercase().contains(".gmt");
    behind > in_front
        || ((in_front == 0 || hinted) && 2 * count(&|row| row.len() >= 3) > layout.sample.len())
}

fn read_sets(
    text: &mut Text<'_>,
    layout: &Layout,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    layout.for_each_row(text, report, |row, report| {
        // FuncAssociate ends with the genes that have no label, in a row with no id and no description.
        if row.get(0).is_empty() && row.get(1).is_empty() {
            report.add(Tally::Unlabeled, 1);
            return Ok(());
        }
        let label = collector.label(layout.name(row, 0)?, row.get(1));
        if row.len() == 3 {
            add_list(collector, label, row.get(2));
        } else {
            row.cells()
                .skip(2)
                .filter(|cell| !cell.is_empty())
                .for_each(|member| collector.add(label, member));
        }
        Ok(())
    })
}

/// Adds the members in `cell`, unless all of it is the name of one.
fn add_list(collector: &mut Collector<'_>, label: usize, cell: &str) {
    if find_node(collector.graph, cell).is_some() {
        return collector.add(label, cell);
    }
    // Names may hold a comma or a semicolon, as the yeast gene ADE5,7 does.
    for word in cell.split(' ') {
        let whole = find_node(collector.graph, word).is_some();
        for member in word
            .split(|c| !whole && LIST_MARKS.contains(&c))
            .filter(|member| !member.is_empty())
        {
            collector.add(label, member);
        }
    }
}

fn read_table(
    text: &mut Text<'_>,
    layout: &Layout,
    options: &LabelOptions,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let [node, label] = match &options.columns {
        Some(columns) => layout.two_positions(columns, "the node and its label")?,
        None => table_columns(layout, collector.graph)?,
    };
    report.columns = vec![layout.column_name(node)];
    let description = layout
        .headed(DESCRIPTIONS)
        .find(|column| ![node, label].contains(column));
    let unheaded_rest =
        options.columns.is_none() && label > node && layout.names.len() <= label + 1;
    let ragged = layout
        .sample
        .iter()
        .any(|row| row.len() > label && row.len() != layout.width);
    let mut ignored = None;
    layout.for_each_row(text, report, |row, report| {
        let member = layout.name(row, node)?;
        let mut ids: Vec<&str> = split_list(row.get(label)).collect();
        // Further cells may be further labels, or else descriptions or evidence codes.
        let prefix = row
            .get(label)
            .split_inclusive(':')
            .next()
            .filter(|prefix| prefix.ends_with(':'));
        for cell in row
            .cells()
            .skip(label + 1)
            .filter(|cell| unheaded_rest && !cell.is_empty())
        {
            if prefix.map_or(ragged, |prefix| cell.starts_with(prefix)) {
                ids.extend(split_list(cell));
            } else {
                ignored.get_or_insert_with(|| (row.line, quoted(cell)));
            }
        }
        ids.retain(|id| !["", "-", "NA"].contains(id));
        report.add(Tally::Unlabeled, usize::from(ids.is_empty()));
        let name = description
            .filter(|_| ids.len() == 1)
            .map_or("", |column| row.get(column));
        for id in ids {
            let number = collector.label(id, name);
            // A table that puts the label first may list its members.
            if label < node {
                add_list(collector, number, member)
            } else {
                collector.add(number, member)
            }
        }
        Ok(())
    })?;
    if let Some((line, cell)) = ignored {
        report.warn(message!(
            format!("cells after the label, such as {cell} on line {line}, were ignored; "),
            Parameter::LabelColumns,
            " picks other columns"
        ));
    }
    Ok(())
}

fn table_columns(layout: &Layout, graph: &Graph) -> Parsed<[usize; 2]> {
    let columns = layout.data_columns();
    let matches = |column: usize| {
        layout
            .sample
            .iter()
            .filter(|row| {
                find_node(graph, row.get(column)).is_some()
                    || row
                        .get(column)
                        .split([',', ';', '|'])
                        .any(|name| graph.index_of(name).is_some())
            })
            .count()
    };
    let headed = layout.headed(LABELS).next();
    let candidates = columns
        .clone()
        .take(if layout.header.is_some() { 50 } else { 2 })
        .filter(|&column| Some(column) != headed);
    let node = candidates
        .rev()
        .max_by_key(|&column| matches(column))
        .unwrap_or(0);
    match headed {
        Some(label) => Ok([node, label]),
        None if columns.len() <= 2 || layout.header.is_none() => {
            Ok([node, columns.start + usize::from(node == columns.start)])
        }
        None => Err(advice!(
            None,
            format!(
                "{}; say which hold the node and the label with ",
                layout.listing()
            ),
            Parameter::LabelColumns.to("NODE,LABEL")
        )),
    }
}

/// The labels in one cell. Semicolons and bars always part them. Commas and spaces also occur in
/// phrases ("transcription, DNA-templated"), so they part only what cannot be one.
fn split_list(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([';', '|']).flat_map(|part| {
        let words = || part.split([',', ' ']).filter(|word| !word.is_empty());
        let all_ids = words().all(|word| {
            word.contains(':')
                || (word.len() > 4
                    && word.ends_with(|c: char| c.is_ascii_digit())
                    && !word.contains(char::is_lowercase))
        });
        let single_words =
            part.split(',').all(|piece| !piece.trim().contains(' ')) && !part.contains(", ");
        part.split(move |c| (c == ',' && (all_ids || single_words)) || (c == ' ' && all_ids))
            .map(str::trim)
    })
}
