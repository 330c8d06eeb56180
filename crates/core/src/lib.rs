//! Models of disturbance and coexistence, and the analyses of them. No DOM, no pixels, no threads.
//!
//! A link is a [`Scenario`]. A [`Job`] splits it into tasks, any number of [`Worker`]s do them, and the job puts
//! their pieces together as a [`Report`], which is the same however the work was shared.
//!
//! ```
//! let report = windthrow_core::Scenario::read("model=miller&F=0.5&I=0.61")?.compute();
//! assert!(report.verdict.starts_with("Both species persist"));
//! # Ok::<(), windthrow_core::Error>(())
//! ```

// The layers, from the lowest. Each imports only from those before it; `tests/layers.rs` holds them to that.
mod base;

mod numerics;

mod statistics;

mod language;

mod import;

mod model;

mod families;

mod scenario;

mod analysis;

mod work;

pub mod library;

pub mod field;

pub use analysis::{Body, Piece, Report};
pub use base::{Error, Named, Place, Result, limits, words};
pub use families::{Heading, built_in, headings, models};
#[doc(hidden)]
pub use import::{Fate, Problem, Source, Translation, looks_foreign};
pub use language::{Origin, Parameter, Preset, Quantity, Species};
pub use model::{Halt, Kind, Language, Model, PAPERS, Paper, PatchState, Snapshot, Tenure, cell};
pub use numerics::{contour, order};
#[doc(hidden)]
pub use scenario::translate;
pub use scenario::{Axis, Scenario, View};
pub use work::{Job, Live, Task, Worker, shard};

/// The results of the views.
pub mod views {
    pub use crate::analysis::{
        Body, Report, invasions, mechanisms, outcome, phase, run, shape, signatures, survey, sweep,
    };
    pub use crate::base::Named;
    pub use crate::model::diagram;
}
