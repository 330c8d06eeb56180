//! Counts of work, so that a slowdown shows without a clock.

use super::*;

/// The parameters of each cell, where each key takes each of its values in turn.
fn grid(scenario: &Scenario, axes: &[(&str, Vec<f64>)]) -> Vec<Vec<f64>> {
    let mut cells = vec![scenario.parameters.clone()];
    for (key, values) in axes {
        let position = scenario.model.parameters.iter().position(|parameter| parameter.key == *key).unwrap();
        let with = |cell: &Vec<f64>, value: f64| [&cell[..position], &[value], &cell[position + 1..]].concat();
        cells = cells.iter().flat_map(|cell| values.iter().map(move |&value| with(cell, value))).collect();
    }
    cells
}

fn steps(from: f64, by: f64, count: u32) -> Vec<f64> {
    (0..count).map(|k| from + by * f64::from(k)).collect()
}

/// The share of a map's cells that need a trajectory, and the mean effort of those, in first rounds.
fn followed(link: &str, axes: &[(&str, Vec<f64>)]) -> [f64; 2] {
    let scenario = Scenario::read(link).unwrap();
    let mut evidence = scenario.model.abilities().solvable.unwrap().evidence();
    let (cells, options) = (grid(&scenario, axes), options(&scenario, Budget::MAP));
    let (mut outputs, mut efforts) = (vec![0.0; scenario.model.outputs.len() - 1], Vec::new());
    for p in cells.iter().map(|cell| scenario.model.with(cell)) {
        decide(&mut *evidence, p, options, &mut outputs, None);
        efforts.extend(Some(evidence.effort()).filter(|effort| *effort > 0.0));
    }
    [efforts.len() as f64 / cells.len() as f64, efforts.iter().sum::<f64>() / efforts.len().max(1) as f64]
}

#[test]
fn few_of_shurins_cases_need_a_trajectory_though_many_lie_on_a_threshold() {
    let [share, _] =
        followed("model=shurin-keystone", &["c1", "c2", "cp", "ep"].map(|key| (key, steps(0.02, 0.01, 6))));
    assert!(share < 0.005, "{share}");
}

#[test]
fn pulsed_competitors_need_no_trajectory_or_a_short_one() {
    let axes = [("pulse_interval", steps(1.0, 3.0, 5)), ("pulse_N1", steps(0.1, 0.2, 5))];
    assert_eq!(followed("model=wootton-1", &axes)[0], 0.0);
    // Where each excludes the other, only a trajectory can tell which one does.
    let [share, effort] = followed("model=wootton-1&m=0&a12=1.5&a21=1.5", &axes);
    assert!(share > 0.5 && effort < 20.0, "{share}, {effort}");
}

#[test]
fn nearly_all_of_a_lotterys_map_is_decided_many_cells_at_once() {
    let scenario = Scenario::read("model=lottery").unwrap();
    let cells = grid(&scenario, &[("sigma", steps(0.1, 0.15, 10)), ("advantage", steps(-0.45, 0.1, 10))]);
    let values: Vec<Values> = cells.iter().map(|cell| scenario.model.with(cell)).collect();
    let (mut evidence, options) =
        (scenario.model.abilities().solvable.unwrap().evidence(), options(&scenario, Budget::MAP));
    evidence.prefetch(&values, options);
    let needs_no_trajectory = |p: &&Values| {
        decide(&mut *evidence, **p, options, &mut vec![0.0; scenario.model.outputs.len() - 1], None);
        evidence.effort() == 0.0
    };
    let decided = values.iter().filter(needs_no_trajectory).count();
    assert!(decided >= 97, "{decided}");
}
