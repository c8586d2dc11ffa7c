//! Warnings of names that a spreadsheet or a script made. All names are kept as they are.

use dsd_graph::Graph;
use dsd_progress::{Parameter, message};

use crate::Report;
use crate::names::{examples, quoted};
use crate::table::is_missing;

pub(super) fn warn(graph: &Graph, report: &mut Report) {
    warn_of_dates(graph, report);
    warn_of_missing(graph, report);
    warn_of_reals(graph, report);
}

/// A failed look-up gives many different nodes the one name `NA`, which then joins them all.
fn warn_of_missing(graph: &Graph, report: &mut Report) {
    // In lower case, `na`, `nan` and `inf` are also genes of the fly; only pandas writes `nan` for a gap.
    let is_gap =
        |name: &str| (is_missing(name) && !matches!(name, "na" | "inf" | "Inf")) || name == "<NA>";
    let gaps = graph
        .names()
        .iter()
        .enumerate()
        .filter(|(_, name)| is_gap(name));
    for (node, name) in gaps.take(3) {
        let neighbors = graph.neighbors(node).len();
        report.warn(format!(
            "{} was read as a node, with {neighbors} neighbour{}; if it stands for names that are missing, delete its rows",
            quoted(name),
            if neighbors == 1 { "" } else { "s" }
        ));
    }
}

fn warn_of_reals(graph: &Graph, report: &mut Report) {
    let names = graph.names();
    let is_integer =
        |name: &str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
    let floats = || {
        let stems = names
            .iter()
            .filter_map(|name| Some((name, name.strip_suffix(".0")?)));
        stems.filter(|(_, stem)| is_integer(stem))
    };
    let twin = floats().find(|(_, stem)| graph.index_of(stem).is_some());
    let remedy =
        "pandas turns a column of integers with a gap into such numbers, so write it as \"Int64\"";
    if let Some((name, stem)) = twin {
        report.warn(format!(
            "{} and {} were read as two nodes; {remedy}",
            quoted(name),
            quoted(stem)
        ));
    } else if let Some((name, _)) = floats()
        .next()
        .filter(|_| names.iter().any(|name| is_integer(name)))
    {
        report.warn(format!(
            "some names are integers and others end in .0, as {} does; {remedy}",
            quoted(name)
        ));
    }
    let has_fraction = |name: &&String| {
        name.contains('.') && name.parse().is_ok_and(|value: f64| value.fract() != 0.0)
    };
    let fractions = names.iter().filter(has_fraction);
    if 2 * fractions.clone().count() > names.len() {
        report.warn(message!(
            format!("most nodes are named by numbers with a fraction, such as {}; if those are weights, pick the columns with ", examples(fractions)),
            Parameter::Columns,
            ", and if they are coordinates, pass ",
            Parameter::Points
        ));
    }
}

fn warn_of_dates(graph: &Graph, report: &mut Report) {
    let dates: Vec<&String> = graph.names().iter().filter(|name| is_date(name)).collect();
    if !dates.is_empty() {
        report.warn(format!(
            "names that look like dates were kept as they are ({} in all: {}); a spreadsheet may have made them \
             out of gene symbols such as SEPT2 or MARCH1",
            dates.len(),
            examples(&dates)
        ));
    }
}

/// `2-Sep`, `Sep-02`, `02-Sep-24`, `2024-09-02` or `9/2/2024`.
fn is_date(name: &str) -> bool {
    const MONTHS: [&str; 12] = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    if name.len() > 11 || !name.contains(['-', '/']) {
        return false;
    }
    let digits = |part: &str, most: usize| {
        (1..=most).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let month = |part: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    match name.split(['-', '/']).collect::<Vec<_>>()[..] {
        [a, b] => (digits(a, 2) && month(b)) || (month(a) && b.len() == 2 && digits(b, 2)),
        [a, b, c] => {
            digits(a, 4)
                && digits(c, 4)
                && (month(b)
                    || (digits(b, 2) && a.len().max(c.len()) == 4 && a.len().min(c.len()) <= 2))
        }
        _ => false,
    }
}
