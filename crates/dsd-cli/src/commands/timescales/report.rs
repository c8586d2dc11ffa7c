//! The result of `dsd timescales`, as JSON and as tables.

use anyhow::Result;
use dsd_io::RowBuffer;
use dsd_markov::Timescales;
use serde::Serialize;

use crate::output::Output;

#[derive(Debug, Serialize)]
pub(super) struct Report {
    pub(super) times: Vec<u128>,
    epsilon: f64,
    pub(super) partitions: Vec<Entry>,
    /// For each time, the index of the partition with the smallest error.
    best: Vec<usize>,
}

#[derive(Debug, Serialize)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) clusters: usize,
    delta: f64,
    lambda_star: f64,
    gap: f64,
    pub(super) kappa: Option<f64>,
    periodic: bool,
    /// An infinite end becomes `null`.
    window: Option<[f64; 2]>,
    best_times: Vec<u128>,
    pub(super) error: Vec<f64>,
    pub(super) bound: Vec<Option<f64>>,
    gamma: Vec<f64>,
}

impl Report {
    pub(super) fn new(scales: &Timescales, names: &[String], epsilon: f64) -> Result<Self> {
        let (times, best) = (scales.times().to_vec(), scales.best());
        let mut partitions = Vec::new();
        for (index, (level, fits)) in scales
            .decompositions()
            .iter()
            .zip(scales.fits())
            .enumerate()
        {
            let mixing = level.mixing();
            let wins = times.iter().zip(&best).filter(|&(_, &best)| best == index);
            partitions.push(Entry {
                name: names[index].clone(),
                clusters: level.partition().cluster_count(),
                delta: level.delta(),
                lambda_star: mixing.lambda_star,
                gap: mixing.gap,
                kappa: mixing.kappa,
                periodic: mixing.periodic,
                window: level
                    .window(epsilon)?
                    .map(|window| [window.start, window.end]),
                best_times: wins.map(|(&time, _)| time).collect(),
                error: fits.iter().map(|fit| fit.error).collect(),
                bound: fits.iter().map(|fit| fit.bound).collect(),
                gamma: fits.iter().map(|fit| fit.gamma).collect(),
            });
        }
        Ok(Self {
            times,
            epsilon,
            partitions,
            best,
        })
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        self.partitions.iter().filter(|entry| entry.periodic).map(|entry| {
            let place = if entry.clusters == 1 { "the network is bipartite, so the walk" } else { "in one of its clusters the walk" };
            format!("{}: {place} is periodic and never settles; the gap is 0 and there is no window", entry.name)
        })
    }

    /// The runs of times at which a partition fits best, as in `1..64,4096`.
    fn stretches(&self, partition: usize) -> String {
        let winners: Vec<(usize, u128)> = self
            .best
            .iter()
            .copied()
            .zip(self.times.iter().copied())
            .collect();
        let runs = winners
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|run| run[0].0 == partition);
        let texts: Vec<String> = runs
            .map(|run| match run {
                [(_, first), .., (_, last)] => format!("{first}..{last}"),
                _ => run[0].1.to_string(),
            })
            .collect();
        if texts.is_empty() {
            "NA".to_owned()
        } else {
            texts.join(",")
        }
    }
}

/// The largest component's report, which holds those of any others.
pub(super) fn write_json(reports: &[Report], output: Output<'_>) -> Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(flatten)]
        largest: &'a Report,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        other_components: &'a [Report],
    }
    output.json(&Document {
        largest: &reports[0],
        other_components: &reports[1..],
    })
}

pub(super) fn write_summary(reports: &[Report], output: Output<'_>) -> Result<()> {
    let header = [
        "partition",
        "clusters",
        "delta",
        "lambda_star",
        "gap",
        "kappa",
        "window_start",
        "window_end",
        "least_error",
        "best_times",
    ];
    write_table(
        reports,
        output,
        &header,
        |report| report.partitions.len(),
        |report, index, row| {
            let entry = &report.partitions[index];
            row.name(&entry.name)
                .value(entry.clusters)
                .numbers(&[
                    entry.delta,
                    entry.lambda_star,
                    entry.gap,
                    entry.kappa.unwrap_or(f64::NAN),
                ])
                .numbers(&entry.window.unwrap_or([f64::NAN; 2]))
                .number(entry.error.iter().copied().fold(f64::NAN, f64::min))
                .value(report.stretches(index));
        },
    )
}

pub(super) fn write_by_time(reports: &[Report], output: Output<'_>) -> Result<()> {
    let header = [
        "time",
        "partition",
        "clusters",
        "error",
        "bound",
        "gamma",
        "best",
    ];
    let row_count = |report: &Report| report.times.len() * report.partitions.len();
    write_table(
        reports,
        output,
        &header,
        row_count,
        |report, number, row| {
            let (step, index) = (
                number / report.partitions.len(),
                number % report.partitions.len(),
            );
            let entry = &report.partitions[index];
            row.value(report.times[step])
                .name(&entry.name)
                .value(entry.clusters)
                .numbers(&[
                    entry.error[step],
                    entry.bound[step].unwrap_or(f64::NAN),
                    entry.gamma[step],
                ])
                .value(if report.best[step] == index {
                    "yes"
                } else {
                    "no"
                });
        },
    )
}

/// Several components get a last column that numbers them.
fn write_table(
    reports: &[Report],
    output: Output<'_>,
    header: &[&str],
    row_count: impl Fn(&Report) -> usize,
    fill: impl Fn(&Report, usize, &mut RowBuffer),
) -> Result<()> {
    let several = reports.len() > 1;
    output.table(
        header.iter().chain(several.then_some(&"component")),
        |table| {
            for (component, report) in (1..).zip(reports) {
                for number in 0..row_count(report) {
                    table.row(|row| {
                        fill(report, number, row);
                        if several { row.value(component) } else { row }
                    })?;
                }
            }
            Ok(())
        },
    )
}
