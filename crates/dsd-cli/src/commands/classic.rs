//! `dsd classic`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::value_parser;
use dsd_analysis::{Choice, Classic, ClassicLayout, ClassicOptions, Error, Result};

use crate::app::App;
use crate::flags::{choice, positive};
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  Converged DSD with confidence weights, written to distances.DSD1:
    dsd classic -c --converge -t 0.5 --outfile distances network.tsv
  Each protein's five nearest after walks of five steps, written to nearest.DSD3:
    dsd classic --outformat top -k 5 -o nearest network.tsv";

/// Stand in for fastdsd: take its arguments and write its files
///
/// The distance is l1 DSD. The values follow its definition, so they differ from those of fastdsd
/// 1.0.1. With --quiet, fastdsd adds no ending to the name of the file, so it then has both names.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, infer_long_args = true, args_override_self = true)]
pub(crate) struct Args {
    /// An edge list: two names and perhaps a weight on each line
    infile: PathBuf,
    /// Let the walks go on for ever
    #[arg(long)]
    converge: bool,
    /// The number of steps of the walks; a negative one is the same as --converge
    #[arg(
        short,
        long = "nRW",
        value_name = "N",
        default_value_t = 5,
        allow_negative_numbers = true
    )]
    nrw: i64,
    /// Write to PREFIX.DSD1, .DSD2 or .DSD3, not to the screen
    #[arg(short, long, value_name = "PREFIX")]
    outfile: Option<PathBuf>,
    /// Use every component, not only the largest
    #[arg(short, long)]
    force: bool,
    /// What to write [default: matrix]
    #[arg(long, value_name = "NAME", value_parser = choice::<ClassicLayout>(LAYOUTS))]
    outformat: Option<ClassicLayout>,
    /// The same by number
    #[arg(short = 'm', long = "outFMT", value_name = "1|2|3", value_parser = value_parser!(u8).range(1..=3))]
    number: Option<u8>,
    /// How many nearest nodes --outformat top lists
    #[arg(short = 'k', long = "nTop", alias = "ntop", value_name = "K", default_value_t = ClassicOptions::default().k, value_parser = positive)]
    ntop: usize,
    /// Use the third column as weights
    #[arg(short, long)]
    confidence: bool,
    /// With --confidence, drop the edges below this weight
    #[arg(short, long, value_name = "X", default_value_t = ClassicOptions::default().threshold, allow_negative_numbers = true)]
    threshold: f64,
    // fastdsd takes the four options for pathways, but ignores or refuses each.
    #[arg(short, long, hide = true)]
    augment: bool,
    #[arg(short, long, hide = true)]
    properties: bool,
    #[arg(short = 'w', long, hide = true)]
    ppip: Option<PathBuf>,
    #[arg(short = 'r', long, hide = true)]
    pathprob: Option<f64>,
}

const LAYOUTS: &[&str] = &[
    "matrix: All distances (1)",
    "list: The distance along each edge (2)",
    "top: Each node's nearest (3)",
];

pub(crate) fn run(args: &Args, app: &App) -> Result<()> {
    if args.augment || args.properties {
        return Err(Error::usage(
            "pathways are not supported, here or in fastdsd; leave out -a and -p",
        ));
    }
    if args.ppip.is_some() || args.pathprob.is_some() {
        app.note("-w and -r have no effect, as in fastdsd");
    }
    let numbered = args
        .number
        .map(|number| ClassicLayout::choices()[usize::from(number) - 1].1);
    let layout = args.outformat.or(numbered).unwrap_or_default();
    let options = ClassicOptions::default()
        .converge(args.converge || args.nrw < 0)
        .steps(args.nrw.unsigned_abs())
        .confidence(args.confidence)
        .threshold(args.threshold)
        .force(args.force)
        .layout(layout)
        .k(args.ntop);
    let named = args.outfile.as_deref().map(|prefix| layout.path(prefix));
    let bare = args.outfile.as_deref().filter(|_| app.console.quiet);
    let output = Output::new(bare.or(named.as_deref()), app)?;
    output.write(&Classic::run(&args.infile, &options, app)?.value)?;
    bare.zip(named)
        .map_or(Ok(()), |(bare, named)| also_name(bare, &named))
}

fn also_name(file: &Path, name: &Path) -> Result<()> {
    if file.symlink_metadata().is_ok_and(|found| found.is_file()) {
        // A link cannot replace an older result.
        let _ = fs::remove_file(name);
        fs::hard_link(file, name).or_else(|_| fs::copy(file, name).map(drop))?;
    }
    Ok(())
}
