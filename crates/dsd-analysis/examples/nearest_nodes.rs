//! Lists the five nearest nodes of each node named.
//!
//! `cargo run -p dsd-analysis --example nearest_nodes -- fixtures/human.tsv FN1 PLG`

use dsd_analysis::{Context, Metric, NeighborOptions, Network, ReadOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("give a network and some names")?;
    let network = Network::read(path, &ReadOptions::default())?;
    network.notes().iter().for_each(|note| eprintln!("{note}"));

    let options = NeighborOptions::from(5).nodes(Vec::from_iter(arguments));
    let nearest = network.neighbors(&Metric::default(), options, &Context::default())?;
    for (node, list) in nearest.value.iter() {
        let names: Vec<_> = list.iter().map(|near| network.name(near.node)).collect();
        println!("{}: {}", network.name(node), names.join(", "));
    }
    Ok(())
}
