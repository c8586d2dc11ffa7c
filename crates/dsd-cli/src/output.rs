//! Where results go: standard output, or a file that appears whole or not at all.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use dsd_analysis::{Answer, Document, Error, Result, Spelling, check_destination};

use crate::app::App;

/// A destination that has been checked. Nothing is created until a method writes to it, so a job
/// that is killed while it computes leaves nothing behind.
#[derive(Debug)]
pub(crate) struct Output<'a> {
    /// `None` is standard output.
    path: Option<PathBuf>,
    json: bool,
    plot: Option<Box<Self>>,
    app: &'a App,
}

impl<'a> Output<'a> {
    /// The file of a flag that may be left out.
    pub(crate) fn optional(path: &Option<PathBuf>, app: &'a App) -> Result<Option<Self>> {
        path.as_deref()
            .map(|path| Self::new(Some(path), app))
            .transpose()
    }

    /// Checks that text can be written to `path`. No path, or `-`, is standard output.
    pub(crate) fn new(path: Option<&Path>, app: &'a App) -> Result<Self> {
        if path.is_some_and(|path| has_extension(path, &["npy"])) {
            return Err(Error::usage(
                "only dsd matrix and dsd embed write .npy files; give the output another name, such as X.tsv",
            ));
        }
        Self::for_grid(path, app)
    }

    pub(crate) fn for_grid(path: Option<&Path>, app: &'a App) -> Result<Self> {
        let path = path.filter(|&path| path != Path::new("-"));
        if let Some(path) = path {
            check_destination(path)?;
            let is_device = path.metadata().is_ok_and(|found| !found.is_file());
            if !is_device
                && !app
                    .destinations
                    .borrow_mut()
                    .insert(std::path::absolute(path)?)
            {
                let path = path.display();
                return Err(Error::usage(format!(
                    "one result would overwrite another in {path}; give them different names"
                )));
            }
            if has_extension(path, &["npy"]) {
                check_destination(&path.with_extension("nodes.txt"))?;
            }
            if has_extension(path, &["csv", "xls", "xlsx", "zip", "bz2"]) {
                let path = path.display();
                app.note(&format!(
                    "{path} will be plain tab-separated text, whatever its name"
                ));
            }
        }
        let (path, json, plot) = (path.map(Path::to_owned), false, None);
        Ok(Self {
            path,
            json,
            plot,
            app,
        })
    }

    /// Shows answers as JSON, not as a table.
    pub(crate) fn json(self, json: bool) -> Self {
        Self { json, ..self }
    }

    /// Also draws answers in the file at `path`.
    pub(crate) fn plot(mut self, path: Option<&Path>) -> Result<Self> {
        if let Some(path) = path {
            if !has_extension(path, &["svg"]) {
                return Err(Error::usage(
                    "--plot draws SVG; give a file name that ends in .svg",
                ));
            }
            self.plot = Some(Self::new(Some(path), self.app)?.into());
        }
        Ok(self)
    }

    /// The figure goes first, since the reader of the table may stop early. Its failure comes last,
    /// so that the table is not lost.
    pub(crate) fn show(&self, answer: &impl Answer) -> Result<()> {
        let draw = |plot: &Self| plot.write(&*answer.figure(self.app)?.to_svg());
        let drawn = self.plot.as_deref().map_or(Ok(()), draw);
        let shown = match self.json {
            true => self.write(&*answer.json(Spelling::Flag, self.app)?),
            false => self.write(answer.table()),
        };
        drawn.and(shown)
    }

    pub(crate) fn write(&self, document: impl Document) -> Result<()> {
        let style = self.app.style;
        let written = match &self.path {
            Some(path) => document.save(path, style)?,
            None => {
                // A pipe may lead to the terminal too, as in `dsd ... | head`.
                self.app.console.remove_bar();
                let mut out = BufWriter::new(StandardOutput(io::stdout().lock()));
                let written =
                    document.write(&mut out, style.terminal(io::stdout().is_terminal()))?;
                out.flush()?;
                written
            }
        };
        if let Some(note) = written.typed_note() {
            self.app.note(&note.message.spell(Spelling::Flag));
        }
        Ok(())
    }
}

/// Names itself in its errors, as a file does.
struct StandardOutput(io::StdoutLock<'static>);

impl StandardOutput {
    fn explain(cause: io::Error) -> io::Error {
        let message = format!("cannot write to standard output: {cause}");
        io::Error::new(cause.kind(), message)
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

fn has_extension(path: &Path, wanted: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    wanted.iter().any(|one| extension.eq_ignore_ascii_case(one))
}
