//! The formats that are JSON. One node or edge is parsed at a time, and all else is passed over.

pub(super) mod cx;
mod feed;
pub(super) mod node_link;

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::NetworkFormat;
use super::attributed::Element;
use crate::error::{Fault, Parsed};
use crate::text::Text;
use feed::{Feed, Position};

type Object = Map<String, Value>;

/// What one format makes of the document.
trait Schema {
    /// The keys whose values are wanted: each item if the value is a list, and else the value itself.
    const KEYS: &'static [&'static str];
    /// Those of them whose value may instead be an object that has such keys itself.
    const WRAPPERS: &'static [&'static str] = &[];
    /// The key that a document which is a list stands for, unless its items have the keys.
    const BARE_LIST: Option<&'static str> = None;

    fn item(&mut self, key: &'static str, item: Value, line: usize) -> Parsed<()>;
}

/// The format of `text`, if it starts as JSON does.
pub(super) fn format(text: &str) -> Option<NetworkFormat> {
    let mut marks = text.chars().filter(|c| !c.is_ascii_whitespace());
    match [marks.next()?, marks.next()?, marks.next()?] {
        ['[', '{', '"'] if cx::is_first_key(text.split('"').nth(1)?) => Some(NetworkFormat::Cx),
        ['{', '"', _] | ['[', '{', '"' | '}'] | ['[', '[', '"' | '[' | '0'..='9'] => {
            Some(NetworkFormat::Json)
        }
        _ => None,
    }
}

/// Shows the wanted items of `text` to `schema`.
fn parse<S: Schema>(text: &mut Text<'_>, schema: &mut S) -> Parsed<()> {
    let position = Position::default();
    let fault = Cell::new(None);
    let mut parser = serde_json::Deserializer::from_reader(Feed::new(text, &position));
    let walk = Walk {
        schema,
        key: S::BARE_LIST,
        position: &position,
        fault: &fault,
    };
    let outcome = walk.deserialize(&mut parser).and_then(|()| parser.end());
    outcome.map_err(|cause| match fault.take() {
        Some(fault) => fault,
        None if cause.is_io() => std::io::Error::from(cause).into(),
        None => {
            let cause = cause.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            let cause: String = cause.chars().take(200).collect();
            invalid!(
                position.line(),
                "the file is not a network in sound JSON: {cause}; check that it is whole, or export it again"
            )
        }
    })
}

/// Goes through one value.
struct Walk<'a, S> {
    schema: &'a mut S,
    /// The key under which the items of a list count.
    key: Option<&'static str>,
    position: &'a Position,
    /// The real cause of the error that the parser was given.
    fault: &'a Cell<Option<Fault>>,
}

impl<S: Schema> Walk<'_, S> {
    fn under(&mut self, key: Option<&'static str>) -> Walk<'_, S> {
        Walk {
            schema: self.schema,
            key,
            position: self.position,
            fault: self.fault,
        }
    }

    fn show<E: de::Error>(&mut self, item: Value) -> Result<(), E> {
        let Some(key) = self.key else { return Ok(()) };
        let shown = self.schema.item(key, item, self.position.line());
        shown.map_err(|fault| {
            self.fault.set(Some(fault));
            E::custom("")
        })
    }
}

impl<'de, S: Schema> DeserializeSeed<'de> for Walk<'_, S> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de, S: Schema> Visitor<'de> for Walk<'_, S> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of objects")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E: de::Error>(mut self, truth: bool) -> Result<(), E> {
        self.show(truth.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        if self.key.is_none() {
            while items.next_element_seed(self.under(None))?.is_some() {}
            return Ok(());
        }
        while let Some(item) = self.position.holding(|| items.next_element())? {
            self.show(item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        if self.key.is_some_and(|key| !S::WRAPPERS.contains(&key)) {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        }
        while let Some(key) = entries.next_key::<String>()? {
            match S::KEYS.iter().find(|&&wanted| wanted == key) {
                Some(&key) => entries.next_value_seed(self.under(Some(key)))?,
                None => _ = entries.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}

/// A string, number or truth value as a cell of a table would hold it.
fn scalar(value: Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// Removes from `object` the value of the first of `keys` that it has.
fn take(object: &mut Object, keys: &[&str]) -> Option<String> {
    keys.iter().find_map(|&key| scalar(object.remove(key)?))
}

fn set_all(
    element: &mut Element,
    attributes: impl IntoIterator<Item = (String, Value)>,
) -> Parsed<()> {
    attributes
        .into_iter()
        .filter_map(|(name, value)| Some((name, scalar(value)?)))
        .try_for_each(|(name, value)| element.set(name, value))
}

fn no_network() -> Fault {
    invalid!(
        None,
        "the file is JSON, but has no list of edges; export it as CX, Cytoscape's JSON, NetworkX's node_link_data or an edge list"
    )
}
