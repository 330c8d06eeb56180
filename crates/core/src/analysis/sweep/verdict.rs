//! A sweep in plain sentences.

use super::{Sweep, shaped};
use crate::base::words::{grouped, rounded};
use crate::scenario::Scenario;

pub(super) fn verdict(scenario: &Scenario, sweep: &Sweep) -> String {
    let layer = &sweep.first;
    let together: usize =
        layer.outcomes.iter().filter(|outcome| outcome.coexistence).map(|outcome| outcome.count).sum();
    let label = |key: &str| {
        scenario
            .model
            .parameters
            .iter()
            .find(|p| p.key == key)
            .map_or(String::new(), |p| crate::base::words::uncapitalised(&p.label))
    };
    let Some(shape) = layer.shape else {
        let all = grouped(layer.cells.len() as f64);
        let overall = match layer.species.iter().filter(|species| species.competitor).count() {
            2 | 3 => format!("The competitors coexist in {} of these {all} cases.", grouped(together as f64)),
            _ => format!(
                "Among these {all} cases, {} species persist at most.",
                layer.outcomes.iter().map(|outcome| outcome.survivors.len()).max().unwrap_or(0)
            ),
        };
        let along = sweep
            .transects
            .iter()
            .zip('A'..)
            .map(|(line, name)| format!(" Along transect {name}, richness is {}.", line.shape.meaning()));
        return overall + &along.collect::<String>();
    };
    let output =
        scenario.outputs().into_iter().find(|output| output.key == shaped(scenario) && output.key != "richness");
    let what = output.map_or("the number of species".into(), |output| format!("“{}”", output.label));
    let mut text = format!("Plotted against {}, {what} is {}.", label(&sweep.axes[0].name), shape.meaning());
    let windows = sweep.windows();
    if let 1..=3 = windows.len() {
        let spans: Vec<String> =
            windows.iter().map(|[from, to]| format!("from {} to {}", rounded(*from), rounded(*to))).collect();
        text += &format!(" The competitors coexist {}.", crate::base::words::listed(&spans));
    }
    text
}
