//! Graphs laid out in the plane, whose walks mix slowly.

use std::f64::consts::PI;

use dsd_graph::Graph;

use crate::error::{require, require_count};
use crate::{SynthError, uniform_points};

/// The unweighted square lattice, in which the node at (r, c) has index `r * columns + c`.
///
/// # Errors
/// [`SynthError::BadParameter`] if there would be no node, or too many.
///
/// # Examples
/// ```
/// assert_eq!(dsd_synth::grid(2, 3)?.degrees(), [2.0, 3.0, 2.0, 2.0, 3.0, 2.0]);
/// # Ok::<(), dsd_synth::SynthError>(())
/// ```
pub fn grid(rows: usize, columns: usize) -> Result<Graph, SynthError> {
    require_count("the number of nodes", rows as f64 * columns as f64, 1)?;
    let count = rows * columns;
    let across = (1..count)
        .filter(|node| node % columns != 0)
        .map(|node| (node - 1, node, 1.0));
    let down = (columns..count).map(|node| (node - columns, node, 1.0));
    Ok(Graph::from_edges(count, across.chain(down))?)
}

/// The unweighted graph that joins the [`uniform_points`] of the plane (for the same seed) that lie
/// within `sqrt(mean_degree / (pi (nodes - 1)))` of each other.
///
/// A node far from the border expects `mean_degree` neighbours. A few nodes are left outside the
/// largest component unless that is well above `ln(nodes)`. Takes time linear in nodes and edges.
///
/// # Errors
/// [`SynthError::BadParameter`] if there are under two nodes, or `mean_degree` is not above 0 and at
/// most `nodes - 1`.
pub fn random_geometric(nodes: usize, mean_degree: f64, seed: u64) -> Result<Graph, SynthError> {
    require_count("the number of nodes", nodes as f64, 2)?;
    let others = (nodes - 1) as f64;
    let expected = format!("above 0 and at most {others}");
    let possible = mean_degree > 0.0 && mean_degree <= others;
    require(possible, "the mean degree", mean_degree, expected)?;
    require_count("the number of edges", nodes as f64 * mean_degree / 2.0, 0)?;
    let squared_radius = mean_degree / (PI * others);
    let points = uniform_points(nodes, 2, seed)?.points;

    // In strips at least a radius high, sorted along x, all partners lie in two short windows.
    let strip_count = (squared_radius.sqrt().recip() as usize).clamp(1, nodes);
    let mut strips = vec![Vec::new(); strip_count + 1];
    for (node, point) in points.row_iter().enumerate() {
        let strip = ((point[1] * strip_count as f64) as usize).min(strip_count - 1);
        strips[strip].push((point[0], point[1], node));
    }
    for strip in &mut strips {
        strip.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut edges = Vec::new();
    for (strip, above) in strips.iter().zip(&strips[1..]) {
        for (position, &(x, y, node)) in strip.iter().enumerate() {
            let in_reach = |other: &&(f64, f64, usize)| (other.0 - x).powi(2) <= squared_radius;
            let first_above = above.partition_point(|other| other.0 < x && !in_reach(&other));
            let windows = [&strip[position + 1..], &above[first_above..]];
            let close = windows.map(|window| window.iter().take_while(in_reach));
            for other in close.into_iter().flatten() {
                if (other.0 - x).powi(2) + (other.1 - y).powi(2) <= squared_radius {
                    edges.push((node, other.2, 1.0));
                }
            }
        }
    }
    Ok(Graph::from_edges(nodes, edges)?)
}
