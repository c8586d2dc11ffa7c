//! The large-sample limit of the paper's section 3.2.

use anyhow::Result;
use dsd_eval::cluster::{contrast, gap_to_degree_limit};
use dsd_plot::{Axis, Chart, Figure, Series};
use dsd_spectral::{Distances, Metric, Truncated};

use super::Section;
use crate::reproduce::claims::{Judgement, Statement};
use crate::reproduce::lab::{Exhibit, Lab, Table};
use crate::reproduce::models::{Model, Sample, paper_dsd};
use crate::reproduce::summary::{Summary, grouped, mean};

pub(super) const SECTION: Section = Section {
    place: "Section 3.2",
    title: "commute time and DSD as graphs grow",
    method: "The paper argues, without an experiment, that commute time degenerates on large graphs and that DSD does \
             not. Here two of its models grow with their parameters fixed. The limit of commute time is \
             vol (1/dᵢ + 1/dⱼ), a sum and not the difference that the paper prints. Contrast is as in Figure 4, and \
             truncated DSD keeps 3 eigenvectors.",
};

const METRICS: [&str; 3] = ["commute time", "exact DSD", "truncated DSD"];

const NEARS_DEGREE_LIMIT: Statement<[Step]> = Statement {
    id: "commute-nears-degree-limit",
    text: "As the graph grows, commute time approaches a function of the two degrees.",
    criterion: "Its mean relative gap to that limit is under half as large on the largest graph as on the smallest.",
    judge: |steps| {
        trend(
            steps,
            "gap",
            |run| run.gap,
            |first, last| last < first / 2.0,
        )
    },
};

const COMMUTE_LOSES_CLUSTERS: Statement<[Step]> = Statement {
    id: "commute-loses-clusters",
    text: "As the graph grows, commute time loses the clusters.",
    criterion: "Its mean contrast is under half as large on the largest graph as on the smallest.",
    judge: |steps| {
        trend(
            steps,
            "contrast",
            |run| run.contrasts[0],
            |first, last| last < first / 2.0,
        )
    },
};

const EXACT_KEEPS_CLUSTERS: Statement<[Step]> = Statement {
    id: "exact-keeps-clusters",
    text: "As the graph grows, exact DSD keeps the clusters.",
    criterion: "Its mean contrast is at least half as large on the largest graph as on the smallest.",
    judge: |steps| {
        trend(
            steps,
            "contrast",
            |run| run.contrasts[1],
            |first, last| last >= first / 2.0,
        )
    },
};

const TRUNCATED_KEEPS_CLUSTERS: Statement<[Step]> = Statement {
    id: "truncated-keeps-clusters",
    text: "As the graph grows, truncated DSD keeps the clusters.",
    criterion: "Its mean contrast is at least half as large on the largest graph as on the smallest.",
    judge: |steps| {
        trend(
            steps,
            "contrast",
            |run| run.contrasts[2],
            |first, last| last >= first / 2.0,
        )
    },
};

const STATEMENTS: &[&Statement<[Step]>] = &[
    &NEARS_DEGREE_LIMIT,
    &COMMUTE_LOSES_CLUSTERS,
    &EXACT_KEEPS_CLUSTERS,
    &TRUNCATED_KEEPS_CLUSTERS,
];

fn trend(
    steps: &[Step],
    name: &str,
    figure: fn(&Run) -> f64,
    test: fn(f64, f64) -> bool,
) -> Judgement {
    let ends = [&steps[0], &steps[steps.len() - 1]];
    let ([first, last], [small, large]) = (
        ends.map(|step| mean(&step.runs, figure)),
        ends.map(|step| grouped(step.nodes)),
    );
    Judgement::new(
        test(first, last),
        format!("{name} {first:.2} on {small} nodes and {last:.2} on {large}"),
    )
}

#[derive(Debug)]
struct Run {
    seed: u64,
    gap: f64,
    /// In the order of [`METRICS`].
    contrasts: [f64; 3],
}

/// The runs at one size.
#[derive(Debug)]
struct Step {
    nodes: usize,
    runs: Vec<Run>,
}

pub(super) fn run(lab: &mut Lab) {
    let mut table = Table::new(
        "commute",
        "model nodes seed gap_to_limit commute_contrast exact_contrast truncated_contrast",
    );
    let (mut gaps, mut contrasts) = (Vec::new(), Vec::new());
    for model in [Model::Hierarchical, Model::ThreeGaussians] {
        let subject = model.subject();
        let measure = |lab: &Lab| -> Result<Vec<Step>> {
            let sizes: &[usize] = lab.size(&[150, 300, 600, 1200, 2400], &[90, 240]);
            let step = |&nodes| {
                Ok(Step {
                    nodes,
                    runs: model.over_seeds(lab, (nodes, 3), |sample| measure(&sample, lab))?,
                })
            };
            sizes.iter().map(step).collect()
        };
        let Some(steps) = lab.test("commute", &subject, STATEMENTS, measure) else {
            continue;
        };
        for (step, run) in steps
            .iter()
            .flat_map(|step| step.runs.iter().map(move |run| (step, run)))
        {
            table.row(
                &[&subject.id, &step.nodes, &run.seed],
                [run.gap].into_iter().chain(run.contrasts),
            );
        }
        gaps.push(series(&subject.name, &steps, |run| run.gap));
        let lines = (0..METRICS.len())
            .map(|metric| series(METRICS[metric], &steps, |run| run.contrasts[metric]));
        contrasts.push(chart("contrast").title(subject.name).all_series(lines));
    }
    let figure = Figure::new("Commute time and DSD as graphs grow")
        .note("Lines are means over the seeds, and bands their range.")
        .panel(
            chart("mean relative gap")
                .title("Commute time against its limit")
                .all_series(gaps),
        );
    lab.show(Exhibit::Figure(figure.panels(contrasts), vec![table]));
}

fn measure(sample: &Sample, lab: &Lab) -> Result<Run> {
    let (graph, settings) = (&sample.graph, &lab.settings);
    let score = |distances: &dyn Distances| {
        contrast(distances, &sample.levels[0], settings).map(|found| found.contrast)
    };
    let commute = Metric::Commute.distances(graph, settings)?;
    let contrasts = [
        score(commute.as_ref())?,
        score(paper_dsd().distances(graph, settings)?.as_ref())?,
        score(&Metric::Truncated(Truncated::dims(2)).embedding(graph, settings)?)?,
    ];
    Ok(Run {
        seed: sample.seed,
        gap: gap_to_degree_limit(graph, commute.as_ref(), settings)?,
        contrasts,
    })
}

fn chart(figure: &str) -> Chart {
    Chart::new(Axis::log("nodes"), Axis::linear(figure).range(0.0, 1.04))
}

fn series(label: &str, steps: &[Step], figure: impl Fn(&Run) -> f64) -> Series {
    let summaries = || {
        steps
            .iter()
            .map(|step| (step.nodes as f64, Summary::of(&step.runs, &figure)))
    };
    Series::line(
        label,
        summaries().map(|(nodes, summary)| (nodes, summary.mean)),
    )
    .band(summaries().map(|(nodes, summary)| (nodes, summary.least, summary.most)))
    .marked()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contradicting_data_fails() {
        let step = |nodes, gap, contrasts| Step {
            nodes,
            runs: vec![Run {
                seed: 0,
                gap,
                contrasts,
            }],
        };
        let good = [step(10, 0.8, [0.9; 3]), step(100, 0.1, [0.1, 0.8, 0.9])];
        let bad = [step(10, 0.8, [0.9; 3]), step(100, 0.6, [0.8, 0.1, 0.2])];
        for statement in STATEMENTS {
            statement.assert_discerns(&good, &bad);
        }
    }
}
