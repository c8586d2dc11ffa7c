//! The words that people head columns with.

/// Pairs of columns that hold the two ends of an edge, as [`fold`] spells them.
const ENDS: &[(&str, &str)] = &[
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "tgt"),
    ("src", "dest"),
    ("source", "destination"),
    ("bait", "prey"),
    ("tf", "target"),
    ("regulator", "target"),
    ("ligand", "receptor"),
    ("head", "tail"),
    ("u", "v"),
    ("node", "neighbor"),
    ("node", "neighbour"),
];

/// Columns that hold a weight, the most trusted first.
pub(crate) const WEIGHTS: &[&str] = &[
    "weight",
    "edgeweight",
    "weights",
    "combinedscore",
    "stringdbscore",
];

/// Columns that hold a node's name.
pub(crate) const NODES: &[&str] = &[
    "node",
    "name",
    "gene",
    "protein",
    "symbol",
    "id",
    "vertex",
    "nodeid",
    "nodename",
    "geneid",
    "genename",
    "genesymbol",
    "proteinid",
    "orf",
    "sample",
    "cell",
    "point",
];

/// Other words, of which a column's name may join several.
const VOCABULARY: &[&str] = &[
    "interactor",
    "interaction",
    "partner",
    "participant",
    "official",
    "uniprot",
    "entrez",
    "ensembl",
    "string",
    "accession",
    "identifier",
    "score",
    "confidence",
    "value",
    "distance",
    "similarity",
    "correlation",
    "probability",
    "strength",
    "type",
    "relation",
    "edge",
    "cluster",
    "community",
    "module",
    "group",
    "block",
    "class",
    "membership",
    "partition",
    "label",
    "term",
    "go",
    "annotation",
    "function",
    "pathway",
    "category",
    "description",
    "member",
    "item",
    "entity",
    "var",
    "column",
    "col",
    "row",
    "query",
    "preferred",
    "first",
    "second",
    "start",
    "end",
    "rank",
    "set",
    "shared",
    "selected",
    "suid",
];

/// `cell` in lower case, with only its letters and digits.
pub(crate) fn fold(cell: &str) -> String {
    cell.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether `cell` is made of known words, perhaps numbered as one of a pair: `FromNodeId`, `Gene 2`.
pub(crate) fn is_column_word(cell: &str) -> bool {
    let folded = if cell.len() <= 40 {
        fold(cell)
    } else {
        return false;
    };
    let stem = folded.strip_suffix(['1', '2', 'a', 'b', 's']);
    joins_words(&folded) || stem.is_some_and(joins_words)
}

fn joins_words(text: &str) -> bool {
    let ends = ENDS.iter().flat_map(|(a, b)| [a, b]);
    let words = ends.chain(WEIGHTS).chain(NODES).chain(VOCABULARY);
    // Which prefixes of the text are whole words end to end.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    for start in 0..text.len() {
        if reached[start] {
            for word in words
                .clone()
                .filter(|word| text[start..].starts_with(**word))
            {
                reached[start + word.len()] = true;
            }
        }
    }
    !text.is_empty() && reached[text.len()]
}

/// The first two of the folded `names` that are the ends of an edge: `source` and `target`, or one
/// name with `1` and `2` or `a` and `b`.
pub(crate) fn find_ends(names: &[String]) -> Option<[usize; 2]> {
    let names = &names[..names.len().min(200)];
    let find = |wanted: String| names.iter().position(|name| *name == wanted);
    names.iter().enumerate().find_map(|(first, name)| {
        let by_word = ENDS.iter().find_map(|(a, b)| {
            let rest = name
                .strip_prefix(a)
                .filter(|rest| rest.is_empty() || joins_words(rest))?;
            find(format!("{b}{rest}"))
        });
        let by_number = || {
            let stem = name
                .strip_suffix(['1', 'a'])
                .filter(|stem| joins_words(stem) && !stem.contains("score"))?;
            find(format!(
                "{stem}{}",
                if name.ends_with('1') { '2' } else { 'b' }
            ))
        };
        Some([first, by_word.or_else(by_number)?])
    })
}
