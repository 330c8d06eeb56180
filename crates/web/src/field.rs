//! A user's tables. They are read and fitted in a worker, and drawn by the page.

use crate::picture::{Picture, Style};
use crate::{Answer, plain, thrown};
use wasm_bindgen::prelude::*;
use windthrow_core::Error;
use windthrow_core::field::{self, DecimalMark, Design, Fit, Question, ReadOptions, Survey, Table};

/// The main table, and perhaps a table of plots.
#[wasm_bindgen]
#[derive(Default)]
pub struct FieldTables {
    tables: [Option<Table>; 2],
    /// The lines of the main table that the last fit left out. They may be millions, so they stay in the worker.
    left_out: Vec<usize>,
}

/// A question and a design, as the page holds them.
#[wasm_bindgen]
pub struct FieldQuestion(Question, Design);

#[wasm_bindgen]
impl FieldQuestion {
    #[wasm_bindgen(constructor)]
    pub fn new(x: String, y: String, stepwise: Vec<String>, group: Option<String>, missing: Vec<String>) -> Self {
        let mut design = Design::default();
        design.group = group;
        design.missing = missing;
        Self(Question { x, y, stepwise }, design)
    }

    pub fn scale(&mut self, order: Vec<String>, log: bool) {
        self.1.order = order;
        self.1.log_x = log;
    }

    pub fn community(&mut self, species: Vec<String>, abundance: Option<String>, plot: Vec<String>) {
        self.1.species = species;
        self.1.abundance = abundance;
        self.1.plot = plot;
    }

    pub fn arrangement(&mut self, conditions: Vec<String>, plots_across: bool, join_by_order: bool) {
        self.1.conditions = conditions;
        self.1.plots_across = plots_across;
        self.1.join_by_order = join_by_order;
    }

    pub fn names(&mut self, exclude: Vec<String>, keep: Vec<String>, merge_layers: bool) {
        self.1.exclude = exclude;
        self.1.keep = keep;
        self.1.merge_layers = merge_layers;
    }
}

#[wasm_bindgen]
impl FieldTables {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the main table (0) or that of plots (1), and gives its outline.
    pub fn read(
        &mut self,
        which: usize,
        bytes: &[u8],
        sheet: Option<String>,
        decimal: &str,
        with_hidden_rows: bool,
    ) -> Answer<JsValue> {
        self.forget(which);
        let mut options = ReadOptions::default();
        options.sheet = sheet;
        options.with_hidden_rows = with_hidden_rows;
        options.decimal = match decimal {
            "point" => Some(DecimalMark::Point),
            "comma" => Some(DecimalMark::Comma),
            _ => None,
        };
        Ok(plain(self.tables[which].insert(Table::read_with(bytes, &options).map_err(thrown)?)))
    }

    pub fn values(&self, column: &str, most: usize) -> Vec<String> {
        let mut all = self.tables.iter().flatten().map(|table| table.values(column, most));
        all.find(|values| !values.is_empty()).unwrap_or_default()
    }

    pub fn forget(&mut self, which: usize) {
        self.tables[which] = None;
        self.left_out = Vec::new();
    }

    /// `fitted` marks the rows that the last fit left out too.
    pub fn preview(&self, which: usize, fitted: bool, wanted: Vec<String>) -> JsValue {
        let left_out = if fitted && which == 0 { &self.left_out[..] } else { &[] };
        let wanted: Vec<&str> = wanted.iter().map(String::as_str).collect();
        plain(&self.tables[which].as_ref().map(|table| table.preview(left_out, &wanted)))
    }

    pub fn categories(&self, FieldQuestion(question, design): &FieldQuestion) -> Answer<Vec<String>> {
        let [Some(table), plots] = &self.tables else { return Ok(Vec::new()) };
        Survey::categories(table, plots.as_ref(), question, design).map_err(thrown)
    }

    fn survey(&self, FieldQuestion(question, design): &FieldQuestion) -> Answer<Survey> {
        let [Some(table), plots] = &self.tables else {
            return Err(thrown(Error::new("The table was lost. Choose it again.")));
        };
        Survey::new(table, plots.as_ref(), question, design).map_err(thrown)
    }

    /// The bytes of a fit, for `fitNumbers` and `fitPicture`.
    pub fn fit(&mut self, question: &FieldQuestion) -> Answer<Vec<u8>> {
        let mut fit = self.survey(question)?.fit().map_err(thrown)?;
        self.left_out = std::mem::take(&mut fit.left_out);
        fit.stepwise.iter_mut().for_each(|steps| steps.left_out.clear());
        Ok(postcard::to_allocvec(&fit).unwrap_or_default())
    }

    pub fn script(&self, question: &FieldQuestion) -> Answer<String> {
        Ok(self.survey(question)?.r_script())
    }
}

#[wasm_bindgen(js_name = sheetsOf)]
pub fn sheets_of(bytes: &[u8]) -> Vec<String> {
    Table::sheets(bytes)
}

fn unpack(bytes: &[u8]) -> Answer<Fit> {
    postcard::from_bytes(bytes).map_err(|_| thrown(Error::new("A worker's answer was damaged.")))
}

#[wasm_bindgen(js_name = fitNumbers)]
pub fn fit_numbers(bytes: &[u8]) -> Answer<JsValue> {
    Ok(plain(&unpack(bytes)?))
}

#[wasm_bindgen(js_name = fitPicture)]
pub fn fit_picture(bytes: &[u8], style: &Style) -> Answer<Picture> {
    Ok(Picture(windthrow_plot::draw_fit(&unpack(bytes)?, &style.0)))
}

#[wasm_bindgen(js_name = exampleTable)]
pub fn example_table() -> Answer<String> {
    field::example().map_err(thrown)
}
