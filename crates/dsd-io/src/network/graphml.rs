//! GraphML. A DTD is never read, so no entity is known but XML's own five.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};

use dsd_graph::Graph;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::attributed::{Attributed, Element, second_graph};
use crate::error::{Fault, Parsed};
use crate::names::quoted;
use crate::text::Text;
use crate::{NetworkOptions, Report, limits};

/// An element that is open.
enum Open {
    Graph,
    Node(Element),
    Edge(Element),
    /// The declaration of an attribute that edges may have, with its name.
    EdgeKey(String),
    /// An attribute's name and the text so far.
    Value(String, String),
    Other,
}

struct Parser<'a> {
    graph: Attributed<'a>,
    /// Attribute names by the ids of their keys.
    keys: HashMap<String, String>,
    /// The attributes that an edge has unless it says otherwise.
    defaults: Element,
    open: Vec<Open>,
    seen_graph: bool,
    line: usize,
}

pub(super) fn read(
    text: &mut Text<'_>,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    // The text is decoded already, so the parser must not act on the encoding that it declares.
    if text.rest().trim_start().starts_with("<?xml")
        && let Some(end) = text.rest().find("?>")
    {
        text.consume(end + 2);
    }
    let graph = Attributed::new(options, ["name", "label"]);
    let mut parser = Parser {
        graph,
        keys: HashMap::new(),
        defaults: Element::default(),
        open: Vec::new(),
        seen_graph: false,
        line: 1,
    };
    let mut reader = Reader::from_reader(Bounded {
        text,
        token_bytes: 0,
        fault: None,
    });
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        parser.line = reader.get_ref().text.line();
        let event = reader.read_event_into(&mut buffer);
        reader.get_mut().token_bytes = 0;
        let fault = &mut reader.get_mut().fault;
        match event.map_err(|cause| fault.take().unwrap_or_else(|| parser.malformed(cause)))? {
            Event::Start(tag) => parser.start(&tag)?,
            Event::End(_) => parser.end()?,
            Event::Text(content) => parser.text(&content.xml10_content())?,
            Event::CData(content) => parser.text(&content.xml10_content())?,
            Event::GeneralRef(reference) => parser.reference(&reference)?,
            Event::Eof if parser.open.is_empty() && parser.seen_graph => {
                return parser.graph.finish(report);
            }
            Event::Eof => return Err(parser.malformed("it ends before a <graph> is complete")),
            _ => {}
        }
    }
}

impl Parser<'_> {
    fn malformed(&self, cause: impl std::fmt::Display) -> Fault {
        let cause: String = cause.to_string().chars().take(200).collect();
        invalid!(
            self.line,
            "the file is not sound GraphML: {cause}; check that it is whole, or export it again"
        )
    }

    fn attribute(&self, tag: &BytesStart<'_>, name: &str) -> Parsed<Option<String>> {
        let found = tag
            .try_get_attribute(name)
            .map_err(|cause| self.malformed(cause))?;
        let value = found
            .map(|found| found.normalized_value(XmlVersion::Implicit1_0))
            .transpose();
        Ok(value
            .map_err(|cause| self.malformed(cause))?
            .map(Into::into))
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Parsed<()> {
        let element = |ids| Element {
            line: self.line,
            ids,
            attributes: Vec::new(),
        };
        let opened = match (tag.local_name().as_ref(), self.open.last()) {
            ("graph", _) if self.open.len() <= 1 && self.seen_graph => {
                return Err(second_graph(self.line));
            }
            ("graph", _) => {
                self.seen_graph = true;
                self.graph.directed |= self
                    .attribute(tag, "edgedefault")?
                    .is_some_and(|kind| kind == "directed");
                Open::Graph
            }
            ("node", Some(Open::Graph)) => Open::Node(element([self.attribute(tag, "id")?, None])),
            ("edge", Some(Open::Graph)) => Open::Edge(element([
                self.attribute(tag, "source")?,
                self.attribute(tag, "target")?,
            ])),
            ("hyperedge", Some(Open::Graph)) => {
                return Err(invalid!(
                    self.line,
                    "a hyperedge joins more than two nodes; expand it into edges first"
                ));
            }
            ("key", _) if self.open.len() == 1 => {
                let id = self.attribute(tag, "id")?.unwrap_or_default();
                let name = self
                    .attribute(tag, "attr.name")?
                    .unwrap_or_else(|| id.clone());
                self.keys.insert(id, name.clone());
                match self.attribute(tag, "for")?.as_deref() {
                    None | Some("edge" | "all") => Open::EdgeKey(name),
                    Some(_) => Open::Other,
                }
            }
            ("default", Some(Open::EdgeKey(name))) => Open::Value(name.clone(), String::new()),
            ("data", Some(Open::Node(_) | Open::Edge(_))) => {
                let key = self.attribute(tag, "key")?.unwrap_or_default();
                Open::Value(self.keys.get(&key).cloned().unwrap_or(key), String::new())
            }
            // Where yEd keeps the names.
            ("NodeLabel", _) => Open::Value("label".to_owned(), String::new()),
            _ => Open::Other,
        };
        self.open.push(opened);
        limits::check_depth(self.open.len(), self.line)
    }

    fn end(&mut self) -> Parsed<()> {
        match self.open.pop() {
            Some(Open::Node(node)) => self.graph.add_node(node),
            Some(Open::Edge(mut edge)) => {
                // Of two values of one attribute the first counts.
                edge.attributes.extend_from_slice(&self.defaults.attributes);
                self.graph.add_edge(edge)
            }
            Some(Open::Value(name, value)) if !value.trim().is_empty() => {
                let owner = self.open.iter_mut().rev().find_map(|open| match open {
                    Open::Node(element) | Open::Edge(element) => Some(element),
                    _ => None,
                });
                owner
                    .unwrap_or(&mut self.defaults)
                    .set(name, value.trim().to_owned())
            }
            _ => Ok(()),
        }
    }

    fn text(&mut self, content: &str) -> Parsed<()> {
        if let Some(Open::Value(_, value)) = self.open.last_mut() {
            value.push_str(content);
            if value.len() > limits::LINE_BYTES {
                return Err(limits::line_too_long(self.line));
            }
        }
        Ok(())
    }

    fn reference(&mut self, reference: &BytesRef<'_>) -> Parsed<()> {
        let written = format!("&{};", &**reference);
        match quick_xml::escape::unescape(&written) {
            Ok(content) => self.text(&content),
            Err(_) => Err(invalid!(
                self.line,
                "{} is not one of XML's own entities, and others are never expanded; write its text in its place",
                quoted(&written)
            )),
        }
    }
}

/// Feeds the XML parser, and stops a token that grows past the limit.
struct Bounded<'t, 'a> {
    text: &'t mut Text<'a>,
    token_bytes: usize,
    /// The real cause of the error that the parser was given.
    fault: Option<Fault>,
}

impl BufRead for Bounded<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let mut more = if self.token_bytes > limits::LINE_BYTES {
            Err(limits::line_too_long(self.text.line()))
        } else {
            Ok(true)
        };
        while matches!(more, Ok(true)) && self.text.rest_bytes().is_empty() {
            more = self.text.fill();
        }
        self.fault = more.err();
        if self.fault.is_some() {
            Err(io::ErrorKind::InvalidData.into())
        } else {
            Ok(self.text.rest_bytes())
        }
    }

    fn consume(&mut self, amount: usize) {
        self.token_bytes += amount;
        self.text.consume(amount);
    }
}

impl Read for Bounded<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
