//! What the paper found on each network. It found different things on the two.

use super::{Entrant, Family};
use crate::reproduce::claims::{Judgement, Statement};

pub(super) const ON_DREAM1: &[&Statement<[Entrant]>] = &[
    &DSD_BEATS_HEURISTICS,
    &DSD_BEATS_DIFFUSION,
    &TRUNCATION_COSTS_LITTLE,
    &BLEND_IS_BEST,
];

pub(super) const ON_DREAM2: &[&Statement<[Entrant]>] = &[
    &HEURISTICS_BEAT_DSD,
    &DSD_MOSTLY_BEATS_DIFFUSION,
    &TRUNCATION_HELPS,
    &BLEND_IS_BEST,
];

const DSD_BEATS_HEURISTICS: Statement<[Entrant]> = Statement {
    id: "links-dsd-beats-heuristics",
    text: "DSD predicts links better than the three local heuristics.",
    criterion: "Exact DSD has a higher average precision than each of them.",
    judge: |all| {
        against_exact(all, Family::Heuristic, |exact, rivals| {
            rivals.iter().all(|&rival| exact > rival)
        })
    },
};

const HEURISTICS_BEAT_DSD: Statement<[Entrant]> = Statement {
    id: "links-heuristics-beat-dsd",
    text: "On DREAM2, the three local heuristics predict links better than DSD.",
    criterion: "Each of them has a higher average precision than exact DSD.",
    judge: |all| {
        against_exact(all, Family::Heuristic, |exact, rivals| {
            rivals.iter().all(|&rival| rival > exact)
        })
    },
};

const DSD_BEATS_DIFFUSION: Statement<[Entrant]> = Statement {
    id: "links-dsd-beats-diffusion",
    text: "DSD predicts links better than diffusion distance at any one time.",
    criterion: "Exact DSD has a higher average precision than diffusion distance at each of t = 1, 2, 4 and 16.",
    judge: |all| {
        against_exact(all, Family::Diffusion, |exact, rivals| {
            rivals.iter().all(|&rival| exact > rival)
        })
    },
};

const DSD_MOSTLY_BEATS_DIFFUSION: Statement<[Entrant]> = Statement {
    id: "links-dsd-mostly-beats-diffusion",
    text: "On DREAM2, DSD predicts links better than diffusion distance at most times.",
    criterion: "Exact DSD has the higher average precision at more than half of t = 1, 2, 4 and 16.",
    judge: |all| {
        against_exact(all, Family::Diffusion, |exact, rivals| {
            2 * rivals.iter().filter(|&&rival| exact > rival).count() > rivals.len()
        })
    },
};

const TRUNCATION_COSTS_LITTLE: Statement<[Entrant]> = Statement {
    id: "links-truncation-costs-little",
    text: "Truncated DSD predicts links nearly as well as exact DSD.",
    criterion: "With 10, 50 or 100 eigenvectors it reaches 90% of the average precision of exact DSD.",
    judge: |all| {
        against_exact(all, Family::Truncated, |exact, rivals| {
            rivals.iter().any(|&rival| rival >= 0.9 * exact)
        })
    },
};

const TRUNCATION_HELPS: Statement<[Entrant]> = Statement {
    id: "links-truncation-helps",
    text: "On DREAM2, truncated DSD predicts links better than exact DSD.",
    criterion: "With 10, 50 or 100 eigenvectors it has a higher average precision than exact DSD.",
    judge: |all| {
        against_exact(all, Family::Truncated, |exact, rivals| {
            rivals.iter().any(|&rival| rival > exact)
        })
    },
};

const BLEND_IS_BEST: Statement<[Entrant]> = Statement {
    id: "links-blend-is-best",
    text: "Beyond the paper: blend, the default of dsd links, beats every single method.",
    criterion: "It has a higher average precision than each of the others.",
    judge: |all| {
        let blend = precisions(all, Family::Blend)[0];
        let others = all.iter().filter(|entrant| entrant.family != Family::Blend);
        let best = others
            .max_by(|a, b| a.precision.total_cmp(&b.precision))
            .unwrap_or(&all[0]);
        let measured = format!(
            "average precision {blend:.3}, against {:.3} for {}",
            best.precision, best.name
        );
        Judgement::new(blend > best.precision, measured)
    },
};

fn precisions(all: &[Entrant], family: Family) -> Vec<f64> {
    all.iter()
        .filter(|entrant| entrant.family == family)
        .map(|entrant| entrant.precision)
        .collect()
}

fn against_exact(all: &[Entrant], family: Family, test: fn(f64, &[f64]) -> bool) -> Judgement {
    let exact = precisions(all, Family::Exact)[0];
    let rivals = all.iter().filter(|entrant| entrant.family == family);
    let rivals: Vec<_> = rivals
        .map(|rival| format!("{:.3} ({})", rival.precision, rival.name))
        .collect();
    let measured = format!(
        "average precision {exact:.3} for exact DSD, against {}",
        rivals.join(", ")
    );
    Judgement::new(test(exact, &precisions(all, family)), measured)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Exact DSD scores 0.5.
    fn field(family: Family, precisions: [f64; 2]) -> Vec<Entrant> {
        let entrants = [
            (Family::Exact, 0.5),
            (family, precisions[0]),
            (family, precisions[1]),
        ];
        entrants
            .map(|(family, precision)| Entrant {
                family,
                name: String::new(),
                precision,
            })
            .to_vec()
    }

    #[test]
    fn contradicting_data_fails() {
        let cases = [
            (
                DSD_BEATS_HEURISTICS,
                Family::Heuristic,
                [0.3, 0.4],
                [0.3, 0.6],
            ),
            (
                HEURISTICS_BEAT_DSD,
                Family::Heuristic,
                [0.6, 0.7],
                [0.3, 0.6],
            ),
            (
                DSD_BEATS_DIFFUSION,
                Family::Diffusion,
                [0.3, 0.4],
                [0.3, 0.5],
            ),
            (
                DSD_MOSTLY_BEATS_DIFFUSION,
                Family::Diffusion,
                [0.3, 0.4],
                [0.3, 0.6],
            ),
            (
                TRUNCATION_COSTS_LITTLE,
                Family::Truncated,
                [0.1, 0.46],
                [0.1, 0.44],
            ),
            (TRUNCATION_HELPS, Family::Truncated, [0.1, 0.6], [0.1, 0.46]),
            (BLEND_IS_BEST, Family::Blend, [0.6, 0.6], [0.4, 0.4]),
        ];
        for (statement, family, supporting, contradicting) in cases {
            statement.assert_discerns(&field(family, supporting), &field(family, contradicting));
        }
    }
}
