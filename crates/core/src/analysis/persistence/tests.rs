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
    let Solver::Dynamics(mut dynamics) = scenario.model.abilities().solvable.unwrap().solver() else { panic!() };
    let (cells, inquiry) = (grid(&scenario, axes), inquiry(&scenario, Care::Map));
    let (mut outputs, mut efforts) = (vec![0.0; scenario.model.outputs.len() - 1], Vec::new());
    for p in cells.iter().map(|cell| scenario.model.with(cell)) {
        if dynamics.reset(p, inquiry, &mut outputs).is_none() {
            follow(&mut *dynamics, p, inquiry, &mut outputs, None);
            efforts.push(dynamics.effort());
        }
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
    let [share, effort] = followed("model=wootton-1&a12=0.9&a21=1.5", &axes);
    assert!(share == 1.0 && effort < 20.0, "{share}, {effort}");
}

#[test]
fn nearly_all_of_a_lotterys_map_is_decided_many_cells_at_once() {
    let scenario = Scenario::read("model=lottery").unwrap();
    let cells = grid(&scenario, &[("sigma", steps(0.1, 0.15, 10)), ("advantage", steps(-0.45, 0.1, 10))]);
    let values: Vec<Values> = cells.iter().map(|cell| scenario.model.with(cell)).collect();
    let mut duels = scenario.model.abilities().solvable.unwrap().duels().unwrap();
    let decided = duels::decide(&mut *duels, &values, inquiry(&scenario, Care::Map)).iter().flatten().count();
    assert!(decided >= 97, "{decided}");
}

/// The share of a map's other starts that are seen to return side by side, and the cells that have several ends. Every
/// cell must be just what it is by itself.
fn in_convoy(scenario: &Scenario, axes: &[(&str, Vec<f64>)]) -> (f64, usize) {
    let (solvable, inquiry) = (scenario.model.abilities().solvable.unwrap(), inquiry(scenario, Care::Map));
    let (mut backlog, mut solver) = (backlog::Backlog::new(solvable.convoy().unwrap(), inquiry), solvable.solver());
    let (mut fates, mut alone) = (Vec::new(), Vec::new());
    for (ticket, cell) in grid(scenario, axes).iter().enumerate() {
        let [mut ours, mut plain] = [(); 2].map(|()| vec![0.0; scenario.model.outputs.len() - 1]);
        fates.push(backlog.decide(scenario.model.with(cell), &mut ours, ticket));
        alone.push(decide(&mut solver, scenario.model.with(cell), inquiry, &mut plain, None));
        assert_eq!(format!("{ours:?}"), format!("{plain:?}"));
    }
    let starts = backlog.starts() as f64;
    backlog.travel();
    let returned = 1.0 - backlog.starts() as f64 / starts;
    while !backlog.is_empty() {
        backlog.settle().into_iter().for_each(|(ticket, fate)| fates[ticket] = fate);
    }
    assert_eq!(fates, alone, "{:?}", scenario.model.text);
    (returned, fates.iter().filter(|fate| fate.kind == Kind::Bistable).count())
}

fn typed(text: &str) -> Scenario {
    Scenario::read_with_model("", text).unwrap()
}

#[test]
fn most_other_starts_are_seen_to_return_side_by_side() {
    let models = [
        "dN/dt = N*(1 - N/(2*a) - P/(1 + N))\ndP/dt = P*(0.5*N/(1 + N) - 0.1*b)",
        "dR/dt = 10*a - R - 50*N*R/(0.01*b + R)\ndN/dt = N*(2*R/(0.01*b + R) - 1)\nR(0) = 1",
        "dN/dt = N*(a - N - if(mod(t, 5) < 0.5, 4*b, 0))",
        "dN/dt = N*(1 - N^2 - 0.3*a*M)\ndM/dt = M*(1 - M - 0.1*b*N)\npulse_interval = 3\npulse_N = 0.5",
        "dR/dt = -R*(0.1 + N)\ndN/dt = N*(a*R - 0.2*b - N)\npulse_interval = 2\npulse_add_R = 1",
        "next N = N*exp(0.6*a*(1 - N - 0.3*M))\nnext M = M*exp(1 - M - 0.4*b*N)",
        "next N = N*(0.5 + 2*a*(1 - every(3))/(1 + N + M))\nnext M = M*(0.8 + 0.3*b/(1 + M + 0.2*N))",
    ];
    for text in models {
        let axes = [("a", steps(0.53, 0.8, 5)), ("b", steps(0.47, 0.8, 5))];
        let (returned, _) = in_convoy(&typed(&format!("{text}\na = 1\nb = 1")), &axes);
        assert!(returned > 0.85, "{returned} in {text}");
    }
}

#[test]
fn no_start_that_leads_elsewhere_is_taken_to_return() {
    let models = [
        "dN/dt = N*(1 - N - (1 + a)*M)\ndM/dt = M*(1 - M - (1 + b)*N)\npulse_interval = 3\npulse_N = 0.1",
        "next N = N*3/(1 + N + (1 + a)*M)\nnext M = M*3/(1 + M + (1 + b)*N)",
        // M holds on at a density that N cannot feel, but only if it starts above a lower one.
        "dN/dt = N*(a + 0.1*sin(t) - N - M)\ndM/dt = M*(b*M/(1e-6 + M) - 0.1 - 2e4*M)\nM(0) = 3e-8",
        "next N = N*(1 + a)/(1 + N + M)\nnext M = M*exp(0.3*(b*M/(1e-6 + M) - 0.1))/(1 + 2e4*M)\nM(0) = 3e-8",
    ];
    for text in models {
        let axes = [("a", steps(0.53, 0.4, 4)), ("b", steps(0.77, 0.4, 4))];
        let (returned, bistable) = in_convoy(&typed(&format!("{text}\na = 1\nb = 1")), &axes);
        assert!(returned > 0.1 && bistable >= 8, "{returned}, {bistable} in {text}");
    }
}

#[test]
fn rates_that_are_foreseen_side_by_side_change_no_cell() {
    let scenario = typed(
        "E ~ lognormal(0, 0.7)\nF ~ lognormal(0, 0.7)\nG ~ lognormal(0, 0.7)\nC = 0.1 + a*E*X + b*F*Y + G*Z
        next X = X*(0.6 + a*E/C)\nnext Y = Y*(0.6 + b*F/C)\nnext Z = Z*(0.6 + G/C)\na = 1\nb = 1",
    );
    let cells = grid(&scenario, &[("a", steps(0.5, 0.25, 4)), ("b", steps(0.5, 0.25, 4))]);
    let values: Vec<Values> = cells.iter().map(|cell| scenario.model.with(cell)).collect();
    let (solvable, inquiry) = (scenario.model.abilities().solvable.unwrap(), inquiry(&scenario, Care::Map));
    let mut together = solvable.solver();
    let Solver::Dynamics(dynamics) = &mut together else { panic!() };
    dynamics.foresee(&values, inquiry);
    let mut richness = std::collections::BTreeSet::new();
    for p in values {
        let [mut ours, mut plain] = [[0.0; 3]; 2];
        let fate = decide(&mut together, p, inquiry, &mut ours, None);
        assert_eq!((fate, ours), (decide(&mut solvable.solver(), p, inquiry, &mut plain, None), plain));
        richness.insert(fate.survivors.len());
    }
    assert_eq!(richness.len(), 3);
}
