//! Text for the user, in which options stay typed until a front end spells them.

use std::fmt;

use crate::Parameter;

/// How a front end writes an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spelling {
    /// As on a command line: `--min-weight 700`.
    Flag,
    /// As a keyword argument: `min_weight=700`.
    Keyword,
}

/// An option that a message names, perhaps with the value to give it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Remedy {
    /// The option.
    pub parameter: Parameter,
    /// Its value, as a command line takes it.
    pub value: Option<String>,
}

impl Parameter {
    /// This option with a value, written as a command line takes it.
    pub fn to(self, value: impl fmt::Display) -> Remedy {
        Remedy {
            parameter: self,
            value: Some(value.to_string()),
        }
    }
}

impl Remedy {
    fn spell(&self, spelling: Spelling) -> String {
        let name = self.parameter.name();
        let dashes = if name.len() == 1 { "-" } else { "--" };
        let flag = format!("{dashes}{}", name.replace('_', "-"));
        match (spelling, self.value.as_deref()) {
            (Spelling::Flag, None) => flag,
            (Spelling::Flag, Some(value)) => format!("{flag} {value}"),
            (Spelling::Keyword, None) if self.parameter.is_switch() => format!("{name}=True"),
            (Spelling::Keyword, None) => format!("{name}="),
            (Spelling::Keyword, Some("yes")) => format!("{name}=True"),
            (Spelling::Keyword, Some("no")) => format!("{name}=False"),
            (Spelling::Keyword, Some(value)) if is_bare(value) => format!("{name}={value}"),
            (Spelling::Keyword, Some(value)) => format!("{name}={:?}", value.trim_matches('"')),
        }
    }
}

/// Numbers, and one-letter placeholders such as `D`, take no quotes.
fn is_bare(value: &str) -> bool {
    value.parse::<f64>().is_ok_and(f64::is_finite) || matches!(value.as_bytes(), [b'A'..=b'Z'])
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Part {
    Text(String),
    Remedy(Remedy),
    Question(&'static str),
}

/// A sentence for the user. Build one with [`message!`](crate::message!). `Display` spells its
/// options as keywords.
///
/// # Examples
/// ```
/// use dsd_progress::{Parameter, Spelling, message};
///
/// let advice = message!("keep fewer edges with ", Parameter::MinWeight.to(700));
/// assert_eq!(advice.spell(Spelling::Flag), "keep fewer edges with --min-weight 700");
/// assert_eq!(advice.to_string(), "keep fewer edges with min_weight=700");
/// assert!(advice.remedies().any(|remedy| remedy.parameter == Parameter::MinWeight));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message(Vec<Part>);

/// Joins text, [`Parameter`]s, [`Remedy`]s and other messages into one [`Message`].
#[macro_export]
macro_rules! message {
    ($($part:expr),* $(,)?) => {
        $crate::Message::default()$(.then($part))*
    };
}

impl Message {
    /// Names a question, such as `evaluate links`: a command, or a method of that name.
    pub fn question(name: &'static str) -> Self {
        Self(vec![Part::Question(name)])
    }

    /// This message followed by `rest`.
    #[must_use]
    pub fn then(mut self, rest: impl Into<Self>) -> Self {
        self.0.extend(rest.into().0);
        self
    }

    /// The same message with `change` applied to all that may quote the user's input.
    #[must_use]
    pub fn map_text(mut self, change: impl Fn(&str) -> String) -> Self {
        for part in &mut self.0 {
            if let Part::Text(text)
            | Part::Remedy(Remedy {
                value: Some(text), ..
            }) = part
            {
                *text = change(text);
            }
        }
        self
    }

    /// The same message with `change` applied to each option that it names.
    #[must_use]
    pub fn map_parameters(mut self, change: impl Fn(Parameter) -> Parameter) -> Self {
        for part in &mut self.0 {
            if let Part::Remedy(remedy) = part {
                remedy.parameter = change(remedy.parameter);
            }
        }
        self
    }

    /// The options that it names, in order.
    pub fn remedies(&self) -> impl Iterator<Item = &Remedy> {
        self.0.iter().filter_map(|part| match part {
            Part::Remedy(remedy) => Some(remedy),
            Part::Text(_) | Part::Question(_) => None,
        })
    }

    /// The text, for one front end.
    pub fn spell(&self, spelling: Spelling) -> String {
        let spell = |part: &Part| match (part, spelling) {
            (Part::Text(text), _) => text.clone(),
            (Part::Remedy(remedy), _) => remedy.spell(spelling),
            (Part::Question(name), Spelling::Flag) => format!("dsd {name}"),
            (Part::Question(name), Spelling::Keyword) => format!("{}()", name.replace(' ', "_")),
        };
        self.0.iter().map(spell).collect()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.spell(Spelling::Keyword))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Self(vec![Part::Remedy(remedy)])
    }
}

impl From<Parameter> for Message {
    fn from(parameter: Parameter) -> Self {
        let value = None;
        Remedy { parameter, value }.into()
    }
}

/// How much a [`Note`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Says what was done.
    Information,
    /// The result may not be what the user meant.
    Warning,
}

/// Something that the user should know about a result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Note {
    /// How much it matters.
    pub severity: Severity,
    /// What it says.
    pub message: Message,
}

impl Note {
    /// A note that says what was done.
    pub fn information(message: impl Into<Message>) -> Self {
        let (severity, message) = (Severity::Information, message.into());
        Self { severity, message }
    }

    /// A note that the result may not be what the user meant.
    pub fn warning(message: impl Into<Message>) -> Self {
        let (severity, message) = (Severity::Warning, message.into());
        Self { severity, message }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(formatter)
    }
}
