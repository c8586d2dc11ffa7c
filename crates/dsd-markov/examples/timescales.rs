//! Three triangles in a row, joined by one weak and one far weaker edge: which partition describes the
//! walk at which time?

use dsd_markov::dsd_graph::{Graph, Partition};
use dsd_markov::{MarkovChain, Schedule, Times};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let triangles = (0..9).map(|node| (node, node / 3 * 3 + (node + 1) % 3, 1.0));
    let graph = Graph::from_edges(9, triangles.chain([(2, 3, 1e-6), (5, 6, 1e-18)]))?;
    let chain = MarkovChain::random_walk(&graph.largest_component()?)?;

    let partitions = [3, 6, 9].map(|size| Partition::new((0..9).map(|node| node / size)));
    let scales = chain.timescales(&partitions, &Times::Doubling)?;
    for level in scales.decompositions() {
        let clusters = level.partition().cluster_count();
        print!(
            "{clusters} clusters: delta {:.1e}, gap {:.1e}, ",
            level.delta(),
            level.mixing().gap
        );
        match level.window(0.1)? {
            Some(window) => println!(
                "within 0.1 from t = {:.1e} to {:.1e}",
                window.start, window.end
            ),
            None => println!("no window"),
        }
    }

    let bounds = Schedule::best(scales.decompositions())?.dsd_bounds(0, 8)?;
    println!(
        "l1 DSD from node 0 to node 8 lies between {:.1e} and {:.1e}",
        bounds.lower, bounds.upper
    );
    Ok(())
}
