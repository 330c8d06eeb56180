//! A laid-out figure, to paint on a canvas or to export.

use crate::{Answer, plain, thrown};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;
use windthrow_plot::{Drawing, Look, Print, Theme};

pub fn theme(dark: bool) -> Theme {
    if dark { Theme::Dark } else { Theme::Light }
}

#[wasm_bindgen]
pub struct Style(pub(crate) Look);

#[wasm_bindgen]
impl Style {
    #[wasm_bindgen(constructor)]
    pub fn new(width: f64, height: Option<f64>, dark: bool, turn: f64, tilt: f64) -> Self {
        let mut look = Look::new(width, theme(dark));
        (look.height, look.turn) = (height, [turn, tilt]);
        Self(look)
    }

    /// For paper, in millimetres and points. `height` is that of the plotting area.
    pub fn print(width: f64, height: Option<f64>, type_size: f64, turn: f64, tilt: f64) -> Answer<Self> {
        let print = Print { width, type_size };
        Ok(Self::new(
            print.layout_width().map_err(thrown)?,
            height.map(|height| print.pixels(height)),
            false,
            turn,
            tilt,
        ))
    }
}

#[wasm_bindgen]
pub struct Picture(pub(crate) Drawing);

#[wasm_bindgen]
impl Picture {
    /// Its width, height, frame and description.
    pub fn layout(&self) -> JsValue {
        plain(&(self.0.width, self.0.height, self.0.frame, &self.0.description))
    }

    /// Says whether the canvas could be drawn on.
    pub fn paint(&self, canvas: HtmlCanvasElement, scale: f64) -> bool {
        CanvasBackend::with_canvas_object(canvas).is_some_and(|mut backend| self.0.paint(&mut backend, scale).is_ok())
    }

    #[wasm_bindgen(js_name = setPrint)]
    pub fn set_print(&mut self, width: f64, type_size: f64) {
        self.0.set_print(Print { width, type_size });
    }

    pub fn svg(&self, link: &str) -> String {
        self.0.svg(link)
    }

    /// Its own table, if it has one beside the result's.
    pub fn table(&self) -> JsValue {
        plain(&Some(&self.0.table).filter(|table| !table.columns.is_empty()))
    }

    pub fn csv(&self, link: &str) -> Option<String> {
        Some(&self.0.table).filter(|table| !table.columns.is_empty()).map(|table| table.csv(link))
    }
}
