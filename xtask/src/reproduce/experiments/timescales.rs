//! Figures 1 and 2.

use anyhow::Result;
use dsd_graph::Partition;
use dsd_graph::nalgebra::DMatrix;
use dsd_markov::{MarkovChain, Resources, Times};
use dsd_plot::{Axis, Chart, Color, Figure, Series};

use super::Section;
use crate::reproduce::claims::{Judgement, Statement};
use crate::reproduce::lab::{Exhibit, Lab, Table};
use crate::reproduce::models::{Model, Sample, scatter};
use crate::reproduce::summary::{Summary, grouped};

pub(super) const SECTION: Section = Section {
    place: "Figures 1, 2",
    title: "partitions that fit at different times",
    method: "A walk runs on the Gaussian-kernel graph of each point cloud. For each true partition, the error is \
             the infinity norm of Pᵗ − S∞, where S∞ holds the equilibrium of each cluster on its own. Times double \
             until the whole walk has mixed. The paper gives neither the sample sizes nor the shapes of the ring, \
             the blob and the bar, so those are ours. The figures show the first seed.",
};

/// The errors are right to 1e-13.
const ROUNDING: f64 = 1e-12;

const BOUND_HOLDS: Statement<[Run]> = Statement {
    id: "bound-holds",
    text: "The near-reducibility bound holds.",
    criterion: "The error is at most δt + κλ*ᵗ + 1e-12 at every time, for every partition and every seed.",
    judge: |runs| {
        let cases: Vec<(f64, f64)> = runs.iter().flat_map(|run| run.fits.concat()).collect();
        let kept = cases
            .iter()
            .filter(|(error, bound)| *error <= bound + ROUNDING)
            .count();
        let useful = cases.iter().filter(|(_, bound)| *bound < 2.0).count();
        let measured = format!(
            "kept in {} of {} cases over {} seeds; below the trivial bound of 2 in {}",
            grouped(kept),
            grouped(cases.len()),
            runs.len(),
            grouped(useful)
        );
        Judgement::new(kept == cases.len(), measured)
    },
};

const COARSER_IN_TURN: Statement<[Run]> = Statement {
    id: "coarser-in-turn",
    text: "As time passes, ever coarser partitions fit the walk best.",
    criterion: "Each partition has the least error for one stretch of time, in order from the finest to the single \
                cluster, with at least 80% of the seeds.",
    judge: |runs| {
        let in_turn = |run: &Run| {
            run.handovers()
                .map(|(_, level)| level)
                .eq(0..run.fits.len())
        };
        let first = &runs[0];
        let stretch = |(time, level): (f64, usize)| {
            format!(
                "{} from t = {time:.0e}",
                first.levels[level].cluster_count()
            )
        };
        let stretches: Vec<_> = first.handovers().map(stretch).collect();
        Judgement::over_seeds(
            runs,
            in_turn,
            &format!(
                "clusters in the best partition (first seed): {}",
                stretches.join(", ")
            ),
        )
    },
};

#[derive(Debug)]
struct Run {
    seed: u64,
    points: DMatrix<f64>,
    /// Finest first, and the single cluster last.
    levels: Vec<Partition>,
    times: Vec<f64>,
    /// For each level and time, the error and its bound.
    fits: Vec<Vec<(f64, f64)>>,
    /// For each time, the level of least error.
    best: Vec<usize>,
}

impl Run {
    /// When each stretch starts, and its best level.
    fn handovers(&self) -> impl Iterator<Item = (f64, usize)> {
        let starts = (0..self.best.len())
            .filter(|&step| step == 0 || self.best[step] != self.best[step - 1]);
        starts.map(|step| (self.times[step], self.best[step]))
    }

    fn curve(
        &self,
        level: usize,
        figure: fn(&(f64, f64)) -> f64,
    ) -> impl Iterator<Item = (f64, f64)> {
        self.times
            .iter()
            .copied()
            .zip(self.fits[level].iter().map(figure))
    }
}

pub(super) fn run(lab: &mut Lab) {
    for (number, model, sigma) in [
        (1, Model::FourGaussians, 1.0),
        (2, Model::RingBlobBar, 0.16),
    ] {
        let subject = model.subject();
        let measure = |lab: &Lab| {
            model.over_seeds(lab, (lab.size(1000, 160), 5), |sample| measure(sample, lab))
        };
        if let Some(runs) = lab.test(
            "timescales",
            &subject,
            &[&BOUND_HOLDS, &COARSER_IN_TURN],
            measure,
        ) {
            let figure = Figure::new(format!("Figure {number}. {}", subject.name)).note(format!(
                "{} points, kernel width {sigma}.",
                grouped(runs[0].points.nrows())
            ));
            lab.show(Exhibit::Figure(
                draw(figure, &runs[0]),
                tables(number, &runs),
            ));
        }
    }
}

fn measure(sample: Sample, lab: &Lab) -> Result<Run> {
    let Sample {
        seed,
        graph,
        mut levels,
        points,
    } = sample;
    levels.push(Partition::trivial(graph.node_count()));
    let resources = Resources::default().progress(lab.settings.progress.clone());
    let scales =
        MarkovChain::random_walk_with(&graph, resources)?.timescales(&levels, &Times::Doubling)?;
    let fits = scales.fits().iter();
    Ok(Run {
        seed,
        points,
        levels,
        times: scales.times().iter().map(|&time| time as f64).collect(),
        fits: fits
            .map(|fits| {
                fits.iter()
                    .map(|fit| (fit.error, fit.bound.unwrap_or(f64::NAN)))
                    .collect()
            })
            .collect(),
        best: scales.best(),
    })
}

fn clusters(level: &Partition) -> String {
    match level.cluster_count() {
        1 => "1 cluster".to_owned(),
        count => format!("{count} clusters"),
    }
}

fn draw(figure: Figure, run: &Run) -> Figure {
    let last = run.levels.len() - 1;
    let cloud = |level: usize| {
        let title = if level == last {
            "The points".to_owned()
        } else {
            clusters(&run.levels[level])
        };
        scatter(&run.points, &run.levels[level], ["x", "y"]).title(title)
    };
    let errors = || {
        (0..=last)
            .map(|level| Series::line(clusters(&run.levels[level]), run.curve(level, |fit| fit.0)))
    };
    let least = (0..run.times.len()).map(|step| {
        (
            run.times[step],
            Summary::of(&run.fits, |fits| fits[step].0).least,
        )
    });
    let error = Chart::new(Axis::log("time t"), Axis::linear("error ‖Pᵗ − S∞‖"))
        .title("The error of each partition")
        .all_series(errors())
        .series(Series::line("minimum", least).color(Color::Black).dotted());
    let bounds = (0..=last).map(|level| {
        Series::line("", run.curve(level, |fit| fit.1))
            .color(Color::Palette(level))
            .dashed()
    });
    let bound = Chart::new(
        Axis::log("time t"),
        Axis::log("error, and its bound").range(1e-12, 1e3),
    )
    .title("The errors under their bounds")
    .all_series(errors().chain(bounds))
    .series(Series::line("bound", []).color(Color::Gray).dashed());
    figure
        .panels([last].into_iter().chain(0..last).map(cloud))
        .panels([error, bound])
}

fn tables(number: usize, runs: &[Run]) -> Vec<Table> {
    let mut errors = Table::new(format!("figure{number}"), "seed clusters time error bound");
    for run in runs {
        for (level, fits) in run.levels.iter().zip(&run.fits) {
            for (time, &(error, bound)) in run.times.iter().zip(fits) {
                errors.row(
                    &[&run.seed, &level.cluster_count(), &(*time as u128)],
                    [error, bound],
                );
            }
        }
    }
    let Run { levels, points, .. } = &runs[0];
    let names: Vec<_> = levels
        .iter()
        .map(|level| format!("cluster_of_{}", level.cluster_count()))
        .collect();
    let mut cloud = Table::new(
        format!("figure{number}_points"),
        &format!("node x y {}", names.join(" ")),
    );
    for (node, point) in points.row_iter().enumerate() {
        let numbers = levels.iter().map(|level| {
            level
                .cluster_of(node)
                .map_or(f64::NAN, |cluster| cluster as f64 + 1.0)
        });
        cloud.row(&[&node], point.iter().copied().chain(numbers));
    }
    vec![errors, cloud]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(error: f64, best: [usize; 3]) -> [Run; 1] {
        [Run {
            seed: 0,
            points: DMatrix::zeros(2, 2),
            levels: vec![Partition::new([0, 1]), Partition::trivial(2)],
            times: vec![1.0, 2.0, 4.0],
            fits: vec![
                vec![(0.1, 0.5); 3],
                vec![(0.1, 0.5), (0.1, 0.5), (error, 0.5)],
            ],
            best: best.to_vec(),
        }]
    }

    #[test]
    fn contradicting_data_fails() {
        let good = runs(0.5, [0, 0, 1]);
        BOUND_HOLDS.assert_discerns(&good, &runs(0.500_001, [0, 0, 1]));
        BOUND_HOLDS.assert_discerns(&good, &runs(f64::NAN, [0, 0, 1]));
        COARSER_IN_TURN.assert_discerns(&good, &runs(0.5, [0, 1, 0]));
        COARSER_IN_TURN.assert_discerns(&good, &runs(0.5, [1, 1, 1]));
    }
}
