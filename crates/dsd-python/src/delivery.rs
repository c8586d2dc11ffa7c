//! The keywords that say which forms of an answer are wanted, and which go to files.

use std::path::{Path, PathBuf};

use dsd_analysis::dsd_io::NameStyle;
use dsd_analysis::{Answer, Context, Document, Grid, Result, Spelling, Table, check_destination};
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::reply::{Part, Reply};
use crate::values::Extra;
use crate::worker::raise;

pub(crate) struct Delivery {
    output: Option<PathBuf>,
    style: NameStyle,
    json: bool,
    pub(crate) plot: Extra,
    reply: Reply,
}

/// Reads a keyword that takes `True` or a path. The path is checked before any work.
pub(crate) fn extra(keywords: &Keywords<'_>, name: &str) -> PyResult<Extra> {
    let extra = keywords.take(name)?.unwrap_or_default();
    if let Extra::File(path) = &extra {
        check_destination(path).map_err(raise)?;
    }
    Ok(extra)
}

impl Delivery {
    pub(crate) fn new(keywords: &Keywords<'_>) -> PyResult<Self> {
        let output = keywords.take::<PathBuf>("output")?;
        output
            .as_deref()
            .map_or(Ok(()), check_destination)
            .map_err(raise)?;
        Ok(Self {
            output,
            style: NameStyle::default().raw(keywords.flag("raw_names")?),
            json: keywords.flag("json")?,
            plot: extra(keywords, "plot")?,
            reply: Reply::default(),
        })
    }

    pub(crate) fn save(&self, path: &Path, document: impl Document) -> Result<()> {
        document.save(path, self.style).map(drop)
    }

    pub(crate) fn answer(mut self, answer: &impl Answer, context: &Context) -> Result<Self> {
        self.reply.add("table", Part::table(answer.table()));
        let json = self
            .json
            .then(|| answer.json(Spelling::Keyword, context))
            .transpose()?;
        match (&self.output, &json) {
            (Some(path), Some(json)) => self.save(path, json.as_str())?,
            (Some(path), None) => self.save(path, answer.table())?,
            (None, _) => {}
        }
        json.into_iter()
            .for_each(|json| self.reply.add("json", Part::Text(json)));
        if self.plot != Extra::Unwanted {
            let svg = answer.figure(context)?.to_svg();
            if let Extra::File(path) = &self.plot {
                self.save(path, svg.as_str())?;
            }
            self.reply.add("figure", Part::Text(svg));
        }
        Ok(self)
    }

    pub(crate) fn grid(mut self, grid: &Grid) -> Result<Self> {
        self.output
            .iter()
            .try_for_each(|path| self.save(path, grid))?;
        self.reply.add("grid", Part::grid(grid)?);
        Ok(self)
    }

    /// A further text, which is returned under `name`.
    pub(crate) fn text(
        mut self,
        name: &'static str,
        extra: &Extra,
        document: impl Document,
    ) -> Result<Self> {
        match extra {
            Extra::Unwanted => {}
            Extra::File(path) => self.save(path, document)?,
            Extra::Returned => {
                let mut text = Vec::new();
                document.write(&mut text, self.style.raw(true))?;
                self.reply.add(
                    name,
                    Part::Text(String::from_utf8_lossy(&text).into_owned()),
                );
            }
        }
        Ok(self)
    }

    /// A further table, which is returned in place of the main one.
    pub(crate) fn table(mut self, extra: &Extra, table: Option<Table<'_>>) -> Result<Self> {
        match (extra, table) {
            (Extra::File(path), Some(table)) => self.save(path, table)?,
            (Extra::Returned, Some(table)) => self.reply.add("table", Part::table(table)),
            _ => {}
        }
        Ok(self)
    }

    pub(crate) fn with(mut self, name: &'static str, part: Part) -> Self {
        self.reply.add(name, part);
        self
    }

    pub(crate) fn into_reply(self) -> Reply {
        self.reply
    }
}
