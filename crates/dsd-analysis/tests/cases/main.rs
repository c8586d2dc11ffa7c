//! Questions about whole networks, as a Rust program asks them.

mod distances;
mod messages;
mod order;
mod questions;
mod remedies;

use dsd_analysis::{Components, Network, ReadOptions, Source};

/// A pair, a path of four nodes, an isolated node and a triangle, in that order.
const PIECES: &str = "x y\na b\nb c\nc d\nz z\np q\nq r\nr p\n";

fn pieces(components: Components) -> Network {
    let options = ReadOptions::default().components(components);
    Network::read(Source::bytes("pieces.txt", PIECES), &options).unwrap()
}
