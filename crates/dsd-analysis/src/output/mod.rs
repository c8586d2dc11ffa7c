//! The forms that an answer takes: a table, a grid of numbers, JSON or a figure.

mod grid;
mod table;

use std::io::Write;
use std::path::{Path, PathBuf};

use dsd_io::{NameStyle, OutputFile, Written, terminal_safe};
use dsd_plot::Figure;
use dsd_progress::{Note, Spelling};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::context::Context;
use crate::error::{Error, Result};

pub use grid::Grid;
pub use table::{Cell, Table};

/// What a front end needs to show an answer.
pub trait Answer {
    /// Its rows, under the columns that the `dsd` command prints.
    fn table(&self) -> Table<'_>;

    /// Everything in it as JSON, with the options in its notes spelled as asked.
    ///
    /// # Errors
    /// If that does not fit in memory.
    fn json(&self, spelling: Spelling, context: &Context) -> Result<String> {
        let _ = (spelling, context);
        json_text(&self.table().records())
    }

    /// A drawing of it.
    ///
    /// # Errors
    /// If it has none, or the drawing's own numerical work is refused.
    fn figure(&self, context: &Context) -> Result<Figure> {
        let _ = context;
        Err(Error::usage("this answer has no figure"))
    }
}

/// Something that can be written as text.
pub trait Document: Sized {
    /// Writes it to `out`, which is then flushed by the caller.
    ///
    /// # Errors
    /// Those of `out`, and of any work that is left.
    fn write(self, out: &mut dyn Write, style: NameStyle) -> Result<Written>;

    /// Writes a file that appears whole or not at all, compressed if its name ends in `.gz`.
    ///
    /// # Errors
    /// Those of [`write`](Self::write).
    fn save(self, path: &Path, style: NameStyle) -> Result<Written> {
        save_text(self, path, style)
    }
}

/// Starts the file and drops it, so that a path that cannot be written shows before any work. A named
/// pipe is spared, as closing it would end its reader.
///
/// # Errors
/// Those of creating the file.
pub fn check_destination(path: &Path) -> Result<()> {
    match path.metadata() {
        Ok(found) if !found.is_file() && !found.is_dir() => Ok(()),
        _ => Ok(OutputFile::create(path).map(drop)?),
    }
}

fn save_text(document: impl Document, path: &Path, style: NameStyle) -> Result<Written> {
    let mut file = OutputFile::create(path)?;
    let written = if has_extension(path, "gz") {
        let mut packed = GzEncoder::new(&mut file, Compression::new(2));
        let written = document.write(&mut packed, style)?;
        packed.finish().map(|_| written)?
    } else {
        document.write(&mut file, style)?
    };
    file.commit()?;
    Ok(written)
}

impl Document for &str {
    fn write(self, out: &mut dyn Write, _: NameStyle) -> Result<Written> {
        out.write_all(self.as_bytes())?;
        Ok(Written::default())
    }
}

/// A call to one of the writers of `dsd-io`.
pub(crate) struct Writer<F>(pub(crate) F);

impl<F: FnOnce(&mut dyn Write, NameStyle) -> Result<Written>> Document for Writer<F> {
    fn write(self, out: &mut dyn Write, style: NameStyle) -> Result<Written> {
        self.0(out, style)
    }
}

/// `path` with `suffix` added to its whole name.
pub(crate) fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(crate) fn json_text(value: &impl serde::Serialize) -> Result<String> {
    // JSON leaves C1 controls and direction overrides as they are, and a terminal obeys them.
    let mut text = String::new();
    let json = serde_json::to_string_pretty(value).map_err(std::io::Error::from)?;
    for character in json.chars() {
        let mut buffer = [0; 4];
        let plain = &*character.encode_utf8(&mut buffer);
        if character == '\n' || terminal_safe(plain) == plain {
            text.push(character);
        } else {
            text += &format!("\\u{:04x}", u32::from(character));
        }
    }
    Ok(text + "\n")
}

/// "A, B, and 2 more".
pub(crate) fn listed(
    mut items: impl ExactSizeIterator<Item = impl ToString>,
    shown: usize,
) -> String {
    let mut parts = Vec::from_iter(items.by_ref().take(shown).map(|item| item.to_string()));
    if items.len() > 0 {
        parts.push(format!("and {} more", items.len()));
    }
    parts.join(", ")
}

pub(crate) fn spelled(notes: &[Note], spelling: Spelling) -> Vec<String> {
    let spell = |note: &Note| note.message.spell(spelling);
    notes.iter().map(spell).collect()
}
