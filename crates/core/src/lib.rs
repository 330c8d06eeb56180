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

mod base;
mod families;
pub mod field;
mod job;
mod language;
pub mod library;
mod link;
mod live;
mod model;
mod numerics;
mod scenario;
pub mod shard;
pub mod views;
mod worker;

pub use base::{Error, Named, Place, Result, limits, words};
pub use families::{built_in, models};
pub use job::{Job, Task};
pub use language::{Origin, Parameter, Preset, Quantity, Species};
pub use link::axis::Axis;
pub use live::Live;
pub use model::{Halt, Kind, Language, Model, PAPERS, Paper, Snapshot, cell};
pub use numerics::{contour, order};
pub use scenario::{Scenario, View};
pub use views::{Body, Report};
pub use worker::{Piece, Worker};
