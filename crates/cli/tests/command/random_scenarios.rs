//! Seeded scenarios across every declared range, and seeded damage to links and model files.
//! Set ROUNDS to try more than the quick default.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::panic::{AssertUnwindSafe, catch_unwind};
use windthrow_core::{Body, Kind, Model, Parameter, Scenario, library, models};
use windthrow_plot::{Look, Table, Theme};

fn rounds() -> u64 {
    std::env::var("ROUNDS").map_or(12, |text| text.parse().unwrap())
}

/// The built-in models, and typed ones of each kind.
fn all_models() -> Vec<std::sync::Arc<Model>> {
    let examples = ["lottery", "miller", "ricker", "forest", "tolerance", "gaps"];
    let examples = examples.map(|name| crate::read(&format!("tests/reference/examples/{name}.model")));
    let texts = examples.iter().map(String::as_str).chain(library::TEMPLATES.iter().map(|(_, text)| *text));
    models().unwrap().into_iter().chain(texts.map(|text| Model::from_text(text).unwrap())).collect()
}

/// An end of the valid range, a point on the slider, or the default.
fn value(parameter: &Parameter, generator: &mut Generator) -> String {
    let value = match generator.random_range(0..12) {
        0 | 1 => parameter.valid[0],
        2 => parameter.valid[1],
        3..8 if parameter.group != "Pulses" || generator.random_bool(0.3) => {
            generator.random_range(parameter.slider[0]..=parameter.slider[1])
        }
        _ => parameter.default,
    };
    // The largest lattices have tests of their own.
    let value = match parameter.key.as_str() {
        "side" => value.min(24.0),
        "n" => value.min(8.0),
        _ => value,
    };
    parameter.text(if parameter.whole { value.round() } else { value })
}

fn scenario(model: &Model, generator: &mut Generator) -> Scenario {
    let keys = format!("show=outcome&until=30&replicates=2&seed={}", generator.random::<u64>());
    let mut scenario = match &model.text {
        Some(text) if model.id == "custom" => Scenario::read_with_model(&keys, text),
        _ => Scenario::read(&format!("model={}&{keys}", model.id)),
    }
    .unwrap();
    let axes: Vec<String> = (0..generator.random_range(1..=2))
        .map(|_| {
            let parameter = model.parameters.choose(generator).unwrap();
            format!(
                "{}:{}:{}:{}",
                parameter.key,
                value(parameter, generator),
                value(parameter, generator),
                generator.random_range(1..4)
            )
        })
        .collect();
    scenario = scenario
        .with(&[("sweep", axes.join(","))])
        .or(scenario.with(&[("sweep", format!("{0}:{1}:{1}:2", model.parameters[0].key, model.parameters[0].default))]))
        .unwrap();
    for parameter in &model.parameters {
        // Initial shares that sum past 1 are refused, and the last good scenario stands.
        scenario = scenario.with(&[(&parameter.key, value(parameter, generator))]).unwrap_or(scenario);
    }
    let show = scenario
        .outputs()
        .choose(generator)
        .filter(|_| generator.random())
        .map_or("outcome".into(), |output| output.key.clone());
    scenario.with(&[("show", show)]).unwrap()
}

fn examine(scenario: &Scenario) {
    // Shown if the test fails, and with --nocapture if it hangs.
    println!("{}", scenario.link());
    assert_eq!(Scenario::read(&scenario.link()).unwrap().link(), scenario.link());
    let report = scenario.compute();
    assert!(!report.verdict.is_empty() && !report.verdict.contains("NaN"));
    let built_in = scenario.model().id != "custom";
    let abundances: Vec<f64> = match &report.body {
        Body::Run(run) if built_in && run.halted.is_none() => {
            scenario.species().iter().flat_map(|one| run.course.series.get(&one.variable).unwrap().clone()).collect()
        }
        // Growth without limit is unresolved, and has no finite state.
        Body::Outcome(outcome) if built_in && outcome.kind != Kind::Unresolved => {
            scenario.species().iter().map(|one| *outcome.state.get(&one.variable).unwrap()).collect()
        }
        _ => Vec::new(),
    };
    assert!(abundances.iter().all(|abundance| (0.0..f64::INFINITY).contains(abundance)), "{abundances:?}");
    let look = Look::new(330.0, Theme::Light);
    for figure in windthrow_plot::figures(&report) {
        assert!(
            windthrow_plot::draw(&report, Some(figure.id), &look, true).unwrap().is_sound(),
            "the figure {}",
            figure.id
        );
    }
    if let Body::Run(run) = &report.body {
        assert!(windthrow_plot::draw_scene(scenario, &run.course, usize::MAX, &look).is_sound(), "the scene");
    }
    assert!(!Table::of(&report, 100).csv("").contains("NaN"));
}

/// The links, in every view, at which something goes wrong.
fn faults_of(scenario: &Scenario) -> Vec<String> {
    let views = scenario.views().into_iter().filter_map(|view| match scenario.with(&[("view", view.name())]) {
        // A small lattice has no room for the default quadrats, and a large sweep has too many sites.
        Err(_) if view.name() == "survey" => None,
        turned => Some(turned.unwrap()),
    });
    views
        .filter(|scenario| catch_unwind(AssertUnwindSafe(|| examine(scenario))).is_err())
        .map(|scenario| scenario.link())
        .collect()
}

#[test]
fn no_scenario_in_the_declared_ranges_breaks_any_view() {
    let all = all_models();
    let scenarios = (0..rounds()).flat_map(|round| {
        all.iter().zip(0..).map(move |(model, k)| scenario(model, &mut Generator::seed_from_u64(100 * round + k)))
    });
    let faults: Vec<String> = scenarios.par_bridge().flat_map_iter(|scenario| faults_of(&scenario)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn damaged(text: &str, generator: &mut Generator) -> String {
    let pieces = [
        "",
        "(",
        ")",
        "^",
        "-",
        "/0",
        "1e308",
        "\"",
        "\n",
        "=",
        "&",
        ":",
        ",",
        "%",
        "#",
        "é",
        "²",
        "..",
        "*sqrt(",
        "t",
        "0",
        "^-",
        "+N1*N1",
        "[",
        "]",
        "[i]",
        "~",
        "->",
        " for i in 1..3",
        "*near(",
        "*age",
        "next ",
        ";",
        ".",
    ];
    let mut letters: Vec<char> = text.chars().collect();
    for _ in 0..generator.random_range(1..3) {
        let at = generator.random_range(0..letters.len());
        letters.splice(
            at..letters.len().min(at + generator.random_range(0..3)),
            pieces.choose(generator).unwrap().chars(),
        );
    }
    letters.into_iter().collect()
}

#[test]
fn damaged_links_and_model_files_are_refused_or_run() {
    let (all, mut generator, mut faults, mut accepted) = (all_models(), Generator::seed_from_u64(1), Vec::new(), 0);
    for model in all.iter().cycle().take(40 * rounds() as usize) {
        if let Ok(read) = Scenario::read(&damaged(&scenario(model, &mut generator).link(), &mut generator)) {
            assert_eq!(Scenario::read(&read.link()).unwrap().link(), read.link());
        }
        let Some(text) = model.text.as_ref().map(|text| damaged(text, &mut generator)) else { continue };
        if let Ok(read) = Scenario::read_with_model("until=20&replicates=2", &text) {
            // Large communities and lattices have tests of their own.
            let smaller =
                [("species", "5"), ("n", "5")].into_iter().chain(read.has_lattice().then_some(("side", "16")));
            let read = smaller.fold(read.clone(), |read, change| read.with(&[change]).unwrap_or(read));
            let axis = &read.axes()[0];
            faults.extend(faults_of(
                &read.with(&[("sweep", format!("{}:{}:{}:3", axis.name, axis.from, axis.to))]).unwrap(),
            ));
            accepted += 1;
        }
    }
    assert!(faults.is_empty() && accepted > 30, "{accepted} accepted\n{}", faults.join("\n"));
}
