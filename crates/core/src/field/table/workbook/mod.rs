//! Reads a sheet of an Excel workbook (ECMA-376).
//!
//! Libraries read the archive and its XML. A whole spreadsheet library, calamine, would add 275 kB to the page's
//! download.

mod formats;
mod package;
mod sheet;

use super::layout::NO_TABLE;
use super::{ReadOptions, Table};
use crate::base::words::{self, quoted};
use crate::base::{Error, Result};
use crate::field::notes;
use package::{Content, Package, Relationship, Step, attribute, damaged, walk};
use sheet::Corrections;

/// The days from Excel's usual first date to that of its 1904 system.
const EPOCH_1904: f64 = 1462.0;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || is_old_workbook(bytes)
}

fn is_old_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
}

struct Sheet {
    name: String,
    path: String,
    is_hidden: bool,
}

impl Sheet {
    fn fault(&self, error: &Error) -> Error {
        Error::new(format!("In the sheet {}: {error}", quoted(&self.name)))
    }
}

/// What the sheets share.
#[derive(Default)]
struct Book {
    sheets: Vec<Sheet>,
    /// The shared strings, end to end.
    strings: String,
    string_ends: Vec<usize>,
    formats: Vec<formats::Format>,
    epoch: f64,
    /// Whether its writer left the formulas to be calculated when it is opened.
    awaits_calculation: bool,
}

impl Book {
    fn open(package: &mut Package) -> Result<Self> {
        let path_among = |parts: &[Relationship], kind: &str| {
            parts.iter().find(|part| part.kind.ends_with(kind)).map(|part| part.path.clone())
        };
        let main = path_among(&package.relationships("")?, "/officeDocument").unwrap_or("xl/workbook.xml".into());
        let parts = package.relationships(&main)?;
        let mut book = Self::default();
        walk(&package.part(&main)?, &mut |step| {
            match step {
                Step::Open("workbookPr", element) if matches!(&*attribute(element, "date1904"), "1" | "true") => {
                    book.epoch = EPOCH_1904;
                }
                Step::Open("calcPr", element) => {
                    book.awaits_calculation = matches!(&*attribute(element, "fullCalcOnLoad"), "1" | "true");
                }
                Step::Open("sheet", element) => {
                    let [id, name, state] = ["id", "name", "state"].map(|name| attribute(element, name));
                    let part = parts.iter().find(|part| part.id == id && part.kind.ends_with("/worksheet"));
                    let is_hidden = matches!(&*state, "hidden" | "veryHidden");
                    book.sheets.extend(part.map(|part| Sheet { name, path: part.path.clone(), is_hidden }));
                }
                _ => {}
            }
            Ok(())
        })?;
        let path_of = |kind: &str| path_among(&parts, kind).unwrap_or_default();
        book.formats = formats::of_styles(&package.part(&path_of("/styles"))?)?;
        let mut content = Content::default();
        walk(&package.part(&path_of("/sharedStrings"))?, &mut |step| {
            content.follow(&step);
            if let Step::Close("si") = step {
                book.string_ends.push(content.text.len());
            }
            Ok(())
        })?;
        book.strings = content.text;
        Ok(book)
    }

    fn shared(&self, index: usize) -> Option<&str> {
        let end = *self.string_ends.get(index)?;
        Some(&self.strings[index.checked_sub(1).map_or(0, |before| self.string_ends[before])..end])
    }

    fn table(&self, package: &mut Package, sheet: &Sheet, options: &ReadOptions) -> Result<Table> {
        let xml = package.part(&sheet.path)?;
        let mut cells = sheet::cells(&xml, self, &Corrections::default())?;
        let has_doubtful_zeros = self.awaits_calculation && !cells.zero_formulas.is_empty();
        let corrections = Corrections {
            percentages: &cells.fractions & &cells.hundredths,
            has_placeholders: has_doubtful_zeros && !cells.has_results,
        };
        if corrections.has_placeholders || !corrections.percentages.is_empty() {
            drop(cells);
            cells = sheet::cells(&xml, self, &corrections)?;
        }
        drop(xml);
        let hidden = if options.with_hidden_rows { &[][..] } else { &cells.hidden_rows };
        let mut table = Table::parse(&cells.csv, b",", options.decimal, hidden)?;
        if cells.has_merges {
            table.warnings.push("A cell that is merged over several rows counts for each of them.".into());
        }
        if has_doubtful_zeros && cells.has_results {
            cells.zero_formulas.dedup();
            table.warnings.push(format!(
                "Formulas give 0 on {}, and may never have been calculated. Open the workbook in a spreadsheet, and save it again.",
                notes::lines(&cells.zero_formulas)
            ));
        }
        for column in table.columns.iter().filter(|column| corrections.percentages.contains(&(column.cell + 1))) {
            table.warnings.push(format!(
                "In {}, some percentages are stored as fractions and some are not. Each is read as it shows: 20% as 20.",
                quoted(&column.name)
            ));
        }
        table.sheet = Some(sheet.name.clone());
        Ok(table)
    }

    /// The first sheet in view that holds a table with numbers, or else any table. A workbook often opens with notes.
    fn first_table(&self, package: &mut Package, options: &ReadOptions) -> Result<Table> {
        let mut fallback = None;
        for sheet in self.sheets.iter().filter(|sheet| !sheet.is_hidden) {
            match self.table(package, sheet, options) {
                Ok(table) if table.columns.iter().any(|column| column.numeric) => return Ok(table),
                Ok(table) if !matches!(fallback, Some(Ok(_))) => fallback = Some(Ok(table)),
                Ok(_) => {}
                // Any other fault is in a table, which may be the one that is wanted.
                Err(error) if error.message != NO_TABLE => return Err(sheet.fault(&error)),
                Err(error) => fallback = fallback.or(Some(Err(sheet.fault(&error)))),
            }
        }
        fallback.unwrap_or_else(|| Err(damaged()))
    }

    fn names(&self) -> Vec<&str> {
        self.sheets.iter().map(|sheet| sheet.name.as_str()).collect()
    }
}

/// The names of a workbook's sheets. None if it cannot be opened.
pub(super) fn sheets(bytes: &[u8]) -> Option<Vec<String>> {
    let book = Book::open(&mut Package::open(bytes).ok()?).ok()?;
    Some(book.sheets.into_iter().map(|sheet| sheet.name).collect())
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Table> {
    if is_old_workbook(bytes) {
        return Err(Error::new(
            "This is an old .xls workbook, or one with a password. Save the sheet as CSV or as .xlsx.",
        ));
    }
    let mut package = Package::open(bytes)?;
    let book = Book::open(&mut package)?;
    let names = book.names();
    let Some(wanted) = options.sheet.as_deref().filter(|_| !names.is_empty()) else {
        let mut table = book.first_table(&mut package, options)?;
        if names.len() > 1 {
            let (own, all) = (quoted(table.sheet.as_deref().unwrap_or_default()), notes::names(&names));
            table.warnings.insert(0, format!("Of the sheets {all}, {own} was read. Another can be chosen (--sheet)."));
        }
        return Ok(table);
    };
    let index = words::position(wanted, &names).or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1));
    let sheet = index.and_then(|index| book.sheets.get(index)).ok_or_else(|| {
        Error::new(format!("There is no sheet {}. The sheets are {}.", quoted(wanted), notes::names(&names)))
    })?;
    book.table(&mut package, sheet, options).map_err(|error| sheet.fault(&error))
}
