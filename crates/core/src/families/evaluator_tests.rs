//! One suite for every evaluator of a model: each must give the written expression's value, NaN included.

use super::equations::enclosure::Enclosure;
use super::equations::evaluator::Evaluator;
use super::equations::system::System;
use super::patches::rows::Row;
use crate::language::file::File;
use crate::language::function::FUNCTIONS;
use crate::language::graph::Id;
use crate::language::program::FIRST_VARIABLE;
use crate::numerics::Interval;
use crate::numerics::lanes::Lanes;
use std::sync::Arc;

const VALUES: [f64; 14] =
    [f64::NAN, f64::NEG_INFINITY, -800.0, -2.5, -1.0, -1e-300, 0.0, 1e-300, 0.3, 1.0, 2.0, 3.0, 800.0, f64::INFINITY];
const FORMS: [&str; 22] = [
    "x + y",
    "x - y",
    "x*y",
    "x/y",
    "x + x*y",
    "y - x*y",
    "x^y",
    "x^2",
    "x^3",
    "floor(x)",
    "mod(x, y)",
    "x < y",
    "x <= y",
    "x > y",
    "x >= y",
    "x == y",
    "x != y",
    "x > 0 and y > 0",
    "x > 0 or y > 0",
    "not x",
    "if(x, y, 2)",
    "(x > 0)*log(y)",
];

/// A model in steps whose first variable takes the value of one expression.
struct Case {
    text: String,
    file: File,
    system: Arc<System>,
}

impl Case {
    fn new(expression: &str) -> Self {
        let text = format!("next x = {expression}\nnext y = y\nfree y\nk = 1");
        let mut file = File::parse(&text).unwrap();
        super::equations::Equations::compile(&mut file).unwrap();
        Self { text, system: Arc::new(System::compile(&file).unwrap()), file }
    }

    fn target(&self) -> Id {
        self.system.nexts[0]
    }

    fn at(&self, x: f64, y: f64) -> Evaluator {
        let mut evaluator = Evaluator::new(&self.system, &[]);
        evaluator.move_to(&[x, y]);
        evaluator.set_time(1.0);
        evaluator
    }

    fn as_written(&self, x: f64, y: f64) -> f64 {
        self.file.steps[0].right.value(&|name| match name {
            "x" => x,
            "y" => y,
            _ => 1.0,
        })
    }
}

fn on_the_tape(case: &Case, x: f64, y: f64) -> f64 {
    let mut registers = case.at(x, y).registers;
    case.system.step_tape.run(&mut registers);
    registers[case.target()]
}

fn in_lanes(case: &Case, x: f64, y: f64) -> f64 {
    let mut registers: Vec<Lanes<2>> = case.at(0.5, 0.5).registers.into_iter().map(Lanes::splat).collect();
    registers[FIRST_VARIABLE][5] = x;
    registers[FIRST_VARIABLE + 1][5] = y;
    case.system.step_tape.run_lanes(&mut registers);
    registers[case.target()][5]
}

fn in_rows_of_patches(case: &Case, x: f64, y: f64) -> f64 {
    let mut rows: Vec<Row> = Vec::new();
    for (node, value) in case.system.graph.nodes[..=case.target()].iter().zip(case.at(x, y).registers) {
        let mut row = Row::ZERO;
        match node.operands() {
            Some((a, b)) => row.combine(*node, &rows[a], &rows[b], 6),
            None => row.fill(value, 6),
        }
        rows.push(row);
    }
    rows[case.target()].values()[5]
}

fn with_term_sizes(case: &Case, x: f64, y: f64) -> f64 {
    let mut registers = case.at(x, y).registers;
    case.system.graph.term_sizes(case.target(), &mut registers);
    registers[case.target()]
}

fn expressions() -> Vec<String> {
    let call = |(name, function): (&str, crate::language::function::Function)| {
        format!("{name}({})", ["x", "x, y"][function.arity() - 1])
    };
    FUNCTIONS.map(call).into_iter().chain(FORMS.map(String::from)).collect()
}

fn points() -> impl Iterator<Item = (f64, f64)> {
    VALUES.into_iter().flat_map(|x| VALUES.map(|y| (x, y)))
}

fn is_same(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan() || b.is_finite() && (a - b).abs() <= 4.0 * f64::EPSILON * b.abs()
}

#[test]
fn every_evaluator_gives_the_written_value() {
    let evaluators = [
        ("tape", on_the_tape as fn(&Case, f64, f64) -> f64),
        ("lanes", in_lanes),
        ("rows", in_rows_of_patches),
        ("term sizes", with_term_sizes),
    ];
    for case in expressions().iter().map(|expression| Case::new(expression)) {
        for ((x, y), (name, evaluate)) in points().flat_map(|point| evaluators.map(|one| (point, one))) {
            let (ours, written) = (evaluate(&case, x, y), case.as_written(x, y));
            assert!(is_same(ours, written), "{name}: {ours} for {written} at {x}, {y} in {}", case.text);
        }
    }
}

#[test]
fn an_enclosure_holds_every_value_in_its_range() {
    for expression in expressions() {
        // Only what depends on time is enclosed.
        let case = Case::new(
            &expression
                .replace("exp", "EXP")
                .replace("max", "MAX")
                .replace('x', "(x*t)")
                .replace("EXP", "exp")
                .replace("MAX", "max"),
        );
        for ((x, y), width) in points()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .flat_map(|point| [0.0, 0.7].map(|width| (point, width)))
        {
            let mut ranges = Enclosure::default();
            ranges
                .compute(&case.at(x, y), Interval::point(1.0), |i| Interval::new([x, y][i] - width, [x, y][i] + width));
            let (range, written) = (ranges.of(case.target()), case.as_written(x, y));
            // An exponential that no rate could make up for is enclosed as 0.
            let slack = 1e-12 * written.abs() + 1e-30;
            let is_inside = range.low - slack <= written && written <= range.high + slack;
            assert!(
                is_inside || !written.is_finite(),
                "{range:?} lacks {written} at {x}, {y} ± {width} in {}",
                case.text
            );
        }
    }
}

#[test]
fn the_tables_of_quadratic_rates_give_the_tapes_values() {
    for case in ["x + x*y + y*y", "x + x*(1 - x - 2*y)", "x + x*(2 - 3*x*y)"].map(Case::new) {
        assert!(case.system.seconds.is_some());
        for (x, y) in points().filter(|(x, y)| !x.is_infinite() && !y.is_infinite()) {
            let (mut tables, mut tape) = (case.at(x, y), case.at(x, y));
            tape.run_derivative_tape();
            let (ours, plain) = (tables.compute_derivatives().growth_rate(0), tape.growth_rate(0));
            let rounding = 1e-15 * (1.0 + x.abs() + y.abs()).powi(2);
            assert!(
                is_same(ours, plain) || (ours - plain).abs() <= rounding,
                "{ours} for {plain} at {x}, {y} in {}",
                case.text
            );
        }
    }
}
