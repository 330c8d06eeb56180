//! Turns results into figures and tables.
//!
//! A figure is first laid out as a [`Drawing`], a list of plain marks, which any plotters back end can then paint.

mod chart;
mod figures;
pub mod lattice;
mod paint;
mod palette;
mod scale;
mod sheet;
mod space;
mod table;
mod views;

pub use chart::Frame;
pub use figures::{Look, draw_course, draw_course_beside, draw_fit, draw_scene, draw_thumbnail, has_circles};
#[doc(hidden)]
pub use figures::{draw_gap, draw_scene_with};
#[doc(hidden)]
pub use paint::Print;
pub use palette::Theme;
pub use scale::Scale;
pub use sheet::Drawing;
pub use table::{Cell, Table};
pub use views::{Figure, draw, draw_all, draw_all_beside, draw_beside, figures};
