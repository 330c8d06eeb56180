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

mod annual;
mod base;
mod chain;
mod episodic;
mod equations;
mod family;
pub mod field;
mod job;
mod lattice;
pub mod library;
mod link;
mod live;
mod maths;
mod model;
mod numerics;
mod scenario;
pub mod shard;
pub mod views;
mod worker;

pub use base::{Error, Named, Place, Result, limits, words};
pub use equations::script::Language;
pub use family::{Halt, Kind, cell};
pub use job::{Job, Task};
pub use link::axis::Axis;
pub use live::{Live, Snapshot};
pub use model::{Model, Origin, PAPERS, Paper, Parameter, Preset, Quantity, Species, built_in, models};
pub use numerics::{contour, order};
pub use scenario::{Scenario, View};
pub use views::{Body, Report};
pub use worker::{Piece, Worker};
