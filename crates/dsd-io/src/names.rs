//! Names in messages and in other people's formats.

use std::borrow::Cow;

use dsd_graph::Graph;
use dsd_progress::{Message, Spelling};

/// Characters of a name that a message shows, and that a search for similar names compares.
const SHOWN: usize = 60;

/// `text` with control characters and overrides of the writing direction spelled out, as in `\u{1b}`.
///
/// # Examples
/// ```
/// assert_eq!(dsd_io::terminal_safe("\x1b[31mTP53"), r"\u{1b}[31mTP53");
/// ```
pub fn terminal_safe(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_control) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_control(character) {
            safe.extend(character.escape_default())
        } else {
            safe.push(character)
        }
    }
    Cow::Owned(safe)
}

pub(crate) fn safe_message(message: Message) -> Message {
    message.map_text(|text| terminal_safe(text).into_owned())
}

/// The plain string that stands beside each typed message.
pub(crate) fn with_flags(message: &Message) -> String {
    message.spell(Spelling::Flag)
}

pub(crate) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `name` as a Newick label: in single quotes if it holds punctuation, a space or an underscore.
#[doc(hidden)]
pub fn newick_name(name: &str) -> Cow<'_, str> {
    let special = |c: char| c.is_whitespace() || c.is_control() || "()[]{}':;,_=\"\\".contains(c);
    if name.is_empty() || name.contains(special) {
        Cow::Owned(format!("'{}'", name.replace('\'', "''")))
    } else {
        Cow::Borrowed(name)
    }
}

/// Up to `count` of `candidates` that `name` may have been meant as, the likeliest first.
///
/// Letter case is ignored. A candidate qualifies by a few edits, or by containing `name`, as
/// `9606.ENSP00000269305` contains `ENSP00000269305`.
///
/// # Examples
/// ```
/// let names = ["MDM2", "TP63", "TP53"].map(String::from);
/// assert_eq!(dsd_io::closest_names("tp53", &names, 3), ["TP53", "TP63"]);
/// ```
pub fn closest_names<'a>(name: &str, candidates: &'a [String], count: usize) -> Vec<&'a str> {
    let fold = |text: &str| {
        text.trim()
            .chars()
            .take(SHOWN)
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    let wanted = fold(name);
    let length = wanted.chars().count();
    let allowed = length.div_ceil(3).min(4);
    let score = |candidate: &'a String| {
        let folded = fold(candidate);
        let edits = strsim::osa_distance(&wanted, &folded);
        let contains = length >= 3 && folded.contains(&wanted);
        let rank = if contains { edits.min(1) } else { edits };
        (rank <= allowed).then_some((rank, edits, candidate.as_str()))
    };
    let mut close: Vec<_> = candidates.iter().filter_map(score).collect();
    close.sort_unstable();
    close
        .into_iter()
        .take(count)
        .map(|(_, _, candidate)| candidate)
        .collect()
}

/// Says that `graph` has no node `name`, with the closest names or else some examples.
#[doc(hidden)]
pub fn unknown_node_message(name: &str, graph: &Graph) -> String {
    let close = closest_names(name, graph.names(), 3);
    let advice = if close.is_empty() {
        format!("its names look like {}", examples(graph.names()))
    } else {
        let close: Vec<_> = close.into_iter().map(quoted).collect();
        format!("did you mean {}?", close.join(" or "))
    };
    format!("the network has no node {}; {advice}", quoted(name))
}

/// The node called `name`, which may carry the apostrophe that guards a formula in our own tables.
pub(crate) fn find_node(graph: &Graph, name: &str) -> Option<usize> {
    let unguarded = || name.strip_prefix('\'').filter(|rest| is_formula(rest));
    graph
        .index_of(name)
        .or_else(|| graph.index_of(unguarded()?))
}

/// Whether a spreadsheet would run `name`.
pub(crate) fn is_formula(name: &str) -> bool {
    name.starts_with(['=', '+', '-', '@']) && !name.parse::<f64>().is_ok_and(f64::is_finite)
}

/// The start of `text`, safe for a terminal.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}...", terminal_safe(&text[..end])),
        None => terminal_safe(text).into_owned(),
    }
}

/// Text from a file as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// The first three of `names`, for a message.
pub(crate) fn examples(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    listed(names.into_iter().take(3).map(|name| quoted(name.as_ref())))
}

/// `items` with commas between them.
pub(crate) fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
