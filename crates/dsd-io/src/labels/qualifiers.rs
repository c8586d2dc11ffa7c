//! What stands beside an annotation (negation, relation, evidence, aspect), and which ones are dropped.

use std::collections::BTreeSet;

use crate::names::quoted;
use crate::table::words::fold;
use crate::{Aspect, LabelOptions, Report, Tally};

/// GO's evidence codes and their classes in the Evidence and Conclusion Ontology, which GPAD uses.
const EVIDENCE: &[(&str, &[u32])] = &[
    ("EXP", &[269]),
    ("HDA", &[7005]),
    ("HEP", &[7007]),
    ("HGI", &[7003]),
    ("HMP", &[7001]),
    ("HTP", &[6056]),
    ("IBA", &[318]),
    ("IBD", &[319]),
    ("IC", &[305]),
    ("IDA", &[314]),
    ("IEA", &[203, 256, 265, 322, 323, 363, 366, 501, 7322, 7669]),
    ("IEP", &[270]),
    ("IGC", &[317, 354]),
    ("IGI", &[316]),
    ("IKR", &[320]),
    ("IMP", &[315]),
    ("IPI", &[353]),
    ("IRD", &[321]),
    ("ISA", &[247]),
    ("ISM", &[255]),
    ("ISO", &[266]),
    ("ISS", &[31, 250]),
    ("NAS", &[303]),
    ("ND", &[307]),
    ("RCA", &[245]),
    ("TAS", &[304]),
];

/// The evidence code that `cell` is or stands for.
pub(super) fn evidence_code(cell: &str) -> Option<&'static str> {
    let class = cell.strip_prefix("ECO:").and_then(|id| id.parse().ok());
    let is_it = |(code, classes): &&(&str, &[u32])| {
        *code == cell || class.is_some_and(|class| classes.contains(&class))
    };
    Some(EVIDENCE.iter().find(is_it)?.0)
}

/// The aspect in a cell such as `P`, `GO:BP`, `biological_process` or `Process`.
pub(super) fn aspect_named(cell: &str) -> Option<Aspect> {
    match cell {
        "P" => return Some(Aspect::Process),
        "F" => return Some(Aspect::Function),
        "C" => return Some(Aspect::Component),
        _ if cell.len() > 40 => return None,
        _ => {}
    }
    let folded = fold(cell);
    let name = folded.trim_start_matches("go");
    match name.trim_end_matches("geneontology") {
        "bp" | "process" | "biologicalprocess" => Some(Aspect::Process),
        "mf" | "function" | "molecularfunction" => Some(Aspect::Function),
        "cc" | "component" | "cellularcomponent" => Some(Aspect::Component),
        _ => None,
    }
}

/// The aspect that a relation of GO, by its name or its id, is used with.
pub(super) fn aspect_of_relation(relation: &str) -> Option<Aspect> {
    match fold(relation).trim_start_matches("not") {
        "enables" | "contributesto" | "ro0002327" | "ro0002326" => Some(Aspect::Function),
        "partof" | "locatedin" | "isactivein" | "colocalizeswith" | "bfo0000050" | "ro0001025"
        | "ro0002432" | "ro0002325" => Some(Aspect::Component),
        "involvedin" | "ro0002331" | "ro0002263" | "ro0002264" | "ro0004032" | "ro0004033"
        | "ro0004034" | "ro0004035" => Some(Aspect::Process),
        name => name
            .starts_with("actsupstreamof")
            .then_some(Aspect::Process),
    }
}

/// Whether `cell` is nothing but relations and `NOT`.
pub(super) fn is_qualifier(cell: &str) -> bool {
    let is_part =
        |part: &str| part.eq_ignore_ascii_case("NOT") || aspect_of_relation(part).is_some();
    cell.len() < 80 && cell.split('|').all(is_part)
}

/// Whether a cell that is known to be a qualifier negates its row.
pub(super) fn negates(qualifier: &str) -> bool {
    let mut words = qualifier.split(['|', ' ', '_', ',', ';']);
    words.any(|word| word.eq_ignore_ascii_case("NOT"))
}

/// Decides which annotations count.
pub(super) struct Filter<'a> {
    options: &'a LabelOptions,
    unused_codes: BTreeSet<String>,
    /// A class of evidence that has no code here, and so cannot be excluded by one.
    unknown_class: Option<String>,
}

impl<'a> Filter<'a> {
    pub(super) fn new(options: &'a LabelOptions) -> Self {
        let codes = options.exclude_evidence.iter();
        Self {
            options,
            unused_codes: codes.map(|code| code.to_uppercase()).collect(),
            unknown_class: None,
        }
    }

    /// Whether an annotation counts. `is_of` tells whether it may be of an aspect.
    pub(super) fn admits(
        &mut self,
        negated: bool,
        evidence: &str,
        is_of: impl FnOnce(Aspect) -> bool,
        report: &mut Report,
    ) -> bool {
        let code = evidence_code(evidence);
        let spellings = [evidence, code.unwrap_or(evidence)];
        let is_named = |given: &String| spellings.iter().any(|own| own.eq_ignore_ascii_case(given));
        let excluded = self.options.exclude_evidence.iter().any(is_named);
        if excluded {
            self.unused_codes.retain(|given| !is_named(given));
        } else if code.is_none() && evidence.starts_with("ECO:") {
            self.unknown_class.get_or_insert_with(|| quoted(evidence));
        }
        let objection = if negated {
            Tally::Negated
        } else if code == Some("ND") {
            Tally::NoData
        } else if self.options.aspect.is_some_and(|aspect| !is_of(aspect)) {
            Tally::OtherAspect
        } else if excluded {
            Tally::ExcludedEvidence
        } else {
            return true;
        };
        report.add(objection, 1);
        false
    }

    pub(super) fn finish(self, report: &mut Report) {
        for code in self.unused_codes {
            report.warn(format!(
                "no annotation has the evidence code {}, so excluding it changed nothing",
                quoted(&code)
            ));
        }
        if let Some(class) = self.unknown_class
            && !self.options.exclude_evidence.is_empty()
        {
            report.warn(format!(
                "evidence such as {class} has no code of GO's and was kept; exclude it by that id"
            ));
        }
    }
}
