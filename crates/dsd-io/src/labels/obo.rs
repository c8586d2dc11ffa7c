//! The OBO flat file format, 1.2 and 1.4.

use dsd_progress::Parameter;

use super::ontology::{Ontology, Term};
use crate::Aspect;
use crate::error::Parsed;
use crate::names::quoted;
use crate::text::{Lines, Text};

enum Stanza {
    Header,
    /// A term, and the line on which it starts.
    Term(usize, Box<Term>),
    Other,
}

pub(super) fn read(text: &mut Text<'_>) -> Parsed<Ontology> {
    let (mut terms, mut stanza, mut default_aspect) = (Vec::new(), Stanza::Header, None);
    let mut close = |stanza| match stanza {
        Stanza::Term(line, term) if term.id.is_empty() => {
            Err(invalid!(line, "this term has no id; give it one"))
        }
        Stanza::Term(_, term) => {
            terms.push(*term);
            Ok(())
        }
        _ => Ok(()),
    };
    while let Some((line, content)) = text.next_line()? {
        let content = content.trim();
        if content.starts_with('[') {
            let term = || {
                Box::new(Term {
                    aspect: default_aspect,
                    ..Term::default()
                })
            };
            let next = if content.starts_with("[Term]") {
                Stanza::Term(line, term())
            } else {
                Stanza::Other
            };
            close(std::mem::replace(&mut stanza, next))?;
            continue;
        }
        match (&mut stanza, content.split_once(':')) {
            _ if content.starts_with(['!', '#']) => {}
            (Stanza::Header, Some(("default-namespace", value))) => default_aspect = aspect(value),
            (Stanza::Term(_, term), Some((tag, value))) => {
                set(term, tag.trim_end(), value.trim_start())
            }
            (Stanza::Term(..), None) if !content.is_empty() && content != "```" => {
                return Err(invalid!(
                    line,
                    "{} is not of the form \"tag: value\"; check that the file is whole",
                    quoted(content)
                ));
            }
            _ => {}
        }
    }
    close(stanza)?;
    if terms.is_empty() {
        return Err(advice!(
            None,
            "there is no [Term] in the file; ",
            Parameter::Ontology,
            " takes OBO, such as go-basic.obo, not OWL or JSON"
        ));
    }
    Ok(Ontology::new(terms))
}

fn set(term: &mut Term, tag: &str, value: &str) {
    // Identifiers end before any {modifier} or ! comment.
    let mut words = value
        .split(['!', '{'])
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .map(str::to_owned);
    match tag {
        "id" => term.id = words.next().unwrap_or_default(),
        "name" => term.name = unescape(value),
        "namespace" => term.aspect = aspect(value),
        "alt_id" => term.alternatives.extend(words.next()),
        "is_a" => term.parents.extend(words.next()),
        "relationship" if matches!(words.next().as_deref(), Some("part_of" | "BFO:0000050")) => {
            term.parents.extend(words.next())
        }
        "is_obsolete" => term.obsolete = value.starts_with("true"),
        "replaced_by" => term.replacements.extend(words.next()),
        _ => {}
    }
}

fn aspect(namespace: &str) -> Option<Aspect> {
    match namespace.split_whitespace().next()? {
        "biological_process" => Some(Aspect::Process),
        "molecular_function" => Some(Aspect::Function),
        "cellular_component" => Some(Aspect::Component),
        _ => None,
    }
}

/// A text value up to its comment, with its backslashes resolved.
fn unescape(value: &str) -> String {
    let (mut text, mut characters) = (String::new(), value.chars());
    while let Some(character) = characters.next() {
        match character {
            '!' => break,
            '\\' => text.extend(characters.next().map(|escaped| {
                if "nWt".contains(escaped) {
                    ' '
                } else {
                    escaped
                }
            })),
            _ => text.push(character),
        }
    }
    text.trim_end().to_owned()
}
