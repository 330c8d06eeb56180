//! The `windthrow` command.

mod compute;
mod fit;
mod import;
mod ledger;
mod lesson;
mod models;
mod output;
mod raster;
mod rows;

use clap::{Args, Parser, Subcommand};
use output::{Destination, Format, Layout};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use windthrow_core::shard::{self, Shard};
use windthrow_core::{Error, Language, Result, Scenario, field, limits};

/// Explore how disturbance decides which species coexist.
#[derive(Parser)]
#[command(
    version,
    after_help = "Try: windthrow run 'model=miller&sweep=F:0:1:128,I:0:1:128' --format png --output map.png"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Write to a file, whole or not at all, and not to standard output
    #[arg(long, short, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Args)]
struct Link {
    /// A whole URL or just its keys, in quotes: 'model=miller&F=0.3'
    #[arg(required_unless_present = "model_file")]
    link: Option<String>,
    /// Run your own model file, or a program in R, Python or XPPAUT
    #[arg(long, value_name = "FILE")]
    model_file: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Compute the result of a link
    Run {
        #[command(flatten)]
        link: Link,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
        /// Compute share I of N of a sweep, counting from 1, for `windthrow merge`
        #[arg(long, value_name = "I/N", conflicts_with = "format")]
        shard: Option<Shard>,
        /// Give the outcome for each row of a table whose columns are parameters, and the share of each outcome
        #[arg(long, value_name = "FILE", conflicts_with = "shard")]
        rows: Option<PathBuf>,
        #[command(flatten, next_help_heading = "Figures")]
        layout: Layout,
    },
    /// Put the shards of a sweep together
    Merge {
        #[arg(required = true)]
        shards: Vec<PathBuf>,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
        #[command(flatten, next_help_heading = "Figures")]
        layout: Layout,
    },
    /// List the models, or one model's parameters
    Models {
        id: Option<String>,
        /// Print the declarations as JSON
        #[arg(long, conflicts_with = "source")]
        json: bool,
        /// Print an equation model's file, to edit
        #[arg(long, requires = "id")]
        source: bool,
    },
    /// Translate a program in R, Python or XPPAUT into a model text
    Import { file: PathBuf },
    /// Recompute the papers' claims
    Ledger {
        /// Include the slow claims, which take some minutes
        #[arg(long)]
        all: bool,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Check a lesson's text against the model, and print its answers and its link
    Lesson { file: PathBuf },
    /// Test the shape of diversity against disturbance in your own table
    Fit(Box<fit::Request>),
    /// Write a script that reproduces an equation model's time course
    Script {
        #[command(flatten)]
        link: Link,
        #[arg(long, value_parser = ["r", "python"], ignore_case = true)]
        language: String,
    },
}

fn unreadable(path: &Path, error: std::io::Error) -> Error {
    Error::new(format!("Cannot read {}: {error}.", path.display()))
}

/// Reads a file, but only just past `limit`, so that a huge one is refused at once.
fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| unreadable(path, error))
}

/// A model's or a lesson's. UTF-16 takes twice the bytes of the text that it holds.
fn read_text(path: &Path) -> Result<String> {
    field::decode(&read(path, 2 * limits::TEXT_BYTES + 2)?)
}

/// A shard's name and text. Windows PowerShell saves what it redirects as UTF-16.
fn named_shard(path: &Path) -> Result<(String, String)> {
    let name = path.display().to_string();
    let mut file = std::fs::File::open(path).map_err(|error| unreadable(path, error))?;
    let mut bytes = Vec::new();
    (&mut file).take(shard::OPENING_BYTES as u64).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    if bytes.len() == shard::OPENING_BYTES {
        shard::check_opening(&name, &bytes)?;
        file.read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    }
    // `merge` says better than `decode` what is wrong with a file that is no text.
    let text = field::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
    Ok((name, text))
}

impl Link {
    fn scenario(&self) -> Result<Scenario> {
        let link = self.link.as_deref().unwrap_or_default();
        let Some(path) = &self.model_file else { return Scenario::read(link) };
        Scenario::read_with_model(link, &import::model_text(path)?).map_err(|error| import::in_file(path, error))
    }
}

fn execute(cli: Cli) -> Result<()> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from)).build_global();
    threads.map_err(|error| Error::new(format!("Cannot start the threads: {error}.")))?;
    let destination = Destination::open(cli.output)?;
    let bytes = match cli.command {
        Command::Run { link, shard: Some(shard), .. } => {
            destination.expect_json();
            compute::shard(&link.scenario()?, shard)?.into_bytes()
        }
        Command::Run { link, format, rows: Some(path), .. } => {
            destination.suits(format)?;
            rows::answer(&link.scenario()?, &path, format)?.into_bytes()
        }
        Command::Run { link, format, layout, .. } => {
            destination.suits(format)?;
            let scenario = link.scenario()?;
            scenario.check_memory(format == Format::Csv)?;
            let pinned = format.is_figure().then(|| scenario.pinned()).flatten();
            let pinned = pinned.and_then(|pinned| pinned.inspect_err(|error| eprintln!("warning: {error}")).ok());
            format.write(&compute::report(&scenario), pinned.as_ref().map(compute::report).as_ref(), layout)?
        }
        Command::Merge { shards, format, layout } => {
            destination.suits(format)?;
            let report = shard::merge(&shards.iter().map(|path| named_shard(path)).collect::<Result<Vec<_>>>()?)?;
            if format == Format::Csv {
                report.scenario.check_memory(true)?;
            }
            if format.is_figure() && report.scenario.pin().is_some() {
                eprintln!("warning: Shards do not hold the pinned scenario, so the figure leaves it out.");
            }
            format.write(&report, None, layout)?
        }
        Command::Models { id, json, source } => models::describe(id.as_deref(), json, source)?.into_bytes(),
        Command::Import { file } => import::print(&file)?.into_bytes(),
        Command::Ledger { all, json } => ledger::recompute(all, json)?.into_bytes(),
        Command::Lesson { file } => lesson::check(&file.display().to_string(), &read_text(&file)?)?.into_bytes(),
        Command::Fit(request) => request.answer()?,
        Command::Script { link, language } => link
            .scenario()?
            .script(if language.eq_ignore_ascii_case("r") { Language::R } else { Language::Python })?
            .into_bytes(),
    };
    destination.write(&bytes)
}

fn main() -> ExitCode {
    match execute(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
