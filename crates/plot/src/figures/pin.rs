//! How a pinned scenario is named and marked on another's figure.

use crate::chart::Frame;
use crate::sheet::{Drawing, Pen, Swatch};
use windthrow_core::Scenario;

/// The marker of the pinned values of a sweep's axes: a triangle that points down at them.
const MARKER: usize = 4;

/// "Pinned", and what sets it apart.
pub(crate) fn name(scenario: &Scenario) -> String {
    match scenario.pin_difference() {
        same if same.is_empty() => "Pinned: the same values".into(),
        difference => format!("Pinned: {difference}"),
    }
}

/// The legend's entry for the pinned curves.
pub(super) fn entry(sheet: &Drawing, scenario: &Scenario) -> (Swatch, String) {
    (Swatch::Curve(Pen::ghost(sheet.theme.muted())), name(scenario))
}

/// Marks where the pinned scenario lies on a sweep's axes, if that is not where the present one does.
pub(super) fn point(sheet: &mut Drawing, frame: &Frame, scenario: &Scenario) -> Option<(Swatch, String)> {
    let place = |one: &Scenario| {
        let mut values = scenario.axes().iter().map(|axis| one.value(&axis.name));
        Some([values.next()??, values.next().unwrap_or(Some(frame.y.from))?])
    };
    let pinned = place(scenario.pin()?).filter(|&at| frame.holds(at) && Some(at) != place(scenario))?;
    let ([x, y], ink) = (frame.at(pinned), sheet.theme.ink());
    sheet.marker([x, y - 7.0], MARKER, 6.5, sheet.theme.paper());
    sheet.marker([x, y - 7.0], MARKER, 5.0, ink);
    Some((Swatch::Marker(ink, MARKER), "The pinned point".into()))
}
