use super::path::Path;
use super::*;
use crate::families::models;
use crate::model::Model;
use crate::scenario::Scenario;

fn equation_models() -> impl Iterator<Item = Arc<crate::model::Model>> {
    models().unwrap().into_iter().filter(|model| model.text.is_some())
}

fn compiled(model: &Model) -> Equations {
    Equations::compile(&mut File::parse(model.text.as_ref().unwrap()).unwrap()).unwrap()
}

/// Every default, scaled by up to about three either way.
fn jittered(model: &crate::model::Model, stream: &mut Stream) -> Scenario {
    let value = |p: &Parameter| {
        let scaled = if p.default == 0.0 && p.group != "Pulses" {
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
        k = x/(1 + x)";
    let mut stream = Stream::new(1, 0);
    for model in equation_models().chain([crate::model::Model::from_text(every_function).unwrap()]) {
        let (file, system) = (File::parse(model.text.as_ref().unwrap()).unwrap(), &compiled(&model).system);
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
        evaluator.move_to(&x).run_slope_tape();
        let by_tape = evaluator.jacobian(system.all());
        let here = evaluator.compute_slopes();
        assert!(here.jacobian(system.all()).iter().zip(by_tape).all(|(a, b)| (a - b).abs() < 1e-13), "{}", model.id);
        for (k, slope) in here.jacobian(system.all()).into_iter().enumerate() {
            let (i, j) = (k / system.n, k % system.n);
            let nudged =
                |by: f64| plain(i, &(0..system.n).map(|m| x[m] + if m == j { by } else { 0.0 }).collect::<Vec<_>>());
            assert!((here.rate(i) - plain(i, &x)).abs() < 1e-12, "{}", model.id);
            assert!((slope - (nudged(1e-6) - nudged(-1e-6)) / 2e-6).abs() < 1e-7, "{}: row {i}, column {j}", model.id);
        }
    }
}

/// Set CASES to try more than the quick default.
#[test]
fn the_exact_outcome_agrees_with_long_integration() {
    let cases = std::env::var("CASES").map_or(150, |text| text.parse().unwrap());
    let (mut stream, mut faults) = (Stream::new(2, 0), Vec::new());
    for model in equation_models() {
        let (equations, mut settled, mut unresolved) = (compiled(&model), 0, 0);
        for _ in 0..cases {
            let scenario = jittered(&model, &mut stream);
            let p = scenario.values();
            let end = equations.analysis(p).attractor(p.all, false);
            let evaluator = Evaluator::new(&equations.system, p.all);
            let mut path = Path::new(evaluator.clone(), &evaluator.start(p.all), 1e-10);
            path.loosen();
            while path.time < 1e8 && path.steps < 20_000 {
                assert_eq!(path.advance(1e8, 500, &mut |_| true), Ok(()), "{}", scenario.link());
            }
            let x = path.densities();
            // A species in a trough may yet return, so the end is known only if all that are rare are also falling.
            let here = path.evaluator.move_to(&x).compute_drives();
            let agrees = if path.time == 1e8
                && (0..x.len()).all(|i| x[i] > 1e-100 || !here.system.is_per_capita(i) || here.drive(i) <= 0.0)
            {
                settled += 1;
                end.kind != Kind::Unresolved && x.iter().zip(&end.x).all(|(a, b)| (a - b).abs() < 1e-6 * (1.0 + b))
            } else {
                // Still oscillating, so it must be a cycle, or a focus that fades very slowly.
                let fading = linear::leading(&equations.analysis(p).search.free_jacobian(&end.x));
                unresolved += usize::from(end.kind == Kind::Unresolved);
                end.kind != Kind::Equilibrium || fading * path.time > -200.0
            };
            faults.extend(
                (!agrees).then(|| {
                    format!("{}\n  {:?} {:?} against {x:?} at {}", scenario.link(), end.kind, end.x, path.time)
                }),
            );
        }
        assert!(
            settled * 10 > cases * 9 && unresolved * 100 <= cases,
            "{}: {settled} settled, {unresolved} unresolved",
            model.id
        );
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

/// Work is counted, so that a slowdown shows without timing anything.
#[test]
fn a_stiff_problem_takes_few_steps() {
    let scenario = Scenario::read("model=wootton-1&r1=3000&m=0.5").unwrap();
    let evaluator = Evaluator::new(&compiled(scenario.model()).system, scenario.values().all);
    let mut path = Path::new(evaluator, &[0.1, 0.1], 1e-10);
    while path.time < 1e4 {
        path.advance(1e4, 200, &mut |_| true).unwrap();
    }
    // An explicit method alone would take five million.
    assert!(path.steps < 2500, "{} steps", path.steps);
    assert!((path.densities()[0] - (1.0 - 0.5 / 3000.0)).abs() < 1e-9);
}
