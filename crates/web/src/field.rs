//! A user's table. It is read and fitted in a worker, and drawn by the page.

use crate::picture::{Picture, Style};
use crate::{Answer, plain, thrown};
use wasm_bindgen::prelude::*;
use windthrow_core::field::{self, Fit, Question, Table};

#[wasm_bindgen]
pub struct FieldTable(Table);

#[wasm_bindgen]
impl FieldTable {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8]) -> Answer<Self> {
        Table::read(bytes).map(Self).map_err(thrown)
    }

    pub fn outline(&self) -> JsValue {
        plain(&self.0)
    }

    /// The bytes of a fit, for `fitNumbers` and `fitPicture`.
    pub fn fit(&self, x: String, y: String, stepwise: Vec<String>) -> Answer<Vec<u8>> {
        let fit = field::fit(&self.0, &Question { x, y, stepwise }).map_err(thrown)?;
        Ok(postcard::to_allocvec(&fit).unwrap_or_default())
    }
}

fn unpack(bytes: &[u8]) -> Answer<Fit> {
    postcard::from_bytes(bytes).map_err(|_| thrown(windthrow_core::Error::new("A worker's answer was damaged.")))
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
