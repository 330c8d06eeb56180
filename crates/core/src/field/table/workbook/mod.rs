//! Reads a sheet of an Excel workbook (ECMA-376).
//!
//! Libraries read the archive and its XML. A whole spreadsheet library, calamine, would add 275 kB to the page's
//! download.

mod dates;
mod package;
mod sheet;

use super::Table;
use super::layout::NO_TABLE;
use crate::base::words::{self, quoted};
use crate::base::{Error, Result};
use crate::field::notes;
use package::{Content, Package, Step, attribute, damaged, walk};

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
    date_styles: Vec<bool>,
    epoch: f64,
}

impl Book {
    fn open(package: &mut Package) -> Result<Self> {
        // Each part's id, its kind and its path.
        let mut parts: Vec<[String; 3]> = Vec::new();
        walk(&package.part("xl/_rels/workbook.xml.rels")?, &mut |step| {
            if let Step::Open("Relationship", element) = step {
                let [id, kind, target] = ["Id", "Type", "Target"].map(|name| attribute(element, name));
                parts.push([id, kind, target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from)]);
            }
            Ok(())
        })?;
        let mut book = Self::default();
        walk(&package.part("xl/workbook.xml")?, &mut |step| {
            match step {
                Step::Open("workbookPr", element) if matches!(&*attribute(element, "date1904"), "1" | "true") => {
                    book.epoch = EPOCH_1904;
                }
                Step::Open("sheet", element) => {
                    let [id, name, state] = ["id", "name", "state"].map(|name| attribute(element, name));
                    let part = parts.iter().find(|[own, kind, _]| *own == id && kind.ends_with("/worksheet"));
                    let is_hidden = matches!(&*state, "hidden" | "veryHidden");
                    book.sheets.extend(part.map(|[.., path]| Sheet { name, path: path.clone(), is_hidden }));
                }
                _ => {}
            }
            Ok(())
        })?;
        let path_of =
            |wanted: &str| parts.iter().find(|[_, kind, _]| kind.ends_with(wanted)).map_or("", |[.., path]| path);
        book.date_styles = dates::styles(&package.part(path_of("/styles"))?)?;
        let mut content = Content::default();
        walk(&package.part(path_of("/sharedStrings"))?, &mut |step| {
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

    fn table(&self, package: &mut Package, sheet: &Sheet) -> Result<Table> {
        let (csv, has_merges) = sheet::csv(&package.part(&sheet.path)?, self)?;
        let mut table = Table::parse(&csv, b",")?;
        table
            .warnings
            .extend(has_merges.then(|| "A cell that is merged over several rows counts for each of them.".into()));
        table.sheet = Some(sheet.name.clone());
        Ok(table)
    }

    /// The first sheet in view that holds a table with numbers, or else any table. A workbook often opens with notes.
    fn first_table(&self, package: &mut Package) -> Result<Table> {
        let mut fallback = None;
        for sheet in self.sheets.iter().filter(|sheet| !sheet.is_hidden) {
            match self.table(package, sheet) {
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

pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Table> {
    if is_old_workbook(bytes) {
        return Err(Error::new(
            "This is an old .xls workbook, or one with a password. Save the sheet as CSV or as .xlsx.",
        ));
    }
    let mut package = Package::open(bytes)?;
    let book = Book::open(&mut package)?;
    let names = book.names();
    let Some(wanted) = wanted.filter(|_| !names.is_empty()) else {
        let mut table = book.first_table(&mut package)?;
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
    book.table(&mut package, sheet).map_err(|error| sheet.fault(&error))
}
