//! The output folder: figures, tables, `claims.json` and `index.html`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use dsd_io::OutputFile;
use dsd_plot::{Cell, Page, Tone};

use super::claims::{Claim, Verdict};
use super::experiments::Experiment;
use super::lab::{Exhibit, Findings, Table};
use super::{Args, machine};

const PAPER: &str = "Cowen, Devkota, Hu, Murphy and Wu, “Diffusion State Distances: Multitemporal Analysis, Fast \
                     Algorithms, and Applications to Biological Networks”";

#[derive(Debug)]
pub(super) struct Report {
    folder: PathBuf,
    seed: u64,
    quick: bool,
    sections: Vec<(Experiment, Findings)>,
}

impl Report {
    /// Makes the folder and checks that it takes files, before any long work.
    pub(super) fn create(args: &Args) -> Result<Self> {
        std::fs::create_dir_all(&args.out).with_context(|| {
            format!(
                "cannot make the folder {}; give another --out",
                args.out.display()
            )
        })?;
        OutputFile::create(args.out.join("claims.json"))?;
        Ok(Self {
            folder: args.out.clone(),
            seed: args.seed,
            quick: args.quick,
            sections: Vec::new(),
        })
    }

    /// Writes an experiment's figures and tables, and keeps the rest for the page.
    pub(super) fn add(&mut self, experiment: Experiment, findings: Findings) -> Result<()> {
        for exhibit in &findings.exhibits {
            let tables = tables(exhibit);
            if let Exhibit::Figure(figure, _) = exhibit {
                self.write(&format!("{}.svg", tables[0].name), &figure.to_svg())?;
            }
            for table in tables {
                let lines = [&table.columns]
                    .into_iter()
                    .chain(&table.rows)
                    .map(|cells| cells.join("\t") + "\n");
                self.write(&format!("{}.tsv", table.name), &lines.collect::<String>())?;
            }
        }
        self.sections.push((experiment, findings));
        Ok(())
    }

    /// Writes the claims and the page, and returns a summary for the terminal.
    pub(super) fn finish(self) -> Result<String> {
        let claims: Vec<_> = self.claims().map(|(_, claim)| claim.to_json()).collect();
        self.write(
            "claims.json",
            &(serde_json::to_string_pretty(&claims)? + "\n"),
        )?;
        self.write("index.html", &self.page().to_html())?;
        let lines = self
            .claims()
            .map(|(_, claim)| format!("{:8} {}\n", look(claim.verdict).0, claim.id));
        let page = self.folder.join("index.html");
        Ok(format!(
            "{}\n{} Open {}",
            lines.collect::<String>(),
            self.tally(),
            page.display()
        ))
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        let mut file = OutputFile::create(self.folder.join(name))?;
        file.write_all(text.as_bytes())?;
        Ok(file.commit()?)
    }

    fn claims(&self) -> impl Iterator<Item = (Experiment, &Claim)> {
        self.sections.iter().flat_map(|(experiment, findings)| {
            findings.claims.iter().map(|claim| (*experiment, claim))
        })
    }

    fn tally(&self) -> String {
        let count = |verdict| {
            self.claims()
                .filter(|(_, claim)| claim.verdict == verdict)
                .count()
        };
        let [holds, fails, not_run] = [Verdict::Holds, Verdict::Fails, Verdict::NotRun].map(count);
        format!("Verdicts: {holds} hold, {fails} fail, {not_run} not run.")
    }

    fn page(&self) -> Page {
        let mut page = Page::new("Diffusion state distance: the paper, rerun");
        page.paragraph(&format!(
            "The experiments of {PAPER}, with each claim put to a fixed test. {}",
            self.tally()
        ));
        page.paragraph(&format!(
            "Seed {}, dsd {}, on {}.",
            self.seed,
            env!("CARGO_PKG_VERSION"),
            machine::describe()
        ));
        if self.quick {
            page.paragraph("This is a quick run, on small models with few repeats. Its verdicts check the code, not the paper.");
        }
        let row = |(experiment, claim): (Experiment, &Claim)| {
            let (word, tone) = look(claim.verdict);
            let section = experiment.section();
            [
                Cell::badge(word, tone),
                claim.text.into(),
                (&claim.data).into(),
                (&claim.measured).into(),
                Cell::link(&section.place.replace(' ', "\u{a0}"), &experiment.id()),
            ]
        };
        page.table(
            &["Verdict", "Claim", "Data", "Measured", "See"],
            self.claims().map(row),
        );
        page.files(["claims.json"]);
        for (experiment, findings) in &self.sections {
            add_section(&mut page, *experiment, findings);
        }
        page
    }
}

fn add_section(page: &mut Page, experiment: Experiment, findings: &Findings) {
    let section = experiment.section();
    page.section(
        &experiment.id(),
        &format!("{}: {}", section.place, section.title),
    )
    .paragraph(section.method);
    let mut criteria = Vec::new();
    for claim in &findings.claims {
        if !criteria.contains(&[claim.text, claim.criterion]) {
            criteria.push([claim.text, claim.criterion]);
        }
    }
    if !criteria.is_empty() {
        page.table(&["Claim", "Criterion"], criteria);
    }
    for exhibit in &findings.exhibits {
        let names = tables(exhibit)
            .iter()
            .map(|table| format!("{}.tsv", table.name));
        match exhibit {
            Exhibit::Figure(figure, tables) => page
                .figure(figure)
                .files([format!("{}.svg", tables[0].name)].into_iter().chain(names)),
            Exhibit::Table(table) => {
                let columns: Vec<_> = table
                    .columns
                    .iter()
                    .map(|column| column.replace('_', " "))
                    .collect();
                page.table(&columns, &table.rows).files(names)
            }
        };
    }
    for note in &findings.notes {
        page.paragraph(note);
    }
}

fn tables(exhibit: &Exhibit) -> &[Table] {
    match exhibit {
        Exhibit::Figure(_, tables) => tables,
        Exhibit::Table(table) => std::slice::from_ref(table),
    }
}

fn look(verdict: Verdict) -> (&'static str, Tone) {
    match verdict {
        Verdict::Holds => ("holds", Tone::Good),
        Verdict::Fails => ("fails", Tone::Bad),
        Verdict::NotRun => ("not run", Tone::Neutral),
    }
}
