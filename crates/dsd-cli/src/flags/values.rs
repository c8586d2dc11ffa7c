//! Parsers of the values that flags take.

use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use dsd_analysis::{Choice, Source};
use dsd_eval::function::Method;
use dsd_spectral::Dims;

/// One of the library's words. Each line of `help` is `word: what it means`.
pub(crate) fn choice<T>(help: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: Choice + Clone + Send + Sync + 'static,
{
    let describe = |(word, _): (&'static str, T)| {
        let meaning = |line: &&'static str| line.strip_prefix(word)?.strip_prefix(": ");
        help.iter()
            .filter_map(meaning)
            .fold(PossibleValue::new(word), PossibleValue::help)
    };
    PossibleValuesParser::new(T::choices().into_iter().map(describe))
        .try_map(|word| T::named(&word).ok_or("unknown word"))
}

pub(crate) fn voting_method() -> impl TypedValueParser<Value = Method> {
    choice(&[
        "auto: A mix of votes that tunes itself on the labelled nodes; its default distance is l1 DSD",
        "knn: The K nearest nodes vote, by 1 / distance",
        "majority: The direct neighbours vote, equally",
    ])
}

pub(crate) fn rank_method() -> impl TypedValueParser<Value = dsd_eval::rank::Method> {
    choice(&[
        "auto: A mix of DSD coordinates, short walks and local paths",
        "dsd: The mean cosine to the seeds in DSD coordinates",
        "rwr: A random walk that restarts at the seeds: the usual baseline",
    ])
}

pub(crate) fn parse_top(text: &str) -> Result<usize, &'static str> {
    match text {
        "all" => Ok(usize::MAX),
        _ => positive(text).map_err(|_| "give a whole number from 1 up, or all"),
    }
}

pub(crate) fn number<T: FromStr + Copy>(text: &str, allowed: impl Fn(T) -> bool) -> Option<T> {
    text.parse().ok().filter(|&number| allowed(number))
}

pub(crate) fn positive(text: &str) -> Result<usize, &'static str> {
    number(text, |count| count > 0).ok_or("give a whole number from 1 up")
}

pub(crate) fn above_zero(text: &str) -> Result<f64, &'static str> {
    number(text, |value: f64| value > 0.0 && value.is_finite()).ok_or("give a number above 0")
}

pub(crate) fn parse_dims(text: &str) -> Result<Dims, &'static str> {
    match (text, positive(text)) {
        ("auto", _) => Ok(Dims::Auto),
        (_, Ok(count)) => Ok(Dims::Count(count)),
        _ => Err("give a whole number from 1 up, or auto"),
    }
}

pub(crate) fn sources<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<Source> {
    paths.into_iter().map(Source::from).collect()
}
