//! Local repairs to the modules of a kernel. None makes a module larger than the limit.

use std::collections::{BTreeMap, BinaryHeap};

use dsd_graph::Graph;

const MAX_SWEEPS: usize = 20;
/// A move must lower the normalised cut by more than rounding could.
const MIN_GAIN: f64 = 1e-12;

/// Two modules are one if the weight between them is this share of what it would be in a single,
/// evenly wired module.
const MIN_COUPLING: f64 = 0.3;

/// Moves single nodes for as long as that lowers the normalised cut. `modules` holds numbers below
/// the number of nodes.
pub(super) fn move_nodes(kernel: &Graph, modules: &mut [usize], max_size: usize) {
    let n = modules.len();
    let (mut sizes, mut volumes, mut inside) = (vec![0; n], vec![0.0; n], vec![0.0; n]);
    for (node, &module) in modules.iter().enumerate() {
        sizes[module] += 1;
        volumes[module] += kernel.degrees()[node];
        inside[module] += links(kernel, modules, node).get(&module).unwrap_or(&0.0);
    }
    for _ in 0..MAX_SWEEPS {
        let mut settled = true;
        for (node, &degree) in kernel.degrees().iter().enumerate() {
            let home = modules[node];
            if sizes[home] == 1 {
                continue;
            }
            let mut links = links(kernel, modules, node);
            let staying = links.remove(&home).unwrap_or(0.0);
            let gain = |module: usize, link: f64, degree: f64| {
                (inside[module] + 2.0 * link) / (volumes[module] + degree)
                    - inside[module] / volumes[module]
            };
            links.retain(|&module, _| sizes[module] < max_size);
            let offers = links
                .into_iter()
                .map(|(to, link)| (gain(to, link, degree), to, link));
            let Some((offer, module, link)) = offers.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                continue;
            };
            if offer + gain(home, -staying, -degree) > MIN_GAIN {
                (sizes[home], sizes[module]) = (sizes[home] - 1, sizes[module] + 1);
                volumes[home] -= degree;
                volumes[module] += degree;
                inside[home] -= 2.0 * staying;
                inside[module] += 2.0 * link;
                modules[node] = module;
                settled = false;
            }
        }
        if settled {
            break;
        }
    }
}

/// The weight from `node` to each module that it touches.
fn links(kernel: &Graph, modules: &[usize], node: usize) -> BTreeMap<usize, f64> {
    let mut links = BTreeMap::new();
    for (&other, &weight) in kernel.neighbors(node).iter().zip(kernel.weights(node)) {
        *links.entry(modules[other]).or_insert(0.0) += weight;
    }
    links
}

/// Joins modules that have no real boundary between them, the most strongly coupled pair first.
/// Splitting aims at a quarter of the size limit, and so cuts through natural modules that are larger.
/// Those marked `natural` were cut at an eigengap, and stay apart.
pub(super) fn merge_modules(
    kernel: &Graph,
    modules: &mut [usize],
    natural: &[bool],
    max_size: usize,
) {
    let n = modules.len();
    let mut members = vec![Vec::new(); n];
    let mut between = vec![BTreeMap::new(); n];
    for (node, &module) in modules.iter().enumerate() {
        members[module].push(node);
        for (other, weight) in links(kernel, modules, node) {
            *between[module].entry(other).or_insert(0.0) += weight;
        }
    }
    // Floats that are not negative order as their bits do.
    let coupling = |between: &[BTreeMap<usize, f64>], a: usize, b: usize| {
        let weight = |from: usize, to: usize| between[from].get(&to).copied().unwrap_or(0.0);
        let cut = weight(a, b);
        let share = |module| match cut > 0.0 {
            true => cut / (weight(module, module) + cut),
            false => 0.0,
        };
        ((share(a) + share(b)).to_bits(), a, b)
    };
    let pairs = (0..n).flat_map(|a| between[a].range(a + 1..).map(move |(&b, _)| (a, b)));
    let mut heap: BinaryHeap<_> = pairs.map(|(a, b)| coupling(&between, a, b)).collect();
    while let Some(best @ (bits, a, b)) = heap.pop()
        && f64::from_bits(bits) >= MIN_COUPLING
    {
        if natural[a]
            || natural[b]
            || best != coupling(&between, a, b)
            || members[a].len() + members[b].len() > max_size
        {
            continue;
        }
        for (other, weight) in std::mem::take(&mut between[b]) {
            let target = if other == b { a } else { other };
            *between[a].entry(target).or_insert(0.0) += weight;
            if let Some(weight) = between[other].remove(&b) {
                *between[other].entry(a).or_insert(0.0) += weight;
            }
        }
        let joining = std::mem::take(&mut members[b]);
        joining.iter().for_each(|&node| modules[node] = a);
        members[a].extend(joining);
        let others = between[a].keys().filter(|&&c| c != a);
        heap.extend(others.map(|&c| coupling(&between, a, c)));
    }
}
