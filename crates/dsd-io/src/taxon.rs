//! Species, as files and users name them.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use dsd_progress::{Parameter, Remedy, message};

use crate::error::Parsed;
use crate::names::{listed, shortened};
use crate::table::is_missing;
use crate::{ParseOptionError, Report};

/// Model organisms: NCBI's id of the species, then those of the strains that databases file it under;
/// and its names.
const MODELS: &[(&[u32], &[&str])] = &[
    (&[9606], &["human", "homo sapiens"]),
    (&[10090], &["mouse", "mus musculus"]),
    (&[10116], &["rat", "rattus norvegicus"]),
    (&[9913], &["cattle", "bovine", "bos taurus"]),
    (&[9823], &["pig", "sus scrofa"]),
    (&[9031], &["chicken", "gallus gallus"]),
    (&[7955], &["zebrafish", "danio rerio"]),
    (&[7227], &["fly", "drosophila melanogaster"]),
    (&[6239], &["worm", "caenorhabditis elegans"]),
    (&[3702], &["arabidopsis", "arabidopsis thaliana"]),
    (&[4932, 559_292], &["yeast", "saccharomyces cerevisiae"]),
    (
        &[4896, 284_812],
        &["fission yeast", "schizosaccharomyces pombe"],
    ),
    (
        &[562, 83333, 511_145, 316_407],
        &["e. coli", "escherichia coli"],
    ),
];
/// Species that a message lists.
const LISTED: usize = 5;

/// A species: its id in NCBI's taxonomy, the name of a model organism, or the name that a file gives it.
///
/// # Examples
/// ```
/// let human: dsd_io::Taxon = "Homo sapiens".parse()?;
/// assert_eq!(human, dsd_io::Taxon::from(9606));
/// # Ok::<(), dsd_io::ParseOptionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Taxon(Key);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Key {
    Id(u32),
    /// In lower case.
    Name(String),
}

impl Taxon {
    /// The first species in a cell such as `9606`, `taxon:9606|taxon:562`, `taxid:9606(human)` or
    /// `Homo sapiens (Human)`. MITAB's negative ids, such as "in vitro", are no species.
    pub(crate) fn in_cell(cell: &str) -> Option<Self> {
        let first = cell.split(['|', '(']).next()?.trim();
        let value = first.rsplit(':').next()?;
        if let Ok(id) = value.strip_suffix(".0").unwrap_or(value).parse::<i64>() {
            return u32::try_from(id).ok().filter(|&id| id > 0).map(Self::from);
        }
        if is_missing(value) {
            return None;
        }
        let name = first.to_lowercase();
        let model = MODELS.iter().find(|(_, names)| names.contains(&&*name));
        Some(model.map_or(Self(Key::Name(name)), |(ids, _)| ids[0].into()))
    }

    fn model(&self) -> Option<&'static (&'static [u32], &'static [&'static str])> {
        let Key::Id(id) = &self.0 else { return None };
        MODELS.iter().find(|(ids, _)| ids.contains(id))
    }

    pub(crate) fn is_model(&self) -> bool {
        self.model().is_some()
    }

    /// The species of a model organism's strain, and any other taxon as it is.
    pub(crate) fn species(&self) -> Self {
        self.model()
            .map_or_else(|| self.clone(), |(ids, _)| ids[0].into())
    }

    /// The option that picks it.
    pub(crate) fn remedy(&self) -> Remedy {
        match &self.0 {
            Key::Id(id) => Parameter::Taxon.to(id),
            Key::Name(name) => Parameter::Taxon.to(format!("\"{name}\"")),
        }
    }

    fn described(&self) -> String {
        match self.model() {
            Some((_, names)) => format!("{self} ({})", names[0]),
            None => shortened(&self.to_string()),
        }
    }
}

impl From<u32> for Taxon {
    fn from(id: u32) -> Self {
        Self(Key::Id(id))
    }
}

impl FromStr for Taxon {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = "a taxonomy id such as 9606, or the name of a species";
        Self::in_cell(text).ok_or_else(|| ParseOptionError::new(text, expected))
    }
}

impl fmt::Display for Taxon {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Key::Id(id) => id.fmt(formatter),
            Key::Name(name) => name.fmt(formatter),
        }
    }
}

/// Numbers the species of a file as they appear, and counts how often each does.
pub(crate) struct Census {
    wanted: Option<Taxon>,
    wanted_number: Option<usize>,
    numbers: HashMap<Taxon, usize>,
    taxa: Vec<Taxon>,
    pub(crate) counts: Vec<usize>,
}

impl Census {
    pub(crate) fn new(wanted: Option<&Taxon>) -> Self {
        Self {
            wanted: wanted.cloned(),
            wanted_number: None,
            numbers: HashMap::new(),
            taxa: Vec::new(),
            counts: Vec::new(),
        }
    }

    /// The number of the species in `cell`, if it names one.
    pub(crate) fn count(&mut self, cell: &str) -> Option<usize> {
        let taxon = Taxon::in_cell(cell)?;
        let number = *self
            .numbers
            .entry(taxon.species())
            .or_insert_with_key(|species| {
                if self.wanted.as_ref().map(Taxon::species).as_ref() == Some(species) {
                    self.wanted_number = Some(self.taxa.len());
                }
                self.taxa.push(taxon);
                self.counts.push(0);
                self.taxa.len() - 1
            });
        self.counts[number] += 1;
        Some(number)
    }

    pub(crate) fn taxon(&self, species: usize) -> &Taxon {
        &self.taxa[species]
    }

    /// Whether the user asked for another species than this.
    pub(crate) fn excludes(&self, species: Option<usize>) -> bool {
        self.wanted.is_some() && species.is_some() && species != self.wanted_number
    }

    /// The species whose `counts` are not 0, for a message, and the option that picks the commonest.
    pub(crate) fn ranking(&self, counts: &[usize]) -> (String, Remedy) {
        let mut ranked: Vec<usize> = (0..counts.len()).filter(|&n| counts[n] > 0).collect();
        ranked.sort_by_key(|&species| std::cmp::Reverse(counts[species]));
        let taxa = ranked.iter().map(|&species| &self.taxa[species]);
        let more = match ranked.len().saturating_sub(LISTED) {
            0 => String::new(),
            rest => format!(" and {rest} more"),
        };
        let first = taxa.clone().next();
        (
            listed(taxa.take(LISTED).map(Taxon::described)) + &more,
            first.map_or(Parameter::Taxon.to("ID"), Taxon::remedy),
        )
    }

    /// Refuses a file that has only other species than the one asked for.
    pub(crate) fn check_wanted(&self, report: &mut Report) -> Parsed<()> {
        match &self.wanted {
            Some(_) if self.taxa.is_empty() => report.inform(message!(
                format!("{} names no species, so ", report.file),
                Parameter::Taxon,
                " dropped nothing from it"
            )),
            Some(wanted) if self.wanted_number.is_none() => {
                let ((found, remedy), wanted) = (self.ranking(&self.counts), wanted.described());
                let cause = format!("no row is of the species {wanted}; the file has {found}");
                return Err(advice!(None, cause, ", so try ", remedy));
            }
            _ => {}
        }
        Ok(())
    }
}
