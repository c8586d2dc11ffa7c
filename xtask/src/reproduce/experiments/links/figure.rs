//! The curves of one network.

use dsd_eval::links::{CurvePoint, Performance, Spread};
use dsd_plot::{Axis, Chart, Color, Figure, Series};

use super::{Contest, Family};
use crate::reproduce::claims::Subject;
use crate::reproduce::lab::{Exhibit, Table};
use crate::reproduce::summary::grouped;

/// What exact DSD is compared with in each row.
const ROWS: [(&str, &[Family]); 4] = [
    ("heuristics", &[Family::Heuristic]),
    ("diffusion distances", &[Family::Diffusion]),
    ("truncated DSD", &[Family::Truncated]),
    ("beyond the paper", &[Family::Later, Family::Blend]),
];

struct Curve {
    name: &'static str,
    axes: [&'static str; 2],
    point: fn(&CurvePoint) -> (f64, Spread),
}

const CURVES: [Curve; 3] = [
    Curve {
        name: "F1",
        axes: ["pairs called links", "F1"],
        point: |point| (point.rank as f64, point.f1),
    },
    Curve {
        name: "ROC",
        axes: ["false positive rate", "true positive rate"],
        point: |point| (point.false_positive_rate.mean, point.recall),
    },
    Curve {
        name: "Precision-recall",
        axes: ["recall", "precision"],
        point: |point| (point.recall.mean, point.precision),
    },
];

pub(super) fn exhibit(number: usize, subject: &Subject, contest: &Contest) -> Exhibit {
    let evaluation = &contest.evaluation;
    let note = format!(
        "Means over {} trials on graphs of {:.0} nodes and {} edges on average. Bands are one standard deviation.",
        evaluation.trials,
        evaluation.nodes.mean,
        grouped(evaluation.edges.mean.round() as usize)
    );
    let panels = ROWS
        .iter()
        .flat_map(|&row| CURVES.iter().map(move |curve| chart(contest, row, curve)));
    let figure = Figure::new(format!(
        "Figure {number}. Link prediction: {}",
        subject.name
    ))
    .note(note)
    .panels(panels);
    Exhibit::Figure(
        figure,
        tables(&format!("figure{number}_{}", subject.id), contest),
    )
}

fn chart(contest: &Contest, (title, families): (&str, &[Family]), curve: &Curve) -> Chart {
    let results = contest
        .entrants
        .iter()
        .zip(&contest.evaluation.performances);
    let shown = results.filter(|(entrant, _)| {
        entrant.family == Family::Exact || families.contains(&entrant.family)
    });
    let series = shown.map(|(entrant, performance)| {
        let points = || performance.curve.iter().map(curve.point);
        let band = points().map(|(x, y)| {
            (
                x,
                (y.mean - y.deviation).max(0.0),
                (y.mean + y.deviation).min(1.0),
            )
        });
        let line = Series::line(&entrant.name, points().map(|(x, y)| (x, y.mean))).band(band);
        if entrant.family == Family::Exact {
            line.color(Color::Black)
        } else {
            line
        }
    });
    let [x, y] = curve
        .axes
        .map(|label| Axis::linear(label).range(0.0, f64::INFINITY));
    Chart::new(x, y)
        .title(format!("{}, {title}", curve.name))
        .all_series(series)
}

fn tables(name: &str, contest: &Contest) -> Vec<Table> {
    let with_deviations = |columns: [&str; 4]| {
        columns
            .map(|column| format!("{column} {column}_sd"))
            .join(" ")
    };
    let rates = with_deviations(["precision", "recall", "f1", "false_positive_rate"]);
    let totals = with_deviations([
        "average_precision",
        "average_precision_in_top",
        "roc_area",
        "best_f1",
    ]);
    let mut curves = Table::new(name, &format!("method rank {rates}"));
    let mut scores = Table::new(format!("{name}_scores"), &format!("method {totals}"));
    let numbers = |spreads: [Spread; 4]| {
        spreads
            .into_iter()
            .flat_map(|spread| [spread.mean, spread.deviation])
    };
    for (entrant, performance) in contest
        .entrants
        .iter()
        .zip(&contest.evaluation.performances)
    {
        for point in &performance.curve {
            curves.row(
                &[&entrant.name, &point.rank],
                numbers([
                    point.precision,
                    point.recall,
                    point.f1,
                    point.false_positive_rate,
                ]),
            );
        }
        let &Performance {
            average_precision,
            average_precision_in_top,
            roc_area,
            best_f1,
            ..
        } = performance;
        scores.row(
            &[&entrant.name],
            numbers([
                average_precision,
                average_precision_in_top,
                roc_area,
                best_f1,
            ]),
        );
    }
    vec![curves, scores]
}
