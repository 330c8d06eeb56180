//! How far one long case has got. It is decided in a single call, so it reports from within to its thread's listener.

use std::cell::{Cell, RefCell};

type Listener = Box<dyn Fn(f64)>;

/// The case that is under way, in the units of its task.
#[derive(Clone, Copy)]
struct Case {
    before: f64,
    size: f64,
    share_done: f64,
}

thread_local! {
    static CASE: Cell<Case> = const { Cell::new(Case { before: 0.0, size: 0.0, share_done: 0.0 }) };
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

pub(crate) fn listen(listener: Listener) {
    LISTENER.set(Some(listener));
}

/// A case begins after so many units, and counts for `size` more.
pub(crate) fn begin(before: f64, size: f64) {
    CASE.set(Case { before, size, share_done: 0.0 });
}

/// Notes the share of the case that is done. It never goes back, though a case may repeat a stage.
pub(crate) fn reach(share: f64) {
    let case = CASE.get();
    CASE.set(Case { share_done: case.share_done.max(share), ..case });
}

/// Tells the listener. Work that takes time calls this even if the share is the same, to show that it goes on.
pub(crate) fn tell() {
    let Case { before, size, share_done } = CASE.get();
    LISTENER.with_borrow(|listener| listener.iter().for_each(|listener| listener(before + size * share_done)));
}
