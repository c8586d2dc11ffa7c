//! What a release offered is still offered: options with their defaults and choices, exit statuses,
//! files, columns and JSON keys. Additions pass.
//!
//! `fixtures/released/` has a record for each release. A row holds the arguments of a run, a part of
//! its result, and the facts about that part.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::support::{DSD, Folder, Run, cycle, repository};

/// The facts about each part of a result.
type Parts = BTreeMap<String, BTreeSet<String>>;

/// What is recorded beside the help: each kind of output, each alias, and each kind of failure.
const RUNS: &str = "\
info karate.tsv
info karate.tsv --json
info weighted12.tsv --json --min-weight 1 --components all
info points.tsv --json --points
neighbors karate.tsv
neighbours split.tsv --components all -o out.tsv
pairs karate.tsv pairs.tsv
matrix ring.tsv
matrix ring.tsv -o out.npy
embed karate.tsv --dims 2
embed karate.tsv --dims 2 -o out.npy
spectrum karate.tsv --dims 2 -o out.tsv.gz
spectrum karate.tsv --dims 2
timescales karate.tsv --levels levels.tsv --plot out.svg
timescales karate.tsv --partition halves.tsv --by-time
timescales karate.tsv --partition halves.tsv --json
timescales split.tsv --components all
timescales split.tsv --components all --by-time
timescales split.tsv --components all --json
links karate.tsv --method l3 --plot out.svg
links karate.tsv --method dsd --json
annotate karate.tsv labels.gmt --plot out.svg
annotate karate.tsv labels.gmt --explain
annotate karate.tsv labels.gmt --explain --json
cluster karate.tsv --max-size 12 --tree out.nwk --gmt out.gmt --plot out.svg
evaluate links karate.tsv --methods l3,dsd --repeats 2 --plot out.svg
evaluate links karate.tsv --method l3,dsd --repeats 2 --json
evaluate function karate.tsv labels.gmt --label-size 2:20 --methods majority,knn
evaluate function karate.tsv labels.gmt --label-size 2:20 --sweep 2,4 --plot out.svg
evaluate function karate.tsv labels.gmt --label-size 2:20 --sweep 2,4 --json
evaluate clusters karate.tsv halves.tsv --reference halves.tsv
evaluate clusters karate.tsv halves.tsv --labels labels.gmt --enriched terms.tsv --plot out.svg
evaluate clusters karate.tsv halves.tsv --labels labels.gmt --truth halves.tsv --json
generate sbm --sizes 5,5 --partition truth
generate hsbm --nodes 30 --partitions truth -o out.tsv
generate three-gaussians --nodes 9 --points
completions bash
--version
info missing.tsv
info karate.tsv --no-such-option
no-such-command
neighbors karate.tsv --node nobody
neighbors karate.tsv -k 0
neighbors karate.tsv --dims 2 --norm l1
neighbors karate.tsv --dims 2 --solver gram
neighbors karate.tsv --max-memory 1KB
neighbors karate.tsv -o missing/out.tsv
pairs ring.tsv pairs.tsv
embed karate.tsv --dims 34
embed split.tsv --dims 2 --components all
spectrum karate.tsv
spectrum split.tsv --dims 2 --components all
timescales karate.tsv --partition missing.tsv
links karate.tsv --method l3 --dims 2
annotate karate.tsv missing.gmt
cluster karate.tsv --clusters 35
cluster karate.tsv --min-size 9 --max-size 4
evaluate links split.tsv --components all
evaluate function karate.tsv labels.gmt --folds 1
evaluate function karate.tsv labels.gmt
evaluate clusters karate.tsv missing.tsv --truth halves.tsv
generate blocks --within 2";

fn inputs() -> Folder {
    let halves = (0..34).map(|node| format!("n{node}\t{}\n", 1 + node / 17));
    let members =
        |nodes: std::ops::Range<u8>| -> String { nodes.map(|node| format!("\tn{node}")).collect() };
    let labels = format!("A\tfirst{}\nB\tlast{}\n", members(0..14), members(20..34));
    Folder::new()
        .with_fixture("expected/karate.tsv")
        .with_fixture("expected/weighted12.tsv")
        .with("points.tsv", "0.1\t0.5\n0.7\t0.2\n0.4\t0.9\n")
        .with("ring.tsv", cycle(5))
        .with("split.tsv", cycle(8) + &cycle(6).replace('n', "m"))
        .with("pairs.tsv", "n0\tn1\nn2\tn33\n")
        .with("halves.tsv", halves.collect::<String>())
        .with("labels.gmt", labels)
}

/// Runs the program `dsd` with `arguments`, and describes what it gave.
fn observe(dsd: &str, arguments: &str) -> Parts {
    let folder = inputs();
    let given = folder.files();
    let mut command = Command::new(dsd);
    command.args(arguments.split(' '));
    let run = Run::of(command.current_dir(folder.path("")));
    if arguments.ends_with("-h") {
        return help(&run.stdout);
    }
    let status = BTreeSet::from_iter(run.code.map(|code| code.to_string()));
    let mut parts = Parts::from([("status".to_owned(), status)]);
    if !run.stdout.is_empty() {
        parts.insert("output".to_owned(), layout(&run.stdout));
    }
    for name in folder.files().iter().filter(|name| !given.contains(name)) {
        let facts = name.ends_with(".tsv").then(|| layout(&folder.read(name)));
        parts.insert(name.clone(), facts.unwrap_or_default());
    }
    parts
}

/// The keys of a JSON text, or the columns of a table. Scripts count columns, so each has its place.
fn layout(text: &str) -> BTreeSet<String> {
    if let Ok(json) = serde_json::from_str(text) {
        return keys("", &json);
    }
    let mut rows = text.lines().filter_map(|line| line.split_once('\t'));
    let header = text.lines().next().filter(|line| line.contains('\t'));
    let columns = header.into_iter().flat_map(|line| line.split('\t'));
    let mut facts: BTreeSet<_> = (columns.zip(1..))
        .map(|(name, place)| format!("{place}:{name}"))
        .collect();
    if rows.next() == Some(("property", "value")) {
        facts.extend(rows.map(|(property, _)| property.to_owned()));
    }
    facts
}

fn keys(path: &str, json: &Value) -> BTreeSet<String> {
    match json {
        Value::Object(fields) => (fields.iter())
            .flat_map(|(key, value)| keys(&format!("{path}.{key}"), value))
            .collect(),
        Value::Array(items) => (items.iter())
            .flat_map(|item| keys(&format!("{path}[]"), item))
            .chain([format!("{path}[]")])
            .collect(),
        _ => BTreeSet::from([path.to_owned()]),
    }
}

/// The subcommands and options in the text of `-h`.
fn help(text: &str) -> Parts {
    let mut entries: Vec<(&str, String)> = Vec::new();
    let mut heading = "";
    for line in text.lines() {
        match (line.len() - line.trim_start().len(), entries.last_mut()) {
            (0, _) => heading = line,
            (2 | 6, _) => entries.push((heading, line.trim().to_owned())),
            (_, Some((_, entry))) => *entry += &format!("  {}", line.trim()),
            (_, None) => {}
        }
    }
    let mut parts = Parts::new();
    for (heading, entry) in entries {
        let (syntax, about) = entry.split_once("  ").unwrap_or((&entry, ""));
        let about = about.split_whitespace().collect::<Vec<_>>().join(" ");
        let bracket = |start| Some(about.split_once(start)?.1.split_once(']')?.0);
        let choices = bracket("[possible values: ").into_iter();
        let choices = choices.flat_map(|list| list.split(", "));
        let mut facts: BTreeSet<_> = choices.map(|name| format!("choice {name}")).collect();
        // A default of several words describes a rule, and may be worded anew.
        let default = bracket("[default: ").filter(|value| !value.contains(' '));
        facts.extend(default.map(|value| format!("default {value}")));
        if syntax.starts_with('-') {
            let kind = if syntax.contains('<') {
                "value"
            } else {
                "switch"
            };
            facts.insert(kind.to_owned());
            for name in syntax
                .split([',', ' '])
                .filter(|word| word.starts_with('-'))
            {
                parts.insert(name.to_owned(), facts.clone());
            }
        } else if heading == "Arguments:" {
            parts
                .entry("arguments".to_owned())
                .or_default()
                .extend(facts);
        } else if matches!(heading, "Commands:" | "Models:") && syntax != "help" {
            let commands = parts.entry("commands".to_owned()).or_default();
            commands.insert(syntax.to_owned());
        }
    }
    parts
}

/// What `record` holds and the program of today lacks.
fn losses(record: &str) -> Vec<String> {
    let (mut runs, mut lost) = (BTreeMap::new(), Vec::new());
    for row in record.lines() {
        let cells: Vec<&str> = row.split('\t').collect();
        let (arguments, part, facts) = (cells[0], cells[1], &cells[2..]);
        let parts = (runs.entry(arguments)).or_insert_with(|| observe(DSD, arguments));
        let Some(found) = parts.get(part) else {
            lost.push(format!("dsd {arguments}: {part} is gone"));
            continue;
        };
        for fact in facts.iter().filter(|&&fact| !found.contains(fact)) {
            lost.push(format!("dsd {arguments}: {part} lacks {fact:?}"));
        }
    }
    lost
}

#[test]
fn nothing_that_was_released_is_lost() {
    let records = fs::read_dir(repository().join("fixtures/released")).unwrap();
    let records: Vec<_> = records.map(|entry| entry.unwrap().path()).collect();
    assert!(!records.is_empty());
    for path in records {
        let lost = losses(&fs::read_to_string(&path).unwrap());
        assert!(lost.is_empty(), "{}:\n{}", path.display(), lost.join("\n"));
    }
}

#[test]
fn each_kind_of_loss_is_noticed() {
    for (row, kept, lost) in [
        ("-h\tcommands\t", "info", "gone"),
        ("neighbors -h\t", "--norm", "--gone"),
        ("neighbors -h\t--norm\t", "choice l1", "choice l9"),
        ("neighbors -h\t-k\t", "default 10", "default 11"),
        ("neighbors ring.tsv\toutput\t", "2:rank", "3:rank"),
        ("info ring.tsv --json\toutput\t", ".nodes", ".gone"),
        ("info missing.tsv\tstatus\t", "1", "2"),
    ] {
        assert_eq!(losses(&format!("{row}{kept}")), [""; 0]);
        assert_eq!(losses(&format!("{row}{lost}")).len(), 1, "{row}{lost}");
    }
}

#[test]
#[ignore = "records the program at DSD_PROGRAM as the release DSD_RELEASE"]
fn record_a_release() {
    let [dsd, name] = ["DSD_PROGRAM", "DSD_RELEASE"].map(|name| env::var(name).expect(name));
    let mut pending: Vec<String> = RUNS.lines().chain(["-h"]).map(str::to_owned).collect();
    let mut rows = BTreeSet::new();
    while let Some(arguments) = pending.pop() {
        for (part, facts) in observe(&dsd, &arguments) {
            if part == "commands" {
                let parent = arguments.trim_end_matches("-h");
                pending.extend(facts.iter().map(|name| format!("{parent}{name} -h")));
            }
            let facts: String = facts.iter().map(|fact| format!("\t{fact}")).collect();
            rows.insert(format!("{arguments}\t{part}{facts}\n"));
        }
    }
    let path = repository().join(format!("fixtures/released/{name}.tsv"));
    fs::write(path, String::from_iter(rows)).unwrap();
}
