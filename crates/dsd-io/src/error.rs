use std::fmt::Display;
use std::io;

use dsd_graph::GraphError;
use dsd_progress::{Cancelled, Message, Parameter, message};

use crate::names::{quoted, safe_message, shortened, with_flags};

/// Why a file could not be read. Messages are safe to print on a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum IoError {
    /// The system could not open or read the file.
    #[error("cannot read {file}: {cause}{}", remedy(cause))]
    Unreadable {
        /// The file's name.
        file: String,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
    /// The content is wrong, damaged or ambiguous.
    #[error("{}: {message}", place(file, *line))]
    #[non_exhaustive]
    Invalid {
        /// The file's name.
        file: String,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// The cause and the remedy.
        message: String,
        /// The same, with its options typed.
        typed_message: Message,
    },
    /// The file is past a limit on line length, nesting or size.
    #[error("{}: {message}", place(file, *line))]
    #[non_exhaustive]
    TooLarge {
        /// The file's name.
        file: String,
        /// The line at which the limit was passed.
        line: Option<usize>,
        /// The limit and the remedy.
        message: String,
        /// The same, with its options typed.
        typed_message: Message,
    },
    /// The observer asked the read to stop.
    #[error("cancelled")]
    Cancelled,
}

impl IoError {
    /// The whole text, with the file and the line, and with the options that it names typed.
    pub fn message(&self) -> Message {
        match self {
            Self::Invalid {
                file,
                line,
                typed_message,
                ..
            }
            | Self::TooLarge {
                file,
                line,
                typed_message,
                ..
            } => message!(place(file, *line), ": ", typed_message.clone()),
            Self::Unreadable { .. } | Self::Cancelled => self.to_string().into(),
        }
    }
}

fn place(file: &str, line: Option<usize>) -> String {
    line.map_or_else(|| file.to_owned(), |line| format!("{file}, line {line}"))
}

fn remedy(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::NotFound => "; check the path",
        io::ErrorKind::PermissionDenied => "; check its permissions",
        io::ErrorKind::IsADirectory => "; name a file inside it",
        _ => "",
    }
}

/// The text of an option is none of its possible values.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{given} is not {expected}")]
pub struct ParseOptionError {
    given: String,
    expected: String,
}

impl ParseOptionError {
    pub(crate) fn new(given: &str, expected: impl Into<String>) -> Self {
        Self {
            given: quoted(given),
            expected: expected.into(),
        }
    }
}

/// An [`IoError`] that does not know its file yet. Boxed, to keep the results of hot loops small.
#[derive(Debug, thiserror::Error)]
#[error("{0:?}")]
pub(crate) struct Fault(Box<Cause>);

#[derive(Debug)]
enum Cause {
    Unreadable(io::Error),
    Invalid(Option<usize>, Message),
    TooLarge(Option<usize>, Message),
    Cancelled,
}

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub(crate) fn invalid(line: impl Into<Option<usize>>, message: impl Into<Message>) -> Self {
        Self(Box::new(Cause::Invalid(line.into(), message.into())))
    }

    #[cold]
    pub(crate) fn too_large(line: impl Into<Option<usize>>, message: impl Into<Message>) -> Self {
        Self(Box::new(Cause::TooLarge(line.into(), message.into())))
    }

    /// A `container`, such as gzip, could not be unpacked.
    pub(crate) fn damaged(container: &str, cause: impl Display) -> Self {
        let cause = shortened(&cause.to_string());
        invalid!(
            None,
            "the {container} data is truncated or damaged ({cause}); download or copy the file again"
        )
    }

    /// The same fault, with one more way out if the content is what is wrong.
    pub(crate) fn or_else_try(mut self, remedy: Message) -> Self {
        if let Cause::Invalid(_, text) = &mut *self.0 {
            *text = message!(text.clone(), "; ", remedy);
        }
        self
    }

    /// The finished error. `own_option` gives the option that plays each part for this file.
    pub(crate) fn in_file(self, name: &str, own_option: fn(Parameter) -> Parameter) -> IoError {
        let file = name.to_owned();
        let typed = |text: &Message| safe_message(text.clone()).map_parameters(own_option);
        match *self.0 {
            Cause::Unreadable(cause) => IoError::Unreadable { file, cause },
            Cause::Invalid(line, text) => IoError::Invalid {
                file,
                line,
                message: with_flags(&typed(&text)),
                typed_message: typed(&text),
            },
            Cause::TooLarge(line, text) => IoError::TooLarge {
                file,
                line,
                message: with_flags(&typed(&text)),
                typed_message: typed(&text),
            },
            Cause::Cancelled => IoError::Cancelled,
        }
    }
}

impl From<io::Error> for Fault {
    fn from(cause: io::Error) -> Self {
        let unreadable = |cause| Self(Box::new(Cause::Unreadable(cause)));
        cause.downcast().unwrap_or_else(unreadable)
    }
}

/// Lets a fault pass through a `Read` and come out unchanged.
impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::other(fault)
    }
}

impl From<GraphError> for Fault {
    fn from(error: GraphError) -> Self {
        Self::invalid(None, error.to_string())
    }
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self(Box::new(Cause::Cancelled))
    }
}
