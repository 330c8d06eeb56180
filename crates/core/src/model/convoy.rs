//! The other starts of many cells of a sweep, followed side by side.

use super::{Attractor, Dynamics, State};

/// Another start of the community in one place of a [`Convoy`], and the end that its own start led to.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'a> {
    pub place: usize,
    pub start: &'a State,
    pub end: &'a Attractor,
}

/// Several copies of a community, each at its own parameter values.
pub(crate) trait Convoy {
    /// Places are numbered from 0, and each is made when it is first asked for.
    fn dynamics(&mut self, place: usize) -> &mut dyn Dynamics;

    /// Whether each start was seen to lead to its end. No answer depends on another probe. False shows nothing: that start
    /// must be followed by itself.
    fn returns(&mut self, probes: &[Probe]) -> Vec<bool>;
}
