//! The phase view of an equation model: everything in it is derived from the equations.

use super::course::Course;
use super::equilibria::{Equilibrium, Standing};
use super::isoclines::Frame;
use super::{Analysis, Equations, diagrams};
use crate::base::words::significant;
use crate::model::structure::{Assembly, Branch, Phase, Portrait, Rest};
use crate::model::{Gradient, Simulation, Step, Values};
use crate::numerics::SpeciesSet;
use crate::numerics::linear::{self, largest, mask};
use crate::numerics::random::Stream;

impl Analysis {
    fn all_equilibria(&mut self, parameters: &[f64]) -> Vec<Equilibrium> {
        self.search.reset(parameters);
        self.search.search();
        self.search.search_widely();
        std::mem::take(&mut self.search.found)
    }

    /// Follows each equilibrium along a parameter. A branch ends where its stability changes.
    fn branches(&mut self, parameters: &[f64], Gradient { parameter: along, values }: Gradient) -> Vec<Branch> {
        let (mut parameters, mut branches) = (parameters.to_vec(), Vec::<Branch>::new());
        let mut open: Vec<(usize, u64)> = Vec::new();
        for &value in values {
            parameters[along] = value;
            let mut continued = Vec::new();
            for Equilibrium { x, support, standing } in self.all_equilibria(&parameters).into_iter().take(64) {
                let stable = standing == Standing::Stable;
                let tip = |k: usize| branches[k].states.last().map_or(&[][..], Vec::as_slice);
                let gap = |k: usize| tip(k).iter().zip(&x).map(|(a, b)| (a - b).abs()).sum::<f64>();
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

    /// Local against regional richness as competitors join the pool in turn, with and without the other species.
    fn assemblies(&mut self, p: Values) -> Vec<Assembly> {
        let (equations, count) = (self.equations.clone(), p.model.species.len());
        let competitors = SpeciesSet::matching(count, |s| p.model.species[s].competitor);
        let others = SpeciesSet::all(count) - competitors;
        let mut recorded = vec![0.0; equations.recorded.len()];
        let assembly = |with_others: bool| {
            let mut absent = competitors | if with_others { SpeciesSet::EMPTY } else { others };
            let mut assembly = Assembly { with_others, regional: Vec::new(), local: Vec::new() };
            for joining in competitors.iter() {
                absent -= SpeciesSet::only(joining);
                let end =
                    self.attractor_without(p.all, absent.iter().fold(0, |all, s| all | equations.variables_of(s)));
                assembly.regional.push((self.survivors(&end.x, &mut recorded) & competitors).len() as u32);
                assembly.local.push(competitors.iter().map(|s| recorded[equations.species[s]]).sum());
            }
            assembly
        };
        [false, true].into_iter().take(if others.is_empty() { 1 } else { 2 }).map(assembly).collect()
    }
}

fn trajectory(equations: &Equations, p: Values) -> Vec<Vec<f64>> {
    let mut course = Course::new(equations, p, p.model.until, Stream::new(1, 0));
    let (mut values, mut points, mut effort) = (vec![0.0; equations.recorded.len()], Vec::new(), 0);
    let mut step = Step::Taken;
    while effort < 50_000_000 {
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
    let rests = [analysis.all_equilibria(&calm), analysis.all_equilibria(p.all)].concat();
    let reach = |&i: &usize| {
        let (resting, moving) =
            (rests.iter().map(|rest| rest.x[i]).fold(0.0, f64::max), path.iter().map(|x| x[i]).fold(0.0, f64::max));
        let most = (1.25 * resting).max(1.02 * moving.min(if resting > 0.0 { 20.0 * resting } else { 1e100 }));
        let rounded_up = significant(most + 0.5 * 10f64.powf(most.log10().floor() - 1.0), 2);
        if most > 1e-100 { rounded_up } else { 1.0 }
    };
    let reach: Vec<f64> = equations.picture.iter().map(reach).collect();
    // In a plane the other variables are taken away, as for zero-net-growth isoclines; in a box they stay at rest.
    let held = if equations.picture.len() == 3 { state.to_vec() } else { vec![0.0; state.len()] };
    let frame = Frame { equations: &equations, evaluator: analysis.search.evaluator.clone(), reach, held };
    Portrait { trajectory: path, ..frame.portrait(state) }
}

pub(super) fn compute(equations: &Equations, p: Values, along: Gradient) -> Phase {
    let (n, mut analysis) = (equations.system.n, equations.analysis(p));
    let end = analysis.attractor(p.all, true);
    let mut rests = analysis.all_equilibria(p.all);
    if end.at_equilibrium
        && !rests.iter().any(|rest| rest.x.iter().zip(&end.x).all(|(a, b)| (a - b).abs() <= 1e-6 * largest(&end.x)))
    {
        let standing = if end.kind == crate::model::Kind::Equilibrium { Standing::Stable } else { Standing::Unstable };
        rests.push(Equilibrium { x: end.x.clone(), support: mask(n, |i| end.x[i] > 0.0), standing });
    }
    // Inside a cycle, the matrix worth showing is that of the equilibrium that it surrounds.
    let inside =
        rests.iter().rfind(|rest| !end.at_equilibrium && rest.standing != Standing::Invadable).map(|rest| &rest.x);
    let start = analysis.search.start.clone();
    let state = inside.or(Some(&end.x).filter(|_| end.halt.is_none())).unwrap_or(&start).clone();
    let jacobian = analysis.search.evaluator.move_to(&state).compute_slopes().jacobian(equations.system.all());
    let is_rest = end.at_equilibrium || inside.is_some();
    let rest = |rest: &Equilibrium| Rest {
        state: rest.x.clone(),
        stable: rest.standing == Standing::Stable,
        leading_eigenvalue: linear::leading(&analysis.search.free_jacobian(&rest.x)),
    };
    let equilibria = rests.iter().take(256).map(rest).collect();
    let flows = equations.patches.then(|| diagrams::flows(equations, p, Some(&state))).flatten();
    let affordable = n <= 8 && equations.system.size() < 2000;
    Phase {
        variables: equations.recorded[..n].iter().map(|variable| variable.key.clone()).collect(),
        equilibria,
        diagrams: flows.into_iter().chain(diagrams::effects(equations, p, Some(&state))).collect(),
        eigenvalues: linear::eigenvalues(&jacobian).filter(|_| is_rest).unwrap_or_default(),
        feedback: linear::characteristic(&jacobian)
            .into_iter()
            .filter(|_| is_rest)
            .map(|coefficient| -coefficient)
            .collect(),
        community_matrix: jacobian.chunks(n).filter(|_| is_rest).map(<[f64]>::to_vec).collect(),
        portrait: (equations.picture.len() > 1)
            .then(|| portrait(&mut analysis, p, along, &state, trajectory(equations, p))),
        along: p.model.parameters[along.parameter].key.clone(),
        branches: if affordable { analysis.branches(p.all, along) } else { Vec::new() },
        assemblies: if affordable && equations.patches { analysis.assemblies(p) } else { Vec::new() },
        state,
        ..Phase::default()
    }
}
