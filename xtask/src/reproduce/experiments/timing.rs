//! Table 4.

use std::time::{Duration, Instant};

use anyhow::Result;
use cpu_time::ProcessTime;
use dsd_graph::ConnectedGraph;
use dsd_spectral::{Metric, Truncated};
use dsd_synth::{HeavyTailed, heavy_tailed};

use super::Section;
use crate::reproduce::claims::{Judgement, Statement, Subject};
use crate::reproduce::data::Network;
use crate::reproduce::lab::{Exhibit, Lab, Table};
use crate::reproduce::models::paper_dsd;
use crate::reproduce::summary::grouped;

pub(super) const SECTION: Section = Section {
    place: "Table 4",
    title: "the time of exact and truncated DSD",
    method: "The time to find every node's 10 nearest, from a graph in memory. CPU seconds add up all threads. The \
             paper's are from MATLAB on other hardware, so compare its ratios, not its seconds. As in the paper, \
             DREAM1 keeps 6,000 eigenvectors and DREAM2 1,000; a stand-in keeps DREAM2's share of its nodes. Jobs \
             that take under a second are repeated and averaged.",
};

const TRUNCATED_IS_FASTER: Statement<Timings> = Statement {
    id: "truncated-is-faster",
    text: "Truncated DSD is faster than exact DSD.",
    criterion: "It takes less CPU time.",
    judge: |&Timings {
                vectors,
                exact,
                truncated,
            }| {
        let (vectors, [truncated_cpu, exact_cpu]) = (
            grouped(vectors),
            [truncated.cpu, exact.cpu].map(three_digits),
        );
        let measured =
            format!("{truncated_cpu} CPU seconds with {vectors} eigenvectors, against {exact_cpu}");
        Judgement::new(truncated.cpu < exact.cpu, measured)
    },
};

#[derive(Clone, Copy, Debug)]
struct Seconds {
    cpu: f64,
    wall: f64,
}

#[derive(Debug)]
struct Timings {
    vectors: usize,
    exact: Seconds,
    truncated: Seconds,
}

/// A row of the paper's table, with its CPU seconds for exact and truncated DSD.
#[derive(Clone, Copy, Debug)]
struct Published {
    nodes: usize,
    vectors: usize,
    seconds: [f64; 2],
}

const DREAM1: Published = Published {
    nodes: 17_388,
    vectors: 6000,
    seconds: [17_084.0, 3091.0],
};
const DREAM2: Published = Published {
    nodes: 12_325,
    vectors: 1000,
    seconds: [2759.0, 87.0],
};

pub(super) fn run(lab: &mut Lab) {
    let columns = "network eigenvectors exact_cpu_s truncated_cpu_s exact_wall_s truncated_wall_s paper_exact_cpu_s paper_truncated_cpu_s";
    let mut table = Table::new("table4", columns);
    let mut study = |lab: &mut Lab,
                     subject: &Subject,
                     paper: Option<Published>,
                     graph: &dyn Fn() -> Result<ConnectedGraph>| {
        let measure = |lab: &Lab| measure(&graph()?, paper.unwrap_or(DREAM2), lab);
        if let Some(Timings {
            vectors,
            exact,
            truncated,
        }) = lab.test("timing", subject, &[&TRUNCATED_IS_FASTER], measure)
        {
            let ours = [exact.cpu, truncated.cpu, exact.wall, truncated.wall].map(three_digits);
            table.row(
                &[&subject.name, &vectors],
                ours.into_iter()
                    .chain(paper.map_or([f64::NAN; 2], |paper| paper.seconds)),
            );
        }
    };
    for network in Network::in_use(
        &[
            Network::Example,
            Network::Dream1,
            Network::Dream1Strong,
            Network::Dream2,
        ],
        lab,
    ) {
        let paper = match network {
            Network::Dream1 => Some(DREAM1),
            Network::Dream2 => Some(DREAM2),
            _ => None,
        };
        let loaded = network.load(lab);
        study(lab, &loaded.subject, paper, &|| loaded.graph().cloned());
    }
    if lab.data.is_none() {
        let (nodes, edges) = lab.size((DREAM2.nodes, 397_254), (600, 6000));
        let name = format!(
            "Generated graph of {} nodes (stand-in for DREAM2)",
            grouped(nodes)
        );
        let (options, seed) = (
            HeavyTailed::default().nodes(nodes).edges(edges),
            lab.settings.seed,
        );
        let generate = || Ok(ConnectedGraph::new(heavy_tailed(&options, seed)?.graph)?);
        study(
            lab,
            &Subject {
                id: "generated".to_owned(),
                name,
                supplied: false,
            },
            None,
            &generate,
        );
    }
    lab.show(Exhibit::Table(table));
}

fn measure(graph: &ConnectedGraph, paper: Published, lab: &Lab) -> Result<Timings> {
    let vectors = (graph.node_count() * paper.vectors / paper.nodes).max(2);
    let truncated = Metric::Truncated(Truncated::dims(vectors - 1));
    Ok(Timings {
        vectors,
        exact: time(&paper_dsd(), graph, lab)?,
        truncated: time(&truncated, graph, lab)?,
    })
}

fn time(metric: &Metric, graph: &ConnectedGraph, lab: &Lab) -> Result<Seconds> {
    let (cpu, wall, mut runs) = (ProcessTime::try_now()?, Instant::now(), 0);
    while runs == 0 || runs < lab.size(50, 1) && wall.elapsed() < Duration::from_secs(1) {
        metric.distances(graph, &lab.settings)?.neighbors(10)?;
        runs += 1;
    }
    Ok(Seconds {
        cpu: (cpu.try_elapsed()? / runs).as_secs_f64(),
        wall: (wall.elapsed() / runs).as_secs_f64(),
    })
}

fn three_digits(seconds: f64) -> f64 {
    format!("{seconds:.2e}").parse().unwrap_or(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contradicting_data_fails() {
        let timings = |cpu| Timings {
            vectors: 10,
            exact: Seconds {
                cpu: 2.0,
                wall: 1.0,
            },
            truncated: Seconds { cpu, wall: 0.5 },
        };
        TRUNCATED_IS_FASTER.assert_discerns(&timings(1.0), &timings(3.0));
    }
}
