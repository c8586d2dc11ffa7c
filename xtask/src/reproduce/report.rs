//! The output folder: figures, tables, `claims.json` and `index.html`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use dsd_io::OutputFile;
use dsd_plot::{Cell, Page, Tone};

use super::claims::{Claim, Verdict};
use super::experiments::Experiment;
use super::lab::Findings;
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
        let folder = args.out.display();
        std::fs::create_dir_all(&args.out)
            .with_context(|| format!("cannot make the folder {folder}; give another --out"))?;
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
        for (figure, tables) in &findings.exhibits {
            if let Some(figure) = figure {
                self.write(&format!("{}.svg", tables[0].name), &figure.to_svg())?;
            }
            for table in tables {
                let rows = [&table.columns].into_iter().chain(&table.rows);
                let lines = rows.map(|cells| cells.join("\t") + "\n");
                self.write(&format!("{}.tsv", table.name), &lines.collect::<String>())?;
            }
        }
        self.sections.push((experiment, findings));
        Ok(())
    }

    /// Writes the claims and the page, and returns a summary for the terminal.
    pub(super) fn finish(self) -> Result<String> {
        let claims: Vec<_> = self.claims().map(|(_, claim)| claim.to_json()).collect();
        let json = serde_json::to_string_pretty(&claims)? + "\n";
        self.write("claims.json", &json)?;
        self.write("index.html", &self.page().to_html())?;
        let line = |(_, claim): (_, &Claim)| format!("{:8} {}\n", look(claim.verdict).0, claim.id);
        let lines: String = self.claims().map(line).collect();
        let page = self.folder.join("index.html");
        Ok(format!("{lines}\n{} Open {}", self.tally(), page.display()))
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
        let verdicts = || self.claims().map(|(_, claim)| claim.verdict);
        let count = |verdict| verdicts().filter(|&found| found == verdict).count();
        let [holds, fails, not_run] = [Verdict::Holds, Verdict::Fails, Verdict::NotRun].map(count);
        format!("Verdicts: {holds} hold, {fails} fail, {not_run} not run.")
    }

    fn page(&self) -> Page {
        let mut page = Page::new("Diffusion state distance: the paper, rerun");
        page.paragraph(&format!(
            "The experiments of {PAPER}, with each claim put to a fixed test. {}",
            self.tally()
        ));
        let (version, machine) = (env!("CARGO_PKG_VERSION"), machine::describe());
        page.paragraph(&format!("Seed {}, dsd {version}, on {machine}.", self.seed));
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
        let columns = ["Verdict", "Claim", "Data", "Measured", "See"];
        page.table(&columns, self.claims().map(row));
        page.files(["claims.json"]);
        for (experiment, findings) in &self.sections {
            add_section(&mut page, *experiment, findings);
        }
        page
    }
}

fn add_section(page: &mut Page, experiment: Experiment, findings: &Findings) {
    let section = experiment.section();
    let heading = format!("{}: {}", section.place, section.title);
    page.section(&experiment.id(), &heading);
    page.paragraph(section.method);
    let mut criteria = Vec::new();
    for claim in &findings.claims {
        if !criteria.contains(&[claim.text, claim.criterion]) {
            criteria.push([claim.text, claim.criterion]);
        }
    }
    if !criteria.is_empty() {
        page.table(&["Claim", "Criterion"], criteria);
    }
    for (figure, tables) in &findings.exhibits {
        let mut files = Vec::new();
        if let Some(figure) = figure {
            page.figure(figure);
            files.push(format!("{}.svg", tables[0].name));
        }
        for table in tables {
            if figure.is_none() {
                let columns = table.columns.iter().map(|name| name.replace('_', " "));
                page.table(&columns.collect::<Vec<_>>(), &table.rows);
            }
            files.push(format!("{}.tsv", table.name));
        }
        page.files(files);
    }
    for note in &findings.notes {
        page.paragraph(note);
    }
}

fn look(verdict: Verdict) -> (&'static str, Tone) {
    match verdict {
        Verdict::Holds => ("holds", Tone::Good),
        Verdict::Fails => ("fails", Tone::Bad),
        Verdict::NotRun => ("not run", Tone::Neutral),
    }
}
