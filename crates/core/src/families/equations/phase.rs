//! The phase view of an equation model: everything in it is derived from the equations.

use super::equilibria::{Equilibrium, Search};
use super::evaluator::{Evaluator, support};
use super::isoclines::Frame;
use super::{Equations, diagrams, totals};
use crate::base::words::significant;
use crate::model::structure::{Branch, Phase, Portrait, Rest};
use crate::model::{Attractor, Budget, Gradient, Kind, Simulation, Stability, Step, Tenure, Values};
use crate::numerics::{Interval, VariableSet, linear};

/// The most equilibria that are listed, and that are followed along the gradient.
const MOST_LISTED: usize = 256;
const MOST_FOLLOWED: usize = 64;
/// The most points of the trajectory.
const MOST_POINTS: usize = 1000;
/// Equilibria that agree to this share in every variable are one.
const SAME: f64 = 1e-6;
/// A multiplier this near to 1 in size is on the edge, by rounding.
const OVERSHOOT: f64 = 1e-12;
/// Branches are drawn for a model of up to this many variables and operations.
const MOST_VARIABLES: usize = 8;
const MOST_OPERATIONS: usize = 2000;

struct Analysis {
    equations: Equations,
    search: Search,
    /// Whether the last search for equilibria was finished.
    is_finished: bool,
}

impl Analysis {
    /// `near` are points at which equilibria are likely, such as those at the last parameter values.
    fn all_equilibria(&mut self, parameters: &[f64], budget: Budget, near: &[Vec<f64>]) -> Vec<Equilibrium> {
        let search = &mut self.search;
        search.reset(parameters);
        search.totals = totals::find(
            &mut search.evaluator,
            search.reachable,
            &search.start,
            &search.scales.sizes,
            Interval::point(0.0),
        );
        search.search();
        self.is_finished = search.search_widely(budget.search_operations);
        if !self.equations.system.is_lotka_volterra() {
            near.iter().for_each(|x| search.polish(x));
        }
        let mut found = std::mem::take(&mut search.found);
        // A step can overshoot a balance that a rate would settle on.
        for known in
            found.iter_mut().filter(|known| self.equations.is_in_steps() && known.stability == Stability::Stable)
        {
            if search.multipliers(&known.x).first().is_some_and(|[re, im]| re.hypot(*im) > 1.0 + OVERSHOOT) {
                known.stability = Stability::Unstable;
            }
        }
        found
    }

    /// Follows each equilibrium along a parameter. A branch ends where its stability changes.
    fn branches(&mut self, parameters: &[f64], Gradient { parameter: along, values }: Gradient) -> Vec<Branch> {
        let (mut parameters, mut branches) = (parameters.to_vec(), Vec::<Branch>::new());
        let mut open: Vec<(usize, VariableSet)> = Vec::new();
        for &value in values {
            parameters[along] = value;
            let mut continued = Vec::new();
            let tips: Vec<Vec<f64>> = open.iter().filter_map(|&(k, _)| branches[k].states.last().cloned()).collect();
            let mut found = self.all_equilibria(&parameters, Budget::CURVE, &tips);
            found.truncate(MOST_FOLLOWED);
            // Each takes the nearest open branch, and those that have moved least choose first.
            let moved = |known: &Equilibrium| tips.iter().map(|tip| apart(tip, &known.x)).fold(f64::INFINITY, f64::min);
            let mut turns: Vec<usize> = (0..found.len()).collect();
            if has_several_on_one_face(&found) {
                crate::numerics::order::sort(&mut turns, |&k| moved(&found[k]));
            }
            for Equilibrium { x, support, stability, .. } in turns.into_iter().map(|k| found[k].clone()) {
                let stable = stability == Stability::Stable;
                let tip = |k: usize| branches[k].states.last().map_or(&[][..], Vec::as_slice);
                let gap = |k: usize| apart(tip(k), &x);
                let alike = (0..open.len()).filter(|&j| open[j].1 == support);
                let nearest =
                    alike.min_by(|&a, &b| gap(open[a].0).total_cmp(&gap(open[b].0))).map(|j| open.remove(j).0);
                let k = nearest.filter(|&k| branches[k].stable == stable).unwrap_or_else(|| {
                    branches.push(Branch { stable, at: Vec::new(), states: Vec::new() });
                    branches.len() - 1
                });
                for k in nearest.filter(|&old| old != k).into_iter().chain([k]) {
                    branches[k].at.push(value);
                    branches[k].states.push(x.clone());
                }
                continued.push((k, support));
            }
            open = continued;
        }
        branches
    }
}

/// The greatest difference in any variable, as a share of its size.
fn apart(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs() / a.abs().max(b.abs())).fold(0.0, f64::max)
}

fn has_several_on_one_face(equilibria: &[Equilibrium]) -> bool {
    (1..equilibria.len()).any(|k| equilibria[..k].iter().any(|other| other.support == equilibria[k].support))
}

fn trajectory(equations: &Equations, p: Values, mut course: Box<dyn Simulation>) -> Vec<Vec<f64>> {
    let (mut values, mut points, mut effort) = (vec![0.0; equations.recorded.len()], Vec::new(), 0);
    let mut step = Step::Taken;
    while effort < 50_000_000 && points.len() < MOST_POINTS {
        match step {
            Step::Taken => {
                course.read(&mut values);
                points.push(values[..equations.system.n].to_vec());
            }
            Step::Pending => {}
            Step::Halted(_) => break,
        }
        if course.time() >= p.model.until {
            break;
        }
        step = course.step();
        effort += course.cost();
    }
    points
}

fn portrait(analysis: &mut Analysis, p: Values, along: Gradient, state: &[f64], path: Vec<Vec<f64>>) -> Portrait {
    let equations = analysis.equations.clone();
    // The frame also holds the equilibria at the axis's start, so it stays put while the isoclines move in it.
    let mut calm = p.all.to_vec();
    calm[along.parameter] = along.values[0];
    let rests =
        [analysis.all_equilibria(&calm, Budget::CURVE, &[]), analysis.all_equilibria(p.all, Budget::CURVE, &[])]
            .concat();
    // How far variable `i` goes in the direction of `sign`, if it goes that way.
    let reach = |i: usize, sign: f64| {
        let resting = rests.iter().map(|rest| sign * rest.x[i]).fold(0.0, f64::max);
        let moving = path.iter().map(|x| sign * x[i]).fold(0.0, f64::max);
        let most = (1.25 * resting).max(1.02 * moving.min(if resting > 0.0 { 20.0 * resting } else { 1e100 }));
        (most > 1e-100).then(|| sign * significant(most + 0.5 * 10f64.powf(most.log10().floor() - 1.0), 2))
    };
    let side = |&i: &usize| match reach(i, -1.0) {
        Some(floor) => Interval::new(floor, reach(i, 1.0).unwrap_or(0.0)),
        None => Interval::new(0.0, reach(i, 1.0).unwrap_or(1.0)),
    };
    let sides = equations.picture.iter().map(side).collect();
    // In a plane the other variables are taken away, as for zero-net-growth isoclines; in a box they stay at rest.
    let held = if equations.picture.len() == 3 { state.to_vec() } else { vec![0.0; state.len()] };
    let frame = Frame { equations: &equations, evaluator: analysis.search.evaluator.clone(), sides, held };
    Portrait { trajectory: path, ..frame.portrait(state) }
}

pub(super) fn compute(
    equations: &Equations,
    p: Values,
    along: Gradient,
    end: Option<&Attractor>,
    course: Box<dyn Simulation>,
) -> Phase {
    let system = &equations.system;
    let search = Search::new(Evaluator::new(system, p.all), equations.patches);
    let (n, mut analysis) = (system.n, Analysis { equations: equations.clone(), search, is_finished: false });
    let reached = end.map(|end| &end.means[..n]).filter(|x| x.iter().all(|x| x.is_finite()));
    let mut rests =
        analysis.all_equilibria(p.all, Budget::SINGLE, &reached.map(<[f64]>::to_vec).into_iter().collect::<Vec<_>>());
    let mut warnings = Vec::new();
    if !analysis.is_finished || rests.len() > MOST_LISTED {
        warnings.push("The model is too large to list every equilibrium, so some may be missing.".into());
    } else if n > 1 && !system.is_lotka_volterra() && has_several_on_one_face(&rests) {
        warnings.push("The same species have several equilibria. No search can be sure to find all of those, so some may be missing.".into());
    }
    let resting = reached.filter(|_| end.is_some_and(|end| end.kind == Kind::Equilibrium));
    if let Some(x) = resting.filter(|x| rests.iter().all(|rest| apart(&rest.x, x) > SAME)) {
        let stability =
            if end.is_some_and(|end| end.tenure == Tenure::Neutral) { Stability::Centre } else { Stability::Stable };
        rests.push(Equilibrium {
            x: x.into(),
            support: support(x),
            stability,
            invaders: VariableSet::EMPTY,
            marginal: false,
        });
    }
    // Inside a cycle, the matrix worth showing is that of the equilibrium that it surrounds.
    let may_be_inside = |rest: &&Equilibrium| {
        rest.stability != Stability::Invadable || end.is_some_and(|end| end.present == rest.support)
    };
    let distance = |rest: &&Equilibrium| reached.map_or(0.0, |x| apart(x, &rest.x));
    let inside = rests.iter().rev().filter(may_be_inside).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let shown = resting.or(inside.map(|rest| &rest.x[..]));
    let is_rest = shown.is_some();
    let state = shown.or(reached).unwrap_or(&analysis.search.start).to_vec();
    let scaled = analysis.search.jacobian(&state, system.all());
    let jacobian = analysis.search.evaluator.jacobian(system.all());
    let in_steps = equations.is_in_steps();
    let eigenvalues = if in_steps { Some(analysis.search.multipliers(&state)) } else { linear::eigenvalues(&scaled) };
    let rest = |rest: &Equilibrium| {
        let greatest = in_steps.then(|| analysis.search.multipliers(&rest.x).first().copied().unwrap_or([f64::NAN; 2]));
        Rest {
            state: rest.x.clone(),
            stable: rest.stability == Stability::Stable,
            leading_eigenvalue: greatest.map_or_else(|| analysis.search.leading_eigenvalue(&rest.x), |[re, _]| re),
            spectral_radius: greatest.map(|[re, im]| re.hypot(im)),
        }
    };
    let equilibria = rests.iter().take(MOST_LISTED).map(rest).collect();
    let flows = diagrams::flows(equations, p, Some(&state));
    let affordable = n <= MOST_VARIABLES && system.size() < MOST_OPERATIONS && along.values.len() > 1;
    Phase {
        variables: equations.recorded[..n].iter().map(|variable| variable.key.clone()).collect(),
        equilibria,
        diagrams: flows.into_iter().chain(diagrams::effects(equations, p, Some(&state))).collect(),
        eigenvalues: eigenvalues.filter(|_| is_rest).unwrap_or_default(),
        feedback: linear::characteristic(&scaled)
            .into_iter()
            .filter(|_| is_rest && !in_steps)
            .map(|coefficient| -coefficient)
            .collect(),
        community_matrix: jacobian.chunks(n).filter(|_| is_rest).map(<[f64]>::to_vec).collect(),
        portrait: (equations.picture.len() > 1)
            .then(|| portrait(&mut analysis, p, along, &state, trajectory(equations, p, course))),
        along: p.model.parameters[along.parameter].key.clone(),
        branches: if affordable { analysis.branches(p.all, along) } else { Vec::new() },
        in_steps,
        state,
        warnings,
        ..Phase::default()
    }
}
