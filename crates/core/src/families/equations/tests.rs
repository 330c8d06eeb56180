use super::integrator::Integrator;
use super::scales::levels_of;
use super::*;
use crate::analysis::Body;
use crate::families::models;
use crate::language::Parameter;
use crate::model::{Kind, Model, State};
use crate::scenario::Scenario;

fn equation_models() -> impl Iterator<Item = Arc<crate::model::Model>> {
    let is_of_rates = |model: &Arc<Model>| model.text.as_ref().is_some_and(|text| !file_of(text).rates.is_empty());
    models().unwrap().into_iter().filter(is_of_rates)
}

fn compiled(model: &Model) -> Equations {
    Equations::compile(&mut file_of(model.text.as_ref().unwrap())).unwrap()
}

/// With any rules written as equations.
fn file_of(text: &str) -> File {
    let mut file = File::parse(text).unwrap();
    if !file.rules.is_empty() {
        crate::families::patches::well_mixed(&mut file).unwrap();
    }
    file
}

/// Every default, scaled by up to about three either way.
fn jittered(model: &crate::model::Model, stream: &mut Stream) -> Scenario {
    let value = |p: &Parameter| {
        let scaled = if p.whole || p.key.starts_with("pulse_") {
            0.0
        } else if p.default == 0.0 {
            stream.uniform()
        } else {
            p.default * (2.2 * stream.uniform() - 1.1).exp()
        };
        let most = if p.group == "Start" && model.id.starts_with("shurin") { 0.2 } else { p.valid[1] };
        format!("&{}={}", p.key, p.text(scaled.min(most)))
    };
    Scenario::read(&format!("model={}{}", model.id, model.parameters.iter().map(value).collect::<String>())).unwrap()
}

#[test]
fn the_tape_and_its_jacobian_match_the_written_equations() {
    let every_function = "dx/dt = exp(-x*y) + log(x) - log10(y)*log2(x + y) + sqrt(x)/abs(y - 3) + x^y + k
        dy/dt = y*(sin(x)*cos(y) - tan(x/3) + atan(y)*tanh(x)) + min(x, y)*max(x, y^2)*y - y^2.5/(1 + y)
        k = x/(1 + x) + if(x > y or not y <= 0.7, x*y, y^2) + mod(3*x, y) + floor(4*x)*y + (x < 0.8 and y >= 0.5)";
    let mut stream = Stream::new(1, 0);
    for model in equation_models().chain([crate::model::Model::from_text(every_function).unwrap()]) {
        let (file, system) = (file_of(model.text.as_ref().unwrap()), &compiled(&model).system);
        let parameters: Vec<f64> = model.parameters.iter().map(|_| 0.2 + stream.uniform()).collect();
        let x: Vec<f64> = (0..system.n).map(|_| 0.2 + stream.uniform()).collect();
        fn lookup(name: &str, file: &File, p: Values, x: &[f64]) -> f64 {
            let variable = file.rates.iter().position(|rate| rate.name == name).map(|i| x[i]);
            let defined = || {
                file.definitions.iter().find(|d| d.name == name).unwrap().right.value(&|name| lookup(name, file, p, x))
            };
            variable.or(p.find(name)).unwrap_or_else(defined)
        }
        let plain =
            |i: usize, x: &[f64]| file.rates[i].right.value(&|name| lookup(name, &file, model.with(&parameters), x));
        let mut evaluator = Evaluator::new(system, &parameters);
        evaluator.move_to(&x).run_derivative_tape();
        let by_tape = evaluator.jacobian(system.all());
        let here = evaluator.compute_derivatives();
        assert!(here.jacobian(system.all()).iter().zip(by_tape).all(|(a, b)| (a - b).abs() < 1e-13), "{}", model.id);
        for (k, derivative) in here.jacobian(system.all()).into_iter().enumerate() {
            let (i, j) = (k / system.n, k % system.n);
            let nudged =
                |by: f64| plain(i, &(0..system.n).map(|m| x[m] + if m == j { by } else { 0.0 }).collect::<Vec<_>>());
            assert!((here.rate(i) - plain(i, &x)).abs() < 1e-12, "{}", model.id);
            assert!(
                (derivative - (nudged(1e-6) - nudged(-1e-6)) / 2e-6).abs() < 1e-7,
                "{}: row {i}, column {j}",
                model.id
            );
        }
    }
}

fn path_from_the_start(scenario: &Scenario) -> Integrator {
    let (system, parameters) = (compiled(scenario.model()).system, scenario.values().all);
    let evaluator = Evaluator::new(&system, parameters);
    let state = State { levels: levels_of(&system, &evaluator.start()), ..State::default() };
    Integrator::new(evaluator, &state, &vec![1.0; system.n], 1e-10)
}

/// Set CASES to try more than the quick default.
#[test]
fn the_exact_outcome_agrees_with_long_integration() {
    const END: f64 = 1e8;
    let cases = std::env::var("CASES").map_or(150, |text| text.parse().unwrap());
    let (mut stream, mut faults) = (Stream::new(2, 0), Vec::new());
    for model in equation_models() {
        let (mut settled, mut unresolved) = (0, 0);
        for _ in 0..cases {
            let scenario = jittered(&model, &mut stream);
            let Body::Outcome(outcome) = scenario.compute().body else { panic!("no outcome") };
            let mut integrator = path_from_the_start(&scenario);
            integrator.loosen();
            while integrator.time < END && integrator.steps < 20_000 {
                assert_eq!(integrator.advance(END, 500, &mut |_| true), Ok(()), "{}", scenario.link());
            }
            let x = integrator.values();
            // A species in a trough may yet return, so the end is known only if all that are rare are also falling.
            let here = integrator.evaluator.move_to(&x).compute_growth_rates();
            let is_known =
                |i: usize| x[i] > 1e-100 || !here.system.per_capita.contains(i) || here.growth_rate(i) <= 0.0;
            let agrees = if integrator.time == END && (0..x.len()).all(is_known) {
                settled += 1;
                let is_near = |(a, (_, b)): (&f64, &(String, f64))| (a - b).abs() < 1e-6 * (1.0 + b);
                outcome.kind != Kind::Unresolved && x.iter().zip(&outcome.state.0).all(is_near)
            } else {
                // Still oscillating, so it must be a cycle, or a focus that fades very slowly.
                unresolved += usize::from(outcome.kind == Kind::Unresolved);
                outcome.kind != Kind::Equilibrium || outcome.leading_eigenvalue.unwrap() * integrator.time > -200.0
            };
            let fault = || format!("{}\n  {:?} {:?} against {x:?}", scenario.link(), outcome.kind, outcome.state.0);
            faults.extend((!agrees).then(fault));
        }
        assert!(
            settled * 10 > cases * 9 && unresolved * 100 <= cases,
            "{}: {settled} settled, {unresolved} unresolved",
            model.id
        );
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_food_webs_course_takes_few_steps() {
    let mut integrator = path_from_the_start(&Scenario::read("model=wootton-8").unwrap());
    integrator.advance(100.0, 1000, &mut |_| true).unwrap();
    assert!(integrator.time == 100.0 && integrator.steps < 90, "{} steps", integrator.steps);
}

/// Work is counted, so that a slowdown shows without timing anything.
#[test]
fn a_stiff_problem_takes_few_steps() {
    let mut integrator = path_from_the_start(&Scenario::read("model=wootton-1&r1=3000&m=0.5").unwrap());
    while integrator.time < 1e4 {
        integrator.advance(1e4, 200, &mut |_| true).unwrap();
    }
    // An explicit method alone would take five million.
    assert!(integrator.steps < 2500, "{} steps", integrator.steps);
    assert!((integrator.values()[0] - (1.0 - 0.5 / 3000.0)).abs() < 1e-9);
}
