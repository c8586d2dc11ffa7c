//! What the text of one cell is, and the labels that it lists.

use super::qualifiers::{aspect_named, evidence_code, is_qualifier};
use crate::Taxon;
use crate::table::words::fold;
use crate::table::{is_missing, is_number};

/// Databases of genes and proteins, each with the prefixes that it goes by, folded.
const DATABASES: &[&[&str]] = &[
    &[
        "entrez",
        "entrezgene",
        "entrezgenelocuslink",
        "locuslink",
        "ncbi",
        "ncbigene",
        "ncbigeneid",
        "geneid",
        "gene",
        "hsa",
        "mmu",
        "rno",
    ],
    &["uniprot", "uniprotkb", "uniprotswissprot", "swissprot"],
    &["mgi", "mgdmgi"],
    &["flybase", "fb"],
    &["wormbase", "wb"],
    &["tair", "agilocuscode"],
    &["hgnc", "hgncsymbol"],
    &["ensembl"],
    &["refseq"],
    &["sgd"],
    &["rgd"],
    &["zfin"],
    &["pombase"],
    &["dictybase"],
    &["xenbase"],
    &["biogrid"],
    &["intact"],
    &["string"],
];
/// Prefixes of what an annotation cites, folded.
const REFERENCES: &[&str] = &[
    "pmid", "pubmed", "pmc", "doi", "goref", "paintref", "sgdref", "http", "https",
];
/// How the ids of pathways, families and complexes begin that have no colon. Digits follow.
const TERM_STEMS: &[&str] = &[
    "IPR", "PF", "PTHR", "COG", "KOG", "CPX-", "KW-", "WP", "hsa", "mmu", "sce", "map", "ko",
];

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// A word or an identifier of no known form.
    Name,
    Integer,
    Phrase,
    /// Terms of the Gene Ontology.
    Go,
    /// Terms of another ontology, or ids of pathways, families or complexes.
    Term,
    Evidence,
    Aspect,
    Qualifier,
    Species,
    Reference,
    /// A number with a fraction, or a date.
    Measure,
    /// Names of the network's nodes.
    Node,
}

impl Kind {
    pub(super) fn of(cell: &str) -> Self {
        let first = cell.split([' ', ',', ';', '|']).next().unwrap_or_default();
        let first = first.trim_matches(['[', ']', '{', '}', '\'', '"']);
        let (prefix, rest) = first.split_once(':').unwrap_or(("", first));
        let folded = fold(prefix);
        // An extension, as in `part_of(GO:0005634)`, is about an annotation.
        if REFERENCES.contains(&&*folded) || (prefix.contains('_') && prefix.contains('(')) {
            Self::Reference
        } else if go_ids(cell).next().is_some() {
            Self::Go
        } else if prefix == "ECO" || evidence_code(first).is_some() {
            Self::Evidence
        } else if aspect_named(cell).is_some() {
            Self::Aspect
        } else if is_qualifier(cell) {
            Self::Qualifier
        } else if ["taxon", "taxid", "ncbitaxon"].contains(&&*folded)
            || Taxon::in_cell(cell).is_some_and(|taxon| prefix.is_empty() && taxon.is_model())
        {
            Self::Species
        } else if is_date(cell) {
            Self::Measure
        } else if is_integer(cell.strip_suffix(".0").unwrap_or(cell)) {
            Self::Integer
        } else if is_measure(cell) {
            Self::Measure
        } else if is_term(prefix, rest) {
            Self::Term
        } else if cell.contains(' ') && cell.split(' ').any(is_plain_word) {
            Self::Phrase
        } else {
            Self::Name
        }
    }

    pub(super) fn is_term(self) -> bool {
        matches!(self, Self::Go | Self::Term)
    }

    /// Whether it says which annotations count.
    pub(super) fn is_filter(self) -> bool {
        matches!(
            self,
            Self::Evidence | Self::Aspect | Self::Qualifier | Self::Species
        )
    }

    /// Whether it says something about an annotation, and is no label itself.
    pub(super) fn is_remark(self) -> bool {
        self.is_filter() || matches!(self, Self::Reference | Self::Measure)
    }
}

fn is_term(prefix: &str, rest: &str) -> bool {
    let numbered = |stem: &&str| {
        let digits = rest.strip_prefix(stem);
        digits.is_some_and(|digits| digits.len() > 2 && is_integer(digits))
    };
    let reactome = rest.starts_with("R-") && rest.rsplit('-').next().is_some_and(is_integer);
    match prefix {
        "" => reactome || TERM_STEMS.iter().any(numbered),
        _ => {
            prefix.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
                && rest.ends_with(|c: char| c.is_ascii_digit())
                && database(prefix).is_none()
        }
    }
}

/// `1,2` may be a list of numbered labels, and `01.02` is a code.
fn is_measure(cell: &str) -> bool {
    let is_list = !cell.starts_with('0') && cell.split(',').all(is_integer);
    let is_code = matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
    is_number(cell) && !is_list && !is_code
}

/// `20200131` or `2020-01-31`.
fn is_date(cell: &str) -> bool {
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    let dashed = cell.len() == 10 && cell.matches('-').count() == 2;
    digits == 8 && (cell.len() == 8 || dashed) && (cell.starts_with("19") || cell.starts_with("20"))
}

pub(super) fn is_integer(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `word` is more like English than like a gene's symbol.
pub(super) fn is_plain_word(word: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_lowercase() || byte == b'-';
    word.len() > 3 && word.bytes().skip(1).all(is_plain)
}

/// Whether `cell` stands for no label.
pub(super) fn is_blank(cell: &str) -> bool {
    // "none" and "INF" are classes in some files.
    cell == "<NA>" || (is_missing(cell) && cell != "none" && !cell.starts_with(['i', 'I']))
}

/// The database of genes that `prefix` stands for, under one of its names.
pub(super) fn database(prefix: &str) -> Option<&'static str> {
    let folded = fold(prefix);
    Some(DATABASES.iter().find(|names| names.contains(&&*folded))?[0])
}

/// The ids of GO terms anywhere in `text`.
pub(super) fn go_ids(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices("GO:").filter_map(|(start, _)| {
        let after = text[start + 3..].trim_start_matches(|c: char| c.is_ascii_digit());
        let id = &text[start..text.len() - after.len()];
        let alone = !text[..start].ends_with(char::is_alphanumeric)
            && !after.starts_with(char::is_alphanumeric);
        (alone && id.len() > 3).then_some(id)
    })
}

/// The items of a list as Python, R or JSON writes it: `['a', 'b']`, `c("a", "b")`, `[1, 2]`.
pub(super) fn literal_list(cell: &str) -> Option<Vec<&str>> {
    if ["set()", "character(0)"].contains(&cell) {
        return Some(Vec::new());
    }
    let inside = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    let brackets = [("[", "]"), ("{", "}"), ("(", ")"), ("c(", ")")];
    let mut rest = brackets.into_iter().find_map(inside)?.trim();
    if !rest.starts_with(['\'', '"']) {
        let items = rest
            .split(',')
            .map(str::trim)
            .filter(|item| !item.is_empty());
        let is_list = !rest.contains(['[', '(', '{']) && !cell.starts_with('(');
        return is_list.then(|| items.collect());
    }
    let mut items = Vec::new();
    while !rest.is_empty() {
        let quote = rest.chars().next().filter(|c| ['\'', '"'].contains(c))?;
        let (item, after) = rest[1..].split_once(quote)?;
        items.push(item);
        rest = after.trim_start_matches([',', ' ', '\r', '\n']);
    }
    Some(items)
}

/// Whether `label` is a GO term with `NOT` before it.
pub(super) fn is_negated(label: &str) -> bool {
    let rest = label.strip_prefix("NOT");
    rest.is_some_and(|rest| {
        rest.starts_with([' ', '|', '_']) && go_ids(&rest[1..]).next().is_some()
    })
}

/// The labels in one cell. A negated one is left whole, for [`is_negated`].
pub(super) fn labels_in(cell: &str) -> Vec<&str> {
    let mut labels = literal_list(cell).unwrap_or_else(|| {
        let mut labels = Vec::new();
        for part in cell.split(';').map(str::trim) {
            if is_negated(part) {
                labels.push(part);
            } else {
                part.split('|').for_each(|part| split(part, &mut labels));
            }
        }
        labels
    });
    labels.retain(|label| !is_blank(label));
    labels
}

/// Commas and spaces also occur in phrases ("transcription, DNA-templated"), so they part only what
/// cannot be one.
fn split<'c>(part: &'c str, labels: &mut Vec<&'c str>) {
    let part = part.trim();
    let ids: Vec<&str> = go_ids(part).collect();
    let words = || part.split([',', ' ']).filter(|word| !word.is_empty());
    let is_id = |word: &str| {
        word.contains(':')
            || (word.len() > 4
                && word.ends_with(|c: char| c.is_ascii_digit())
                && !word.contains(char::is_lowercase))
    };
    let all_ids = words().all(is_id);
    let is_named = |id: &str| {
        let name = part
            .strip_suffix([')', ']'])
            .and_then(|p| p.strip_suffix(id));
        name.is_some_and(|name| name.ends_with(['(', '[']))
    };
    match ids[..] {
        // "apoptosis (GO:0006915)" is a label as it stands.
        [id] if is_named(id) => labels.push(part),
        // Around an id there may be its source or its name: `GO:0006915(PANTHER)`, `GO:0006915~apoptosis`.
        [_, ..] if all_ids => {
            labels.extend(words().flat_map(|word| {
                let other = go_ids(word).next().is_none().then_some(word);
                go_ids(word).chain(other)
            }));
        }
        [_, ..] => labels.extend(ids),
        [] => {
            let single_words =
                part.split(',').all(|piece| !piece.trim().contains(' ')) && !part.contains(", ");
            let parts = |c| (c == ',' && (all_ids || single_words)) || (c == ' ' && all_ids);
            labels.extend(part.split(parts).map(str::trim));
        }
    }
}
