//! What the page's JavaScript calls. It only converts values: the ecology is in `core`, and the drawing in `plot`.

mod field;
mod job;
mod lesson;
mod live;
mod picture;
mod scenario;

use serde::Serialize;
use wasm_bindgen::prelude::*;

/// An error crosses as a plain object with the fields of [`windthrow_core::Error`].
type Answer<T> = Result<T, JsValue>;

/// A value as plain objects and arrays.
fn plain(value: &(impl Serialize + ?Sized)) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).unwrap_or(JsValue::NULL)
}

fn thrown(error: windthrow_core::Error) -> JsValue {
    plain(&error)
}

fn read(link: &str) -> Answer<windthrow_core::Scenario> {
    windthrow_core::Scenario::read(link).map_err(thrown)
}
