//! The formats of a result, and where it goes.

use crate::raster::png;
use atomic_write_file::AtomicWriteFile;
use clap::{Args, ValueEnum};
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use windthrow_core::{Body, Error, Report, Result};
use windthrow_plot::{Drawing, Look, Print, Table, Theme};

const FIGURE_WIDTH: f64 = 560.0;
/// Endings of file names that promise a format which the command does not write.
const OTHER_ENDINGS: [&str; 9] = ["pdf", "eps", "jpg", "jpeg", "gif", "tif", "tiff", "xls", "xlsx"];

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Json,
    Csv,
    Svg,
    Png,
}

/// How an SVG or a PNG is to look.
#[derive(Args, Clone, Copy)]
pub struct Layout {
    /// The figure's width on paper, in millimetres
    #[arg(long, value_name = "MM")]
    figure_width: Option<f64>,
    /// The size of its type there, in points
    #[arg(long, value_name = "PT", default_value_t = 8.0, requires = "figure_width")]
    type_size: f64,
    /// Draw the link's one figure, with no title or caption
    #[arg(long)]
    bare: bool,
}

impl Layout {
    fn draw(self, report: &Report, pinned: Option<&Report>) -> Result<Drawing> {
        let at_width = |width: f64| match Look::new(width, Theme::Light) {
            look if self.bare => windthrow_plot::draw_beside(report, pinned, None, &look, false),
            look => windthrow_plot::draw_all_beside(report, pinned, &look),
        };
        let usual = at_width(FIGURE_WIDTH)?;
        let Some(width) = self.figure_width else { return Ok(usual) };
        let (print, abreast) = (Print { width, type_size: self.type_size }, usual.width / FIGURE_WIDTH);
        let mut drawing = at_width(Print { width: width / abreast, ..print }.layout_width()?)?;
        drawing.set_print(print);
        Ok(drawing)
    }
}

impl Format {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_uppercase()).unwrap_or_default()
    }

    pub fn is_figure(self) -> bool {
        matches!(self, Self::Svg | Self::Png)
    }

    /// Only a figure shows the `pinned` result.
    pub fn write(self, report: &Report, pinned: Option<&Report>, layout: Layout) -> Result<Vec<u8>> {
        let halted = match &report.body {
            Body::Run(run) => run.halted.as_ref(),
            Body::Outcome(outcome) => outcome.halted.as_ref(),
            _ => None,
        };
        for warning in halted.map(|halt| &halt.reason).into_iter().chain(&report.warnings) {
            eprintln!("warning: {warning}");
        }
        let look = Look::new(FIGURE_WIDTH, Theme::Light);
        let svg = || Ok::<_, Error>(layout.draw(report, pinned)?.svg(&report.link));
        Ok(match self {
            Self::Json => (report.json() + "\n").into_bytes(),
            Self::Csv => {
                let of_figure = report
                    .scenario
                    .page_key("figure")
                    .map(|_| windthrow_plot::draw(report, None, &look, false))
                    .transpose()?;
                let table = of_figure.map(|figure| figure.table).filter(|table| !table.columns.is_empty());
                table.unwrap_or_else(|| Table::of(report, usize::MAX)).csv(&report.link).into_bytes()
            }
            Self::Svg => svg()?.into_bytes(),
            Self::Png => {
                png(&svg()?, &report.link).map_err(|error| Error::new(format!("Cannot draw the PNG: {error}.")))?
            }
        })
    }
}

/// A file, or else standard output.
pub struct Destination(Option<PathBuf>);

fn unwritable(path: &Path, error: impl std::fmt::Display) -> Error {
    Error::new(format!("Cannot write {}: {error}.", path.display()))
}

/// On Linux the draft has no name until it is whole, so that even a command that is killed leaves nothing behind.
fn draft(path: &Path) -> Result<AtomicWriteFile> {
    AtomicWriteFile::open(path).map_err(|error| unwritable(path, error.kind()))
}

/// A device, a pipe or a symbolic link is written through, and not replaced.
fn is_special(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

impl Destination {
    /// Fails now, and not after a long run, if the file cannot be written.
    pub fn open(path: Option<PathBuf>) -> Result<Self> {
        let path = path.filter(|path| path != Path::new("-"));
        match &path {
            Some(path) if path.is_dir() => return Err(unwritable(path, "it is a folder")),
            Some(path) if !is_special(path) => drop(draft(path)?),
            _ => {}
        }
        Ok(Self(path))
    }

    /// The ending of the file's name, if it promises some other format than `format`.
    fn false_ending(&self, format: Format) -> Option<(&Path, String)> {
        let path = self.0.as_deref()?;
        let ending = path.extension()?.to_str()?.to_lowercase();
        let is_false = match Format::from_str(&ending, true) {
            Ok(promised) => promised != format,
            Err(_) => OTHER_ENDINGS.contains(&ending.as_str()),
        };
        is_false.then_some((path, ending))
    }

    /// For a result that only comes as JSON: warns if the file's name promises something else.
    pub fn expect_json(&self) {
        if let Some((path, _)) = self.false_ending(Format::Json) {
            eprintln!("warning: {} will hold JSON, whatever its name says.", path.display());
        }
    }

    /// Refuses or warns now, and not after a long run, if `format` does not belong here.
    pub fn suits(&self, format: Format) -> Result<()> {
        if let Some((path, ending)) = self.false_ending(format) {
            let advice = match Format::from_str(&ending, true) {
                Ok(_) => format!("Use --format {ending}."),
                Err(_) => "--format takes json, csv, svg or png.".into(),
            };
            eprintln!("warning: {} will hold {}, whatever its name says. {advice}", path.display(), format.name());
        }
        if format == Format::Png && self.0.is_none() && std::io::stdout().is_terminal() {
            return Err(Error::new("A PNG cannot be shown in a terminal. Add --output FILE."));
        }
        Ok(())
    }

    pub fn write(self, bytes: &[u8]) -> Result<()> {
        match &self.0 {
            None => match std::io::stdout().write_all(bytes).and_then(|()| std::io::stdout().flush()) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(unwritable(Path::new("the output"), error)),
                _ => Ok(()),
            },
            Some(path) if is_special(path) => std::fs::write(path, bytes).map_err(|error| unwritable(path, error)),
            Some(path) => {
                let mut file = draft(path)?;
                file.write_all(bytes).and_then(|()| file.commit()).map_err(|error| unwritable(path, error))
            }
        }
    }
}
