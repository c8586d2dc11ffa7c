//! Where results go: standard output, or a file that appears whole or not at all.

mod grid;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use dsd_io::{NameStyle, OutputFile, TableWriter, Written, terminal_safe};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::context::Context;
use crate::usage::usage;

pub(crate) use grid::Grid;

pub(crate) type Table<'a> = TableWriter<&'a mut dyn Write>;

/// A destination that has been checked. Nothing is created until a method writes to it, so a job
/// that is killed while it computes leaves nothing behind.
#[derive(Debug)]
pub(crate) struct Output<'a> {
    /// `None` is standard output.
    path: Option<PathBuf>,
    context: &'a Context,
}

impl<'a> Output<'a> {
    /// The file of a flag that may be left out.
    pub(crate) fn optional(path: Option<&Path>, context: &'a Context) -> Result<Option<Self>> {
        path.map(|path| Self::new(Some(path), context)).transpose()
    }

    /// Checks that text can be written to `path`. No path, or `-`, is standard output.
    pub(crate) fn new(path: Option<&Path>, context: &'a Context) -> Result<Self> {
        if path.is_some_and(|path| has_extension(path, "npy")) {
            return Err(usage(
                "only dsd matrix and dsd embed write .npy files; give the output another name, such as X.tsv",
            ));
        }
        Self::for_grid(path, context)
    }

    pub(crate) fn for_grid(path: Option<&Path>, context: &'a Context) -> Result<Self> {
        let path = path.filter(|&path| path != Path::new("-"));
        if let Some(path) = path {
            probe(path)?;
            if has_extension(path, "npy") {
                probe(&path.with_extension("nodes.txt"))?;
            }
            if ["csv", "xls", "xlsx", "zip", "bz2"]
                .iter()
                .any(|other| has_extension(path, other))
            {
                context.note(format!(
                    "{} will be plain tab-separated text, whatever its name",
                    path.display()
                ));
            }
        }
        Ok(Self {
            path: path.map(Path::to_owned),
            context,
        })
    }

    /// Writes a TSV table: `header`, then the rows that `fill` adds.
    pub(crate) fn table(
        self,
        header: impl IntoIterator<Item = impl AsRef<str>>,
        fill: impl FnOnce(&mut Table<'_>) -> Result<()>,
    ) -> Result<()> {
        self.write(|out, style| {
            let mut table = TableWriter::new(out, style);
            table.header(header)?;
            fill(&mut table)?;
            Ok(table.finish()?)
        })
    }

    pub(crate) fn json(self, value: &impl serde::Serialize) -> Result<()> {
        // JSON leaves C1 controls and direction overrides as they are, and a terminal obeys them.
        let mut text = String::new();
        for character in serde_json::to_string_pretty(value)?.chars() {
            let mut buffer = [0; 4];
            let plain = &*character.encode_utf8(&mut buffer);
            if character == '\n' || terminal_safe(plain) == plain {
                text.push(character);
            } else {
                text += &format!("\\u{:04x}", u32::from(character));
            }
        }
        self.text(&(text + "\n"))
    }

    /// Writes `text` as it is: a figure, a tree, a script.
    pub(crate) fn text(self, text: &str) -> Result<()> {
        self.write(|out, _| {
            Ok(out
                .write_all(text.as_bytes())
                .map(|()| Written::default())?)
        })
    }

    /// Runs one of the writers of `dsd_io`.
    pub(crate) fn write(
        self,
        writer: impl FnOnce(&mut dyn Write, NameStyle) -> Result<Written>,
    ) -> Result<()> {
        let style = NameStyle::default().raw(self.context.flags.raw_names);
        let written = match &self.path {
            None => {
                let terminal = io::stdout().is_terminal();
                // A pipe may lead to the terminal too, as in `dsd ... | head`.
                self.context.remove_bar();
                let mut out = BufWriter::new(StandardOutput(io::stdout().lock()));
                let written = writer(&mut out, style.terminal(terminal))?;
                out.flush()?;
                written
            }
            Some(path) if has_extension(path, "gz") => {
                let mut out = GzEncoder::new(OutputFile::create(path)?, Compression::new(2));
                let written = writer(&mut out, style)?;
                out.finish()?.commit()?;
                written
            }
            Some(path) => {
                let mut out = OutputFile::create(path)?;
                let written = writer(&mut out, style)?;
                out.commit()?;
                written
            }
        };
        if let Some(note) = written.note() {
            self.context.note(note);
        }
        Ok(())
    }
}

/// Names itself in its errors, as an [`OutputFile`] does.
struct StandardOutput(io::StdoutLock<'static>);

impl StandardOutput {
    fn explain(cause: io::Error) -> io::Error {
        io::Error::new(
            cause.kind(),
            format!("cannot write to standard output: {cause}"),
        )
    }
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(Self::explain)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(Self::explain)
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Starts the file and drops it. A named pipe is spared, as closing it would end its reader.
fn probe(path: &Path) -> io::Result<()> {
    if path
        .metadata()
        .is_ok_and(|found| !found.is_file() && !found.is_dir())
    {
        return Ok(());
    }
    OutputFile::create(path).map(drop)
}
