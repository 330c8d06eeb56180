//! A lesson's text, its plan, and its id in a link.

use crate::job::Evidence;
use crate::{Answer, plain, thrown};
use wasm_bindgen::prelude::*;
use windthrow_core::library;
use windthrow_core::library::plan::{Address, Plan};

#[wasm_bindgen(js_name = lessonId)]
pub fn lesson_id(text: &str) -> Answer<String> {
    library::lesson_id(text).map_err(thrown)
}

#[wasm_bindgen(js_name = lessonText)]
pub fn lesson_text(id: &str) -> Answer<String> {
    library::lesson_text(id).map_err(thrown)
}

/// What a link says of its lesson, or null if it names none.
#[wasm_bindgen(js_name = lessonAddress)]
pub fn lesson_address(link: &str) -> Answer<JsValue> {
    Ok(plain(&Address::read(link).map_err(thrown)?))
}

#[wasm_bindgen]
pub struct LessonPlan(Plan);

#[wasm_bindgen]
impl LessonPlan {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Answer<Self> {
        Plan::read(text).map(Self).map_err(thrown)
    }

    #[wasm_bindgen(js_name = forStudent)]
    pub fn for_student(&self, student: Option<String>) -> Answer<JsValue> {
        Ok(plain(&self.0.for_student(student.as_deref()).map_err(thrown)?))
    }

    #[wasm_bindgen(js_name = linksToReview)]
    pub fn links_to_review(&self, position: usize) -> Answer<Vec<String>> {
        self.0.links_to_review(position).map_err(thrown)
    }

    pub fn review(&self, position: usize, evidence: &Evidence) -> JsValue {
        plain(&self.0.review(position, &evidence.0.iter().collect::<Vec<_>>()))
    }
}
