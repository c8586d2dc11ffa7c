//! What the heading of a column, or the name of an attribute, says of its content.

use crate::table::words::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A number that is larger for a closer link.
    Strength,
    /// A p-value or the like, which is smaller for a surer link.
    Significance,
    /// A distance or a cost, which is smaller for a closer link.
    Length,
    /// A number or text that only tells things apart.
    Identifier,
    /// One of a few kinds, even if written as a number.
    Code,
    /// A kind if it is a word or a sign, and else a strength.
    Effect,
}

const STRENGTHS: &str = "weight weights score scores confidence similarity correlation corr cor coefficient \
    probability strength count counts frequency importance affinity value lls";
const SIGNIFICANCES: &str =
    "p pval pvals pvalue pvalues padj padjust q qval qvalue fdr bfdr evalue pep";
const LENGTHS: &str =
    "distance distances dist cost costs length dissimilarity divergence dsd rank resistance";
/// Words that turn a significance or a length around, or make something else of it.
const TURNED: &str =
    "log neglog logp mlog nlog ln neg minus inverse inv reciprocal int interaction";
const IDENTIFIERS: &str = "id ids identifier index idx key suid uid unnamed row pmid pmids pubmed entrez \
    accession taxid taxon species organism year date timestamp";
const CODES: &str = "type kind sign direction directed mode category relation relationship layer";
const EFFECTS: &str = "interaction effect regulation action mor";

/// Words for a node or its name.
const NODES: &str = "id identifier name symbol node vertex gene protein interactor participant partner \
    uniprot entrez ensembl accession orf locus";
/// Words for what each end of an edge may have besides a name.
const PROPERTIES: &str = "type taxid taxon tax species organism chr chrom chromosome start end pos position \
    strand score value weight rank degree cluster module community group class category description count";
/// What tells the headings of the two ends apart.
const OPPOSITES: &[[&str; 2]] = &[
    ["1", "2"],
    ["a", "b"],
    ["i", "j"],
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["bait", "prey"],
    ["tf", "target"],
    ["regulator", "target"],
    ["mirna", "target"],
    ["drug", "target"],
    ["ligand", "receptor"],
    ["kinase", "substrate"],
    ["enzyme", "substrate"],
    ["parent", "child"],
    ["subject", "object"],
];

/// The starts of words for the ways in which molecules relate.
const RELATIONS: &str = "activat associat bind cataly coexpress colocali complex consum control dephosphorylat \
    downregulat express genetic incomplex inhibit interact neighbor phosphorylat physical ptmod react regulat \
    repress stimulat ubiquitinat upregulat usedtoproduce chemicalaffects";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A heading as words in lower case: `geneA_id2` has `gene`, `a`, `id` and `2`.
pub(super) struct Heading(Vec<String>);

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let (mut words, mut last) = (Vec::<String>::new(), ' ');
        for character in text.chars().take(100) {
            let continues = last.is_alphanumeric()
                && last.is_numeric() == character.is_numeric()
                && !(last.is_lowercase() && character.is_uppercase());
            last = character;
            match words.last_mut() {
                _ if !character.is_alphanumeric() => {}
                Some(word) if continues => word.extend(character.to_lowercase()),
                _ => words.push(character.to_lowercase().collect()),
            }
        }
        Self(words)
    }

    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_in(list, word))
    }

    pub(super) fn meaning(&self) -> Option<Meaning> {
        // The last word names the thing: `distance_score` is a score.
        let mut words = self
            .0
            .iter()
            .rev()
            .filter(|word| !word.starts_with(char::is_numeric));
        let last = words.next()?.as_str();
        let stem = last.strip_suffix("id");
        let is_small =
            self.has(SIGNIFICANCES) && !self.has("score weight") || self.0 == ["e", "value"];
        if is_in(IDENTIFIERS, last) && !self.has("jaccard similarity overlap dice")
            || stem.is_some_and(|stem| {
                [NODES, IDENTIFIERS, EFFECTS, "edge"]
                    .iter()
                    .any(|list| is_in(list, stem))
            })
        {
            Some(Meaning::Identifier)
        } else if is_in(CODES, last) {
            Some(Meaning::Code)
        } else if is_small || (self.has(LENGTHS) && !self.has(STRENGTHS)) {
            Some(match (self.has(TURNED), is_small) {
                (true, _) => Meaning::Strength,
                (false, true) => Meaning::Significance,
                (false, false) => Meaning::Length,
            })
        } else if self.has(STRENGTHS) {
            Some(Meaning::Strength)
        } else {
            is_in(EFFECTS, last).then_some(Meaning::Effect)
        }
    }

    pub(super) fn names_nodes(&self) -> bool {
        self.has(NODES)
    }

    /// Whether it is one of a series, as `rep1` and `sample_a` are.
    pub(super) fn is_numbered(&self) -> bool {
        self.has("1 a i")
    }

    /// Whether it heads something that a node has, as `type1` and `taxid_a` do.
    pub(super) fn is_property(&self) -> bool {
        self.has(PROPERTIES)
    }

    /// Whether `other` differs only as the second end differs from the first.
    pub(super) fn pairs_with(&self, other: &Self) -> bool {
        let mut differences = self.0.iter().zip(&other.0).filter(|(a, b)| a != b);
        self.0.len() == other.0.len()
            && self.0 != ["1"]
            && differences
                .next()
                .is_some_and(|(a, b)| OPPOSITES.contains(&[a.as_str(), b.as_str()]))
            && differences.next().is_none()
    }
}

/// Whether `cell` is a word such as `binding` or `Inhibits`. Gene symbols are in capitals.
pub(super) fn is_relation(cell: &str) -> bool {
    let folded = fold(cell);
    matches!(cell, "+" | "-" | "->" | "-|" | "pp" | "pd")
        || (cell.contains(char::is_lowercase)
            && !cell.contains(char::is_numeric)
            && RELATIONS.split(' ').any(|start| folded.starts_with(start)))
}
