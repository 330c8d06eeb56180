//! A lesson's text, to and from its id in a link.

use crate::{Answer, thrown};
use wasm_bindgen::prelude::*;
use windthrow_core::library;

#[wasm_bindgen(js_name = lessonId)]
pub fn lesson_id(text: &str) -> Answer<String> {
    library::lesson_id(text).map_err(thrown)
}

#[wasm_bindgen(js_name = lessonText)]
pub fn lesson_text(id: &str) -> Answer<String> {
    library::lesson_text(id).map_err(thrown)
}
