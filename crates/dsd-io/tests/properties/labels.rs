//! Known labels, written with random columns and headers, are read right or refused.

use std::collections::{BTreeMap, BTreeSet};

use dsd_io::dsd_graph::Graph;
use dsd_io::{Input, LabelOptions};
use dsd_synth::strategies::config;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Rng;

/// The share of the files that must be read.
const FLOOR: f64 = 0.95;
/// Rare files in which numbers or references pass for the ids or the members of sets.
const HARD_SEEDS: [u32; 20] = [
    8553, 28_518, 41_052, 68_088, 131_587, 132_981, 140_089, 155_252, 187_140, 50_898, 64_396,
    90_555, 97_841, 98_015, 106_806, 125_341, 162_011, 168_976, 174_189, 192_230,
];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// A row for each pair of a gene and a label.
    Pairs,
    /// A row for each gene, with a list of labels.
    Genes,
    /// A row for each label, with a list of genes.
    Sets,
    Gmt,
}

/// What a row says.
struct Record {
    genes: Vec<usize>,
    labels: Vec<usize>,
    negated: bool,
}

/// The genes, of which the first `nodes` are in the network, and the labels with their members.
struct Truth {
    genes: Vec<String>,
    nodes: usize,
    ids: Vec<String>,
    are_terms: bool,
    members: Vec<BTreeSet<usize>>,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

fn name_of(label: usize) -> String {
    let words = [
        "cell death",
        "growth factor",
        "repair, slow",
        "protein folding",
        "cell cycle",
        "ion transport",
    ];
    words[label].to_owned()
}

impl Truth {
    fn new(rng: &mut Rng) -> Self {
        let nodes = rng.random_range(8..40);
        let count = nodes + rng.random_range(0..nodes);
        let (naming, labelling) = (rng.random_range(0..5), rng.random_range(0..5));
        let gene = |gene: usize| match naming {
            0 => format!("ABC{gene}"),
            1 => format!("Q{:05}", 77 * gene),
            2 => format!("9606.ENSP{gene:06}"),
            3 => (100 + 13 * gene).to_string(),
            _ => gene.to_string(),
        };
        let label = |label: usize| match labelling {
            0 | 1 => format!("GO:{:07}", 6915 + label),
            2 => format!("R-HSA-{}", 109_581 + label),
            3 => format!("module_{label}"),
            _ => (label + 1).to_string(),
        };
        let mut members = vec![BTreeSet::new(); rng.random_range(2..=6)];
        let labels = members.len();
        for gene in 0..count {
            for _ in 0..pick(rng, &[0, 1, 1, 1, 2, 3]) {
                members[rng.random_range(0..labels)].insert(gene);
            }
        }
        for set in &mut members {
            let first = rng.random_range(0..nodes - 1);
            set.extend([first, rng.random_range(first + 1..nodes)]);
        }
        Self {
            genes: (0..count).map(gene).collect(),
            nodes,
            ids: (0..labels).map(label).collect(),
            are_terms: labelling < 3,
            members,
        }
    }

    fn records(&self, form: Form, negations: bool, rng: &mut Rng) -> Vec<Record> {
        let record = |genes, labels, negated| Record {
            genes,
            labels,
            negated,
        };
        let (genes, labels) = (0..self.genes.len(), 0..self.ids.len());
        let has = |gene: usize, label: usize| self.members[label].contains(&gene);
        let mut records = Vec::new();
        match form {
            Form::Pairs => {
                for (gene, label) in
                    genes.flat_map(|gene| labels.clone().map(move |label| (gene, label)))
                {
                    if has(gene, label) || (negations && rng.random_bool(0.05)) {
                        records.push(record(vec![gene], vec![label], !has(gene, label)));
                    }
                }
            }
            Form::Genes => records.extend(genes.map(|gene| {
                let own = labels.clone().filter(|&label| has(gene, label));
                record(vec![gene], own.collect(), false)
            })),
            Form::Sets | Form::Gmt => records.extend(labels.map(|label| {
                let mut members: Vec<usize> = self.members[label].iter().copied().collect();
                members.shuffle(rng);
                record(members, vec![label], false)
            })),
        }
        if rng.random_bool(0.5) {
            records.shuffle(rng);
        }
        records
    }
}

fn list(items: impl Iterator<Item = String>, mark: &str) -> String {
    match mark {
        "python" => format!(
            "[{}]",
            items
                .map(|item| format!("'{item}'"))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        _ => items.collect::<Vec<_>>().join(mark),
    }
}

/// The columns that a table may have beside the nodes and the labels, by their headings.
fn extras(form: Form, has_rival: bool) -> Vec<&'static str> {
    let mut extras = vec!["DB", "score", "date", "reference", "taxon"];
    extras.extend(match form {
        Form::Pairs => &[
            "term name",
            "other id",
            "length",
            "evidence",
            "qualifier",
            "with/from",
            "aspect",
        ][..],
        Form::Genes => &["other id", "length", "protein names"],
        Form::Sets | Form::Gmt => &["term name", "term_size"],
    });
    // Any word that differs from set to set may as well be its name.
    extras.extend((has_rival && form != Form::Sets).then_some("colour"));
    extras
}

fn extra(heading: &str, record: &Record, truth: &Truth, rng: &mut Rng) -> String {
    let gene = record.genes[0];
    match heading {
        "DB" => "UniProtKB".into(),
        "score" => format!("{:.3}", rng.random_range(0.001..0.999)),
        "date" => format!("2020010{}", rng.random_range(1..9)),
        "reference" => format!("PMID:{}", rng.random_range(1..5)),
        "taxon" => "taxon:9606".into(),
        "term name" => name_of(record.labels[0]),
        "term_size" => record.genes.len().to_string(),
        "other id" => format!("ENSG{gene:05}"),
        "length" => (50 + gene * 37 % 1009).to_string(),
        "protein names" => format!("{} binding protein", truth.genes[gene / 2]),
        "evidence" => pick(rng, &["IDA", "IEA", "TAS"]).into(),
        "aspect" => ["P", "F", "C"][record.labels[0] % 3].into(),
        "qualifier" if record.negated => pick(rng, &["NOT", "NOT|enables"]).into(),
        "qualifier" => pick(rng, &["", "enables"]).into(),
        "with/from" if rng.random_bool(0.2) => truth.genes.choose(rng).unwrap().clone(),
        "with/from" => String::new(),
        _ => pick(rng, &["red", "green", "blue"]).into(),
    }
}

fn table(truth: &Truth, form: Form, rng: &mut Rng) -> Vec<Vec<String>> {
    let header = pick(rng, &["none", "usual", "usual", "opaque"]);
    // With no heading and no form to tell them by, two columns of classes are the same to any reader.
    let mut columns = extras(form, header == "usual" || truth.are_terms);
    if header != "usual" && truth.ids[0] == "1" {
        // So are two columns of small numbers.
        let is_numbered = truth.genes[0].parse::<usize>().is_ok();
        columns.retain(|&column| !is_numbered || !["length", "with/from"].contains(&column));
    }
    columns.shuffle(rng);
    columns.truncate(rng.random_range(0..6));
    let node = pick(rng, &["gene", "Symbol", "protein_id", "Entry", "node"]);
    let label = pick(
        rng,
        &[
            "label",
            "term",
            "term_id",
            "Pathway ID",
            "gs_name",
            "ComplexID",
        ],
    );
    columns.extend([node, label]);
    columns.shuffle(rng);
    let mark = pick(rng, &[";", "; ", "|", ",", "python"]);

    let records = truth.records(form, columns.contains(&"qualifier"), rng);
    let cell = |heading: &str, record: &Record, rng: &mut Rng| {
        let genes = record.genes.iter().map(|&gene| truth.genes[gene].clone());
        let labels = record.labels.iter().map(|&label| truth.ids[label].clone());
        match heading {
            _ if heading == node => list(genes, if form == Form::Sets { mark } else { "" }),
            _ if heading == label => list(labels, if form == Form::Genes { mark } else { "" }),
            _ => extra(heading, record, truth, rng),
        }
    };
    let row = |record| {
        columns
            .iter()
            .map(|heading| cell(heading, record, rng))
            .collect()
    };
    let mut rows: Vec<Vec<String>> = records.iter().map(row).collect();
    match header {
        "usual" => rows.insert(0, columns.iter().map(|&heading| heading.into()).collect()),
        "opaque" => rows.insert(0, (1..=columns.len()).map(|n| format!("V{n}")).collect()),
        _ => return rows,
    }
    if rng.random_bool(0.25) {
        for (number, row) in rows.iter_mut().enumerate() {
            row.insert(
                0,
                number
                    .checked_sub(1)
                    .map_or(String::new(), |index| index.to_string()),
            );
        }
    }
    rows
}

fn gmt(truth: &Truth, rng: &mut Rng) -> Vec<Vec<String>> {
    let description = pick(rng, &["name", "", "na", "http://example.org", "absent"]);
    let weight = pick(rng, &["", "", ",1.0"]);
    let row = |record: &Record| {
        let label = record.labels[0];
        let mut row = vec![truth.ids[label].clone()];
        match description {
            "absent" => {}
            "name" => row.push(name_of(label) + "; source: x; organism: 9606"),
            text => row.push(text.into()),
        }
        row.extend(
            record
                .genes
                .iter()
                .map(|&gene| truth.genes[gene].clone() + weight),
        );
        row
    };
    truth
        .records(Form::Gmt, false, rng)
        .iter()
        .map(row)
        .collect()
}

fn write(truth: &Truth, rng: &mut Rng) -> (&'static str, String) {
    let form = pick(
        rng,
        &[Form::Pairs, Form::Pairs, Form::Genes, Form::Sets, Form::Gmt],
    );
    let (name, separator, rows) = match form {
        Form::Gmt => (pick(rng, &["sets.gmt", "sets.txt"]), "\t", gmt(truth, rng)),
        _ => (
            "table.txt",
            pick(rng, &["\t", "\t", ",", ";"]),
            table(truth, form, rng),
        ),
    };
    let field = |cell: &String| match cell.contains(separator) {
        true => format!("\"{cell}\""),
        false => cell.clone(),
    };
    let line = |row: &Vec<String>| row.iter().map(field).collect::<Vec<_>>().join(separator) + "\n";
    (name, rows.iter().map(line).collect())
}

#[test]
fn labels_are_read_right_or_refused() {
    let cases = config(2000).cases;
    let (mut right, mut refused, mut misread) = (0, 0, Vec::new());
    for seed in (0..cases).chain(HARD_SEEDS.into_iter().filter(|&seed| seed >= cases)) {
        let rng = &mut Rng::seed_from_u64(seed.into());
        let truth = Truth::new(rng);
        let (name, text) = write(&truth, rng);
        let graph = Graph::from_edges(truth.nodes, []).unwrap();
        let graph = graph.with_names(&truth.genes[..truth.nodes]).unwrap();
        let input = Input::reader(name, text.as_bytes());
        let Ok((labels, report)) = LabelOptions::default().read(input, &graph) else {
            refused += 1;
            continue;
        };
        let found: BTreeMap<String, Vec<usize>> = (labels.labels().iter())
            .map(|label| (label.id.clone(), label.members.clone()))
            .collect();
        // A label may go by its id or by its name.
        let is_under = |id: &dyn Fn(usize) -> String| {
            let members =
                |label: usize| truth.members[label].range(..truth.nodes).copied().collect();
            found
                == (0..truth.ids.len())
                    .map(|label| (id(label), members(label)))
                    .collect()
        };
        if is_under(&|label| truth.ids[label].clone()) || is_under(&name_of) {
            right += 1;
        } else {
            let start: Vec<&str> = text.lines().take(6).collect();
            let (nodes, start) = (truth.nodes, start.join("\n"));
            let (read, ids) = (report.summary(), found.keys());
            misread.push(format!(
                "seed {seed}, {nodes} nodes:\n{start}\n{read}\n{ids:?}\n"
            ));
        }
    }
    let counts = format!(
        "{right} right, {refused} refused, {} misread",
        misread.len()
    );
    println!("{counts}");
    misread.truncate(40);
    assert!(misread.is_empty(), "{counts}:\n{}", misread.join("\n"));
    assert!(f64::from(right) >= FLOOR * f64::from(cases), "{counts}");
}
