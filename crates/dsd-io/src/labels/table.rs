//! Labels in a table: a column of nodes, a column of labels, and any others.

use dsd_progress::{Parameter, message};

use super::cells::{Kind, is_blank, is_integer, is_negated, labels_in, literal_list};
use super::collector::Collector;
use super::columns;
use super::genes::{Genes, Names};
use super::headings::{DESCRIPTIONS, Heading, is_of_aliases};
use super::qualifiers::{Filter, aspect_named, evidence_code, is_qualifier, negates};
use super::survey::{Column, Survey};
use crate::error::Parsed;
use crate::names::{examples, quoted};
use crate::table::Row;
use crate::text::Text;
use crate::{LabelOptions, Report, Tally};

/// From this many labelled nodes on, one label for all or one for each is suspect.
const TELLING_NODES: usize = 4;

/// What a cell of the nodes' column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    One,
    Members,
    /// A gene's symbol and then its synonyms, between spaces; semicolons part genes.
    Aliases,
}

/// Which cells after the label's are further labels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rest {
    None,
    /// Those with the label's prefix, up to the first without.
    Adjacent,
    /// Those with the label's prefix.
    Prefixed,
    /// Those with the label's prefix, or all if it has none.
    All,
}

/// The part that each column plays.
struct Roles<'a> {
    survey: &'a Survey<'a>,
    node: usize,
    label: usize,
    naming: Naming,
    rest: Rest,
    /// Each row is a set, so its label is never a list.
    keyed: bool,
    description: Option<usize>,
    evidence: Option<usize>,
    aspect: Option<usize>,
    species: Option<usize>,
}

pub(super) fn read(
    text: &mut Text<'_>,
    survey: &Survey<'_>,
    options: &LabelOptions,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let layout = survey.layout;
    let chosen = match &options.columns {
        Some(columns) => layout.two_positions(columns, "the node and its label")?,
        None => columns::choose(survey, report)?,
    };
    let roles = Roles::new(survey, chosen, options);
    options.check_filters(roles.evidence.is_some(), roles.aspect.is_some())?;
    report.columns = vec![layout.column_name(roles.node)];
    report.label_column = Some(layout.column_name(roles.label));

    let (mut genes, mut filter) = (Genes::default(), Filter::new(options));
    let (mut ignored, mut nameless) = (None, 0);
    layout.for_each_row(text, report, |row, report| {
        // A database's table has no symbol for some of its genes, but two columns have no such excuse.
        let member = match row.get(roles.node) {
            "" if survey.columns.len() > 2 => {
                nameless += 1;
                return Ok(());
            }
            _ => layout.name(row, roles.node)?,
        };
        let Some(species) = collector.admit(row, roles.species, report) else {
            return Ok(());
        };
        let cell = |column: Option<usize>| column.map_or("", |column| row.get(column));
        let is_of =
            |wanted| roles.aspect.is_none() || aspect_named(cell(roles.aspect)) == Some(wanted);
        let mut ids = Vec::new();
        if filter.admits(roles.is_negated(row), cell(roles.evidence), is_of, report) {
            ids = roles.labels(row, &mut ignored);
            let listed = ids.len();
            ids.retain(|id| !is_negated(id));
            report.add(Tally::Negated, listed - ids.len());
            report.add(Tally::Unlabeled, usize::from(listed == 0));
        }
        let name = cell(roles.description.filter(|_| ids.len() == 1));
        let labels: Vec<usize> = ids.iter().map(|id| collector.label(id, name)).collect();
        match roles.naming {
            Naming::One => labels
                .iter()
                .for_each(|&label| collector.add(label, member, species)),
            Naming::Members => labels
                .iter()
                .for_each(|&label| collector.add_list(label, member, species)),
            Naming::Aliases => {
                for names in genes_in(member, species, collector) {
                    genes.add(names, &labels, collector);
                }
            }
        }
        Ok(())
    })?;
    filter.finish(report);
    if roles.naming == Naming::Aliases {
        genes.assign(collector, report);
    }
    report.add(Tally::Nameless, nameless);
    if let Some((line, cell)) = ignored.filter(|_| !roles.has_explained_all()) {
        report.warn(message!(
            format!("cells after the label, such as {cell} on line {line}, were ignored; "),
            Parameter::LabelColumns,
            " picks other columns"
        ));
    }
    if options.columns.is_none() {
        warn_of_odd_labels(collector, report);
    }
    Ok(())
}

/// The genes in a cell such as `TP53 P53` or `H4C1 H4FA; H4C2 H4FI`.
fn genes_in<'r>(
    cell: &'r str,
    species: Option<usize>,
    collector: &Collector<'_>,
) -> Vec<Names<'r>> {
    let is_node = |name| collector.nodes.find(name).is_some();
    let names = |gene: &'r str| {
        let split = gene.split_once(' ').filter(|_| !is_node(gene));
        let (symbol, synonyms) = split.unwrap_or((gene, ""));
        Names {
            database: "",
            id: "",
            symbol: symbol.trim_end_matches(','),
            synonyms,
            synonym_mark: ' ',
            species,
        }
    };
    let genes = literal_list(cell).unwrap_or_else(|| match is_node(cell) {
        true => vec![cell],
        false => cell.split(';').map(str::trim).collect(),
    });
    let genes = genes.into_iter().filter(|gene| !gene.is_empty());
    genes.map(names).collect()
}

impl<'a> Roles<'a> {
    fn new(survey: &'a Survey<'a>, [node, label]: [usize; 2], options: &LabelOptions) -> Self {
        let (layout, given) = (survey.layout, options.columns.is_some());
        let (nodes, labels) = (survey.columns.get(node), survey.columns.get(label));
        let others = || {
            let columns = survey.columns.iter();
            columns.filter(move |column| ![node, label].contains(&column.index))
        };
        let find = |test: &dyn Fn(&Column) -> bool| Some(others().find(|c| test(c))?.index);
        let cells = |column: &Column| {
            let index = column.index;
            survey.rows.iter().map(move |row| row.get(index))
        };

        let is_set_id = labels.is_some_and(Column::is_key) && label < node;
        let naming = nodes.map_or(Naming::One, |nodes| {
            naming(survey, nodes, label < node, is_set_id)
        });
        let runs_on = |(nodes, labels)| survey.has_labels_after(nodes, labels);
        let rest = match label {
            _ if given || label < node || layout.names.len() > label + 1 => Rest::None,
            _ if label > layout.data_columns().start + 1 => Rest::Adjacent,
            _ if nodes.zip(labels).is_some_and(runs_on) => Rest::All,
            _ => Rest::Prefixed,
        };

        let describes =
            |column: &Column| labels.is_none_or(|labels| labels.lists || labels.determines(column));
        let mut headed = layout.headed(DESCRIPTIONS);
        let description = headed
            .find(|&index| others().any(|column| column.index == index && describes(column)))
            .or_else(|| {
                let labels = labels.filter(|labels| !labels.lists && node + label > 1)?;
                let is_name = |c: &Column| c.heading == Heading::Label && c.kind == Kind::Name;
                find(&|column| {
                    (column.kind == Kind::Phrase || is_name(column)) && labels.mirrors(column)
// The order of GMT: an id, a description, members.
|| ([label, column.index, node] == [0, 1, 2] && layout.header.is_none() && !column.kind.is_filter() && labels.determines(column))
                })
            });

        // Beside other labels than GO's, "ND" may mean anything.
        let has_evidence = labels.is_some_and(|labels| labels.kind == Kind::Go)
            || !options.exclude_evidence.is_empty();
        let has_codes = |column: &Column| {
            cells(column).any(|cell| !cell.contains(':') && evidence_code(cell).is_some())
        };
        let evidence = find(&|column| column.kind == Kind::Evidence && has_codes(column))
            .or_else(|| find(&|column| column.kind == Kind::Evidence))
            .or_else(|| find(&|column| column.heading == Heading::Evidence));
        // STRING and g:Profiler have the aspects in a column of sources, among others.
        let has_aspects = |column: &Column| {
            labels.is_some_and(|labels| column.distinct < 30 && !column.mirrors(labels))
                && cells(column).any(|cell| cell.len() > 1 && aspect_named(cell).is_some())
        };
        let aspect = find(&|column| column.kind == Kind::Aspect).or_else(|| find(&has_aspects));
        // GPAD names the species of a partner, in a few rows.
        let is_full = |column: &Column| 2 * column.filled > survey.rows.len();
        let species = find(&|column| column.heading == Heading::Species).or_else(|| {
            find(&|column| {
                column.kind == Kind::Species
                    && column.heading == Heading::Unknown
                    && is_full(column)
            })
        });
        Self {
            survey,
            node,
            label,
            naming,
            rest,
            keyed: is_set_id
                && survey.columns.len() > 2
                && nodes.is_some_and(|n| n.several > 0)
                && labels.is_some_and(|labels| !labels.kind.is_term()),
            description,
            evidence: evidence.filter(|_| has_evidence),
            aspect: aspect.filter(|_| options.ontology.is_none()),
            species,
        }
    }

    /// The labels of `row`. The first cell after them that is none goes to `ignored`, with its line.
    fn labels<'r>(&self, row: &'r Row, ignored: &mut Option<(usize, String)>) -> Vec<&'r str> {
        let cell = row.get(self.label);
        if self.keyed && !is_blank(cell) {
            return vec![cell];
        }
        let mut labels = labels_in(cell);
        let prefix = cell.find(':').map(|colon| &cell[..=colon]);
        let further = row.cells().skip(self.label + 1);
        for cell in further.filter(|cell| self.rest != Rest::None && !cell.is_empty()) {
            if prefix.map_or(self.rest == Rest::All, |prefix| cell.starts_with(prefix)) {
                labels.extend(labels_in(cell));
            } else if self.rest == Rest::Adjacent {
                break;
            } else {
                ignored.get_or_insert_with(|| (row.line, quoted(cell)));
            }
        }
        labels
    }

    /// Whether the survey saw every column, so that the choice among them has been reported.
    fn has_explained_all(&self) -> bool {
        self.rest != Rest::All && self.survey.columns.len() > self.label + 1
    }

    /// Whether any other cell than the node's and the label's negates `row`.
    fn is_negated(&self, row: &Row) -> bool {
        row.cells().enumerate().any(|(index, cell)| {
            let column = self.survey.columns.get(index);
            match column.map_or((Heading::Unknown, Kind::Name), |c| (c.heading, c.kind)) {
                _ if index == self.node || index == self.label => false,
                (Heading::Negation, _) => {
                    negates(cell)
                        || ["true", "t", "yes", "y", "1"]
                            .iter()
                            .any(|yes| cell.eq_ignore_ascii_case(yes))
                }

                // NOT is also a synonym of the gene NR4A2.
                (Heading::Node | Heading::Relative, _) => false,
                (Heading::Qualifier, _) | (_, Kind::Qualifier) => negates(cell),
                _ => cell.starts_with("NOT") && negates(cell) && is_qualifier(cell),
            }
        })
    }
}

fn naming(survey: &Survey<'_>, nodes: &Column, label_first: bool, is_set_id: bool) -> Naming {
    let listed = nodes.hits - nodes.whole;
    let has_other_marks = || {
        let mut cells = survey.rows.iter().map(|row| row.get(nodes.index));
        cells.any(|cell| {
            !cell.contains(' ') && cell.contains([',', '|', '/']) || cell.contains(", ")
        })
    };
    let is_members = nodes.several > 0 && (4 * nodes.several > listed || has_other_marks());
    if is_of_aliases(survey.heading(nodes))
        && listed > 0
        && !(is_members && (is_set_id || has_other_marks() && 2 * nodes.several > listed))
    {
        Naming::Aliases
    } else if label_first || is_members {
        Naming::Members
    } else if listed > nodes.whole || nodes.several > 0 {
        if has_other_marks() {
            Naming::Members
        } else {
            Naming::Aliases
        }
    } else {
        Naming::One
    }
}

/// These results nearly always come from the wrong column.
fn warn_of_odd_labels(collector: &Collector<'_>, report: &mut Report) {
    let labels = || {
        collector
            .labels
            .iter()
            .filter(|label| !label.members.is_empty())
    };
    let mut nodes: Vec<usize> = labels().flat_map(|label| label.members.clone()).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let is_node = |id: &str| collector.nodes.find(id).is_some();
    let named_as_nodes = labels().filter(|label| is_node(&label.id)).count();
    let is_numbered = labels().all(|label| is_integer(&label.id));
    let is_single = |members: &[usize]| members.iter().all(|&node| node == members[0]);
    let oddity = match labels().count() {
        count if 2 * named_as_nodes > count && (!is_numbered || 2 * count > nodes.len()) => {
            "the labels are names of nodes"
        }
        _ if nodes.len() < TELLING_NODES => return,
        1 => "every node has the same label",
        _ if labels().all(|label| is_single(&label.members)) => "no two nodes share a label",
        _ => return,
    };
    let shown = examples(labels().map(|label| &label.id));
    report.warn(message!(
        format!("{oddity} ({shown}); check the file, or pick other columns with "),
        Parameter::LabelColumns
    ));
}
