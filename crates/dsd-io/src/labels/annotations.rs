//! Gene Ontology annotations: GAF 1.0 to 2.2, GPAD 1.1 to 2.0, and NCBI's gene2go.

use super::cells::is_integer;
use super::collector::Collector;
use super::genes::{Genes, Match, Names};
use super::qualifiers::{Filter, aspect_named, aspect_of_relation, is_qualifier, negates};
use crate::error::Parsed;
use crate::names::quoted;
use crate::table::{Dialect, Hints, Layout, Row, Separator};
use crate::text::{Head, Text};
use crate::{LabelFormat, LabelOptions, Report};

/// Where a format keeps each thing, from column 0.
pub(super) struct Schema {
    pub(super) format: LabelFormat,
    /// How a file may begin that says it is in this format.
    declarations: &'static [&'static str],
    is_record: fn(&Row) -> bool,
    /// The fields that a row has at least.
    width: usize,
    /// The column that names the database of the id. Without one, the id is Entrez's or has a prefix.
    database: Option<usize>,
    id: usize,
    term: usize,
    qualifier: usize,
    evidence: usize,
    /// The column of the aspect, or of the relation that implies it.
    aspect: usize,
    taxon: Option<usize>,
    term_name: Option<usize>,
    symbol: Option<usize>,
    synonyms: Option<usize>,
}

const GAF: Schema = Schema {
    format: LabelFormat::Gaf,
    declarations: &["!gaf-version"],
    is_record: |row| {
        row.get(4).contains(':') && aspect_named(row.get(8)).is_some() && !row.get(3).contains(':')
    },
    width: 9,
    database: Some(0),
    id: 1,
    symbol: Some(2),
    qualifier: 3,
    term: 4,
    evidence: 6,
    aspect: 8,
    synonyms: Some(10),
    taxon: Some(12),
    term_name: None,
};
const GENE2GO: Schema = Schema {
    format: LabelFormat::Gene2Go,
    declarations: &[],
    is_record: |row| {
        is_integer(row.get(0)) && row.get(2).contains(':') && aspect_named(row.get(7)).is_some()
    },
    width: 8,
    database: None,
    taxon: Some(0),
    id: 1,
    term: 2,
    evidence: 3,
    qualifier: 4,
    term_name: Some(5),
    aspect: 7,
    symbol: None,
    synonyms: None,
};
/// Its taxon column is that of a partner, not of the gene.
const GPAD_1: Schema = Schema {
    format: LabelFormat::Gpad,
    declarations: &["!gpa-version: 1", "!gpad-version: 1"],
    is_record: |row| is_gpad(row) && !is_gpad_2(row),
    width: 6,
    database: Some(0),
    id: 1,
    qualifier: 2,
    aspect: 2,
    term: 3,
    evidence: 5,
    taxon: None,
    term_name: None,
    symbol: None,
    synonyms: None,
};
const GPAD_2: Schema = Schema {
    declarations: &["!gpa-version: 2", "!gpad-version: 2"],
    is_record: |row| is_gpad(row) && is_gpad_2(row),
    database: None,
    id: 0,
    qualifier: 1,
    ..GPAD_1
};

fn is_gpad(row: &Row) -> bool {
    is_qualifier(row.get(2))
        && row.get(3).contains(':')
        && row.get(4).contains(':')
        && row.get(5).starts_with("ECO:")
}

fn is_gpad_2(row: &Row) -> bool {
    row.get(0).contains(':') && matches!(row.get(1), "" | "NOT")
}

impl Schema {
    /// The schema of a file, and how the file is split. A `format` that is given is believed.
    pub(super) fn detect(
        head: Head<'_>,
        format: Option<LabelFormat>,
    ) -> Option<(&'static Self, Dialect)> {
        let all = [&GAF, &GENE2GO, &GPAD_1, &GPAD_2].into_iter();
        let mut allowed = all.filter(|schema| format.is_none_or(|format| format == schema.format));
        let shown =
            |schema: &'static Self| Some((schema, Dialect::showing(head, schema.is_record)?));
        let start = head.text().trim_start();
        let is_declared = |schema: &&Self| schema.declarations.iter().any(|d| start.starts_with(d));
        let (schema, dialect) = allowed.clone().find_map(shown).or_else(|| {
            let declared = allowed.clone().find(is_declared);
            let schema = declared.or_else(|| format.and_then(|_| allowed.next()))?;
            Some((schema, Dialect::literal(Separator::Tab)))
        })?;
        Some((schema, dialect.with_bang_comments()))
    }

    fn names<'r>(&self, row: &'r Row, species: Option<usize>) -> Names<'r> {
        let cell = |column: Option<usize>| column.map_or("", |column| row.get(column));
        Names {
            database: match self.format {
                LabelFormat::Gene2Go => "entrez",
                _ => cell(self.database),
            },
            id: row.get(self.id),
            symbol: cell(self.symbol),
            synonyms: cell(self.synonyms),
            synonym_mark: '|',
            species,
        }
    }
}

pub(super) fn read(
    text: &mut Text<'_>,
    (schema, dialect): (&Schema, Dialect),
    options: &LabelOptions,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let hints = Hints {
        is_record: &schema.is_record,
        ..Hints::new(options.header, None)
    };
    let layout = Layout::in_dialect(text.head(), dialect, hints);
    let (mut genes, mut filter) = (Genes::default(), Filter::new(options));
    layout.for_each_row(text, report, |row, report| {
        row.require(schema.width, schema.format.name())?;
        let term = row.get(schema.term);
        if !term.contains(':') {
            let (column, cell) = (schema.term + 1, quoted(term));
            return Err(invalid!(
                row.line,
                "column {column} holds {cell}, not a term such as GO:0006915; check the row's tabs"
            ));
        }
        let Some(species) = collector.admit(row, schema.taxon, report) else {
            return Ok(());
        };
        let names = schema.names(row, species);
        let is_of = |wanted| {
            let cell = row.get(schema.aspect);
            aspect_named(cell).or_else(|| cell.split('|').find_map(aspect_of_relation))
                == Some(wanted)
        };
        let negated = negates(row.get(schema.qualifier));
        if !filter.admits(negated, row.get(schema.evidence), is_of, report) {
            genes.add(names, &[], collector);
            return Ok(());
        }
        if names.symbol.is_empty() {
            layout.name(row, schema.id)?;
        }
        let name = schema.term_name.map_or("", |column| row.get(column));
        genes.add(names, &[collector.label(term, name)], collector);
        Ok(())
    })?;
    filter.finish(report);

    let (kind, words) = genes.assign(collector, report);
    let column = match kind {
        Match::Id => Some(schema.id),
        Match::Symbol => schema.symbol,
        Match::Synonym => schema.synonyms,
    };
    let column = column.map_or(0, |column| column + 1);
    report.columns = vec![format!("column {column} ({words})")];
    report.label_column = Some(format!("column {}", schema.term + 1));
    Ok(())
}
