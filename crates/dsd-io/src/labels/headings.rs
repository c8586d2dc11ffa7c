//! What the heading of a column says that it holds.

use crate::table::words::fold;

/// Whole headings of labels, folded, the most trusted first.
pub(super) const LABELS: &[&str] = &[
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
/// Those that as often head the source of a label, or a remark on it.
pub(super) const VAGUE_LABELS: &[&str] = &["category", "annotation", "annotations"];
/// Whole headings of a label's name.
pub(super) const DESCRIPTIONS: &[&str] = &[
    "description",
    "termname",
    "gotermname",
    "goname",
    "labelname",
    "name",
    "goterm",
    "term",
];

// The lists below are of single words in the singular, with spaces between them.
const LABEL_WORDS: &str = "label term go ontology pathway complex complexe set geneset gs signature \
    cluster module community communitie group class classe family familie function process disease \
    phenotype localization localisation location compartment";
const NODE_WORDS: &str = "node vertex gene protein symbol entry orf locus uniprot uniprotkb entrez \
    entrezgene ensembl ncbi hgnc query subunit member intersection genesymbol genename";
const RELATIVE_WORDS: &str = "synonym syn alias aliase previous with interact interactor partner \
    ortholog homolog paralog parent extension";
const QUANTITY_WORDS: &str = "size count length mass score value pvalue pval padj adjust qvalue fdr \
    evalue ratio rank degree weight date year start end position pubmed pmid version index";
/// Words that end a heading without changing what it is about.
const ID_WORDS: &str = "id identifier accession acc number no";
const SPECIES: &str = "taxon taxid taxonid taxonomyid taxonname ncbitaxon ncbitaxid ncbitaxonid \
    organism organismid organismname species speciesid speciesname";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Unknown,
    Node,
    Label,
    /// Other names, or other genes or terms that have to do with the row's own.
    Relative,
    Quantity,
    Species,
    Evidence,
    Aspect,
    Qualifier,
    /// True or false: whether the row is negated.
    Negation,
}

impl Heading {
    pub(super) fn of(cell: &str) -> Self {
        if cell.len() > 80 {
            return Self::Unknown;
        }
        let (folded, words) = (fold(cell), words(cell));
        let has = |list| words.iter().any(|word| is_in(list, word));
        // The noun of "GO term name" is "term", and that of "term size" is "size".
        let mut nouns = words.iter().rev();
        let noun = nouns.find(|word| !is_in(ID_WORDS, word) && !is_in("name", word));
        let noun_in = |list| noun.is_some_and(|noun| is_in(list, noun));
        match &*folded {
            "not" | "isnot" | "negated" | "isnegated" | "negation" => Self::Negation,
            _ if is_in(SPECIES, &folded) => Self::Species,
            _ if has("qualifier relation") => Self::Qualifier,
            _ if has("evidence eco") => Self::Evidence,
            _ if has("aspect namespace") || folded == "godomain" => Self::Aspect,
            _ if has(RELATIVE_WORDS) => Self::Relative,
            _ if noun_in(QUANTITY_WORDS) => Self::Quantity,
            _ if noun_in(LABEL_WORDS) || LABELS.contains(&&*folded) => Self::Label,
            _ if has(NODE_WORDS) => Self::Node,
            _ => Self::Unknown,
        }
    }
}

/// Whether `heading` is that of an identifier, as `ComplexID` is.
pub(super) fn is_of_id(heading: &str) -> bool {
    let folded = fold(heading);
    folded.ends_with("id")
        || words(heading)
            .last()
            .is_some_and(|word| is_in(ID_WORDS, word))
}

/// Whether `heading` promises several names of one gene, as UniProt's `Gene Names` does.
pub(super) fn is_of_aliases(heading: &str) -> bool {
    let is_plural = |word: &String| word == "names" || is_in("synonym alias aliase", word);
    words(heading).iter().any(is_plural)
}

/// Whether `word` is in `list`, perhaps in the plural or run together with "id" or "name".
fn is_in(list: &str, word: &str) -> bool {
    let fits = |known: &str| {
        let rest = word.strip_prefix(known);
        rest.is_some_and(|rest| ["", "s", "id", "ids", "name"].contains(&rest))
    };
    list.split_ascii_whitespace().any(fits)
}

/// The words of `GO term`, `gs_name` or `ComplexName`, in lower case.
fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for character in heading
        .replace("PubMed", "Pubmed")
        .replace("UniProt", "Uniprot")
        .chars()
    {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(character);
        previous = character;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(fold).collect()
}
