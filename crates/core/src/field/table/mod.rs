//! Reads a table however it was saved, and says what it left out.

mod cells;
mod layout;
mod preview;
mod rearranged;
mod records;
mod rows;
mod summaries;
mod workbook;

pub(super) use cells::{is_missing, is_none};
pub use preview::{Preview, PreviewRow};

use super::notes;
use crate::base::words::{self, quoted};
use crate::base::{Error, Result, limits};
use cells::Census;
use layout::Layout;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What a file cannot always show of itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A workbook's, by its name or its number from 1. Without it, the first that holds a table is read.
    pub sheet: Option<String>,
    /// Decides a cell such as 1,234.
    pub decimal: Option<DecimalMark>,
    /// Whether a workbook's hidden rows are data too.
    pub with_hidden_rows: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Column {
    pub name: String,
    /// Whether it holds numbers, and more of them than of words.
    pub numeric: bool,
    /// Its place in a row.
    #[serde(skip)]
    pub(super) cell: usize,
    /// Its decimal mark: 0 for a point, and 1 for a comma.
    #[serde(skip)]
    mark: usize,
    /// Why its numbers cannot be trusted.
    #[serde(skip)]
    pub(super) doubt: Option<String>,
}

/// Why a row below the header is not data.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Aside {
    Units,
    Header,
    Comment,
    Note,
    Summary,
    AnotherTable,
    Hidden,
}

impl Aside {
    const ALL: [Self; 7] =
        [Self::Units, Self::Header, Self::Comment, Self::Note, Self::Summary, Self::AnotherTable, Self::Hidden];

    fn reason(self) -> &'static str {
        match self {
            Self::Units => "units or descriptions",
            Self::Header => "the column names again",
            Self::Comment => "a comment that starts with #",
            Self::Note => "a note",
            Self::Summary => "a total or other summary",
            Self::AnotherTable => "another table",
            Self::Hidden => "hidden in the workbook",
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// Those that the file gives no name come last, as "column 1" and so on.
    pub columns: Vec<Column>,
    /// The rows of data.
    pub rows: usize,
    /// The sheet that was read, if the file is a workbook.
    pub sheet: Option<String>,
    /// What was left out or assumed in reading it.
    pub warnings: Vec<String>,
    /// How many of a workbook's rows were left out because they are hidden.
    pub hidden_rows: usize,
    /// The text of every cell, end to end: a string for each would take ten times the memory.
    #[serde(skip)]
    text: String,
    #[serde(skip)]
    cell_ends: Vec<u32>,
    /// The cells in each row.
    #[serde(skip)]
    width: usize,
    /// The line of the file that each row is on.
    #[serde(skip)]
    lines: Vec<u32>,
    /// The rows of data, and the others.
    #[serde(skip)]
    pub(super) kept: Vec<u32>,
    /// If some of those were chosen, all that there were to choose from.
    #[serde(skip)]
    before_choice: Option<Vec<u32>>,
    #[serde(skip)]
    aside: Vec<(u32, Aside)>,
    /// Other names for the cells of a row, from a second row of headings.
    #[serde(skip)]
    aliases: Vec<Vec<String>>,
}

impl Table {
    /// Reads text, or a workbook's first sheet that holds a table.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        Self::read_sheet(bytes, None)
    }

    /// The same, with a choice of sheet by its name or its number from 1.
    pub fn read_sheet(bytes: &[u8], sheet: Option<&str>) -> Result<Self> {
        Self::read_with(bytes, &ReadOptions { sheet: sheet.map(String::from), ..ReadOptions::default() })
    }

    pub fn read_with(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        if bytes.len() > limits::DATA_BYTES {
            return Err(Error::new("The data file is over the limit of 20 MB."));
        }
        if workbook::is_workbook(bytes) {
            return workbook::read(bytes, options);
        }
        if let Some(sheet) = &options.sheet {
            return Err(Error::new(format!(
                "There is no sheet {}: the file is text, and not a workbook.",
                quoted(sheet)
            )));
        }
        Self::parse(&super::decode(bytes)?, &layout::SEPARATORS, options.decimal, &[])
    }

    /// The names of a workbook's sheets. Any other file has none.
    pub fn sheets(bytes: &[u8]) -> Vec<String> {
        workbook::is_workbook(bytes).then(|| workbook::sheets(bytes)).flatten().unwrap_or_default()
    }

    /// `hidden` are lines, in rising order.
    fn parse(text: &str, separators: &[u8], decimal: Option<DecimalMark>, hidden: &[usize]) -> Result<Self> {
        let layout = Layout::find(text, separators)?;
        let mut names = layout.header.cells.clone();
        let mut table = Self::default();
        if !layout.above.is_empty() {
            table.warnings.push(format!("Passed over, above the column names: {}.", notes::lines(&layout.above)));
        }
        if layout.has_row_names()? {
            table
                .warnings
                .push("The header is one cell short, so the first cell of each row is taken as its name.".into());
            names.insert(0, String::new());
        } else {
            table.aliases = layout.aliases.clone();
        }
        table.width = names.len();
        rows::take_in(&mut table, text, &layout, names.len(), hidden)?;
        table.name_columns(names, layout.separator, separators.len() == 1, decimal);
        let (summaries, doubt) = summaries::find(&table);
        table.set_aside(&summaries);
        table.warnings.extend(doubt);
        Ok(table)
    }

    fn push(&mut self, line: usize, cells: &[String], aside: Option<Aside>) {
        let row = self.lines.len() as u32;
        match aside {
            Some(why) => self.aside.push((row, why)),
            None => self.kept.push(row),
        }
        self.lines.push(line as u32);
        for i in 0..self.width {
            self.text += cells.get(i).map_or("", String::as_str);
            self.cell_ends.push(self.text.len() as u32);
        }
    }

    /// A workbook's numbers come `with_points`, whatever its cells of text use.
    fn name_columns(&mut self, names: Vec<String>, separator: u8, with_points: bool, stated: Option<DecimalMark>) {
        let mut censuses: Vec<Census> = names.iter().map(|_| Census::default()).collect();
        for row in self.kept.iter().map(|&row| row as usize) {
            censuses.iter_mut().zip(self.cells_of(row)).for_each(|(census, cell)| census.count(row, cell));
        }
        let file_votes = [0, 1].map(|mark| censuses.iter().map(|census| census.votes[mark]).sum());
        let (mut unnamed, mut notes) = (Vec::new(), Vec::new());
        for (cell, (name, census)) in names.iter().zip(censuses).enumerate() {
            let name = if cell == 0 && name.len() > 1 { name.strip_prefix("# ").unwrap_or(name) } else { name };
            let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
            let ambiguous = census.ambiguous.map(|row| (self.line(row), self.text_at(row, cell)));
            let has_point = ambiguous.is_none_or(|(_, text)| text.contains('.'));
            let is_plain =
                ambiguous.is_none() || (separator == b',' && !with_points) || (separator != b';' && has_point);
            let mark = (with_points && has_point).then_some(0).or(cells::winner(census.votes));
            let mark = mark.or(cells::winner(file_votes).filter(|_| !with_points)).or(is_plain.then_some(0));
            // A workbook's own numbers are written with points here, whatever its user sees.
            let mut mark = stated.filter(|_| !(with_points && has_point)).map(|stated| stated as usize).or(mark);
            if let Some((line, text)) = ambiguous.filter(|_| mark.is_none() && separator == b';' && !has_point) {
                mark = Some(DecimalMark::Comma as usize);
                notes.push(format!(
                    "Semicolons part the cells, so {} on line {line} is taken to have a decimal comma. If it does not, say so (--decimal point).",
                    quoted(text)
                ));
            }
            let of_mark = ambiguous.filter(|_| mark.is_none()).map(|(line, text)| {
                format!("On line {line}, {} in the column {} could be a decimal or a number of thousands. Say which is the decimal mark (--decimal).", quoted(text), quoted(&name))
            });
            let of_formulas = census.uncalculated.map(|row| {
                format!("On line {}, {} has a formula that was never calculated. Open the workbook in a spreadsheet, and save it again.", self.line(row), quoted(&name))
            });
            let doubt = of_formulas.or(of_mark);
            let column = Column { name, numeric: census.numbers > census.words, cell, mark: mark.unwrap_or(0), doubt };
            if !column.name.is_empty() {
                self.columns.push(column);
            } else if census.numbers + census.words > 0 {
                unnamed.push(Column { name: format!("column {}", cell + 1), ..column });
            }
        }
        self.columns.append(&mut unnamed);
        self.warnings.extend(notes.into_iter().take(1));
    }

    /// Sets aside the summaries at these places among the rows of data, and names all that is aside.
    fn set_aside(&mut self, summaries: &[usize]) {
        let rows: Vec<u32> = summaries.iter().map(|&place| self.kept[place]).collect();
        self.kept.retain(|row| rows.binary_search(row).is_err());
        self.rows = self.kept.len();
        self.hidden_rows = self.aside.iter().filter(|own| own.1 == Aside::Hidden).count();
        self.aside.extend(rows.into_iter().map(|row| (row, Aside::Summary)));
        for why in Aside::ALL {
            let rows: Vec<usize> = self.aside.iter().filter(|own| own.1 == why).map(|own| own.0 as usize).collect();
            let named = |&row: &usize| {
                let start = self.cells_of(row).find(|cell| !cell.is_empty()).unwrap_or_default();
                format!("line {} ({})", self.line(row), quoted(start))
            };
            if !rows.is_empty() {
                let remedy = if why == Aside::Hidden { " They can be read too (--hidden-rows)." } else { "" };
                self.warnings.push(format!("Left out as {}: {}.{remedy}", why.reason(), notes::some(&rows, &named)));
            }
        }
    }

    // Inlined at each use, this adds several kB to the page.
    #[inline(never)]
    fn text_at(&self, row: usize, cell: usize) -> &str {
        let index = row * self.width + cell;
        let start = index.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start as usize..self.cell_ends[index] as usize]
    }

    fn cells_of(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width).map(move |cell| self.text_at(row, cell))
    }

    pub(super) fn cell(&self, row: usize, column: &Column) -> &str {
        self.text_at(row, column.cell)
    }

    pub(super) fn number(&self, row: usize, column: &Column) -> Option<f64> {
        // A cell that only one mark can read means the same whatever its neighbours use.
        let both = cells::readings(self.cell(row, column));
        both[column.mark].or(both[1 - column.mark])
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// The lines below the header, but for the rows of data that are used.
    pub(super) fn lines_except(&self, is_used: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let mut used = (0..self.rows).filter(|&n| is_used(n)).map(|n| self.kept[n] as usize).peekable();
        (0..self.lines.len()).filter(|row| used.next_if_eq(row).is_none()).map(|row| self.line(row)).collect()
    }

    /// The column of this name, if there is one.
    pub(super) fn column(&self, name: &str) -> Result<Option<&Column>> {
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        if names.iter().filter(|own| **own == name).count() > 1 {
            return Err(Error::new(format!("Two columns are named {}. Rename one.", quoted(&name))));
        }
        let by_alias = || {
            let is_named = |column: &&Column| self.aliases.iter().any(|row| row[column.cell] == name);
            let mut named = self.columns.iter().filter(is_named);
            named.next().filter(|_| named.next().is_none())
        };
        Ok(words::position(&name, &names).map(|i| &self.columns[i]).or_else(by_alias))
    }

    pub(super) fn find(&self, name: &str) -> Result<&Column> {
        self.column(name)?.ok_or_else(|| no_column(name, &[self]))
    }
}

/// The refusal of a name that none of these tables has.
pub(super) fn no_column(name: &str, tables: &[&Table]) -> Error {
    let names = || tables.iter().flat_map(|table| &table.columns).map(|column| column.name.as_str());
    let near = words::nearest(name, names()).unwrap_or_default();
    let all: Vec<String> = names().take(20).map(quoted).collect();
    let more = if names().count() > all.len() { ", …" } else { "." };
    Error::new(format!(
        "There is no column {}. The nearest is {}. The columns are {}{more}",
        quoted(name),
        quoted(near),
        all.join(", ")
    ))
}
