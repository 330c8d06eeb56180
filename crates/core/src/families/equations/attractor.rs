//! The long run of an equation model: the attractor that its start reaches.
//!
//! The trajectory is followed only until it comes near a stable equilibrium or repeats itself, so the answer is exact
//! however slowly it is reached. For most Lotka–Volterra equations the equilibria settle it with no trajectory at all.

use super::equilibria::{Equilibrium, SCOUT_STEPS, Search, Standing};
use super::path::Path;
use super::returns::{Returns, Troughs};
use crate::model::{Halt, Kind};
use crate::numerics::linear::{largest, mask, members};

const TOLERANCE: f64 = 1e-7;
/// The solver steps allowed for a small model.
const BUDGET: usize = 8000;

pub(super) struct Attractor {
    pub kind: Kind,
    /// The equilibrium, or the mean over time.
    pub x: Vec<f64>,
    /// Whether `x` is an equilibrium, though perhaps the unstable one inside a cycle.
    pub at_equilibrium: bool,
    /// The other stable equilibria.
    pub alternatives: Vec<Vec<f64>>,
    pub halt: Option<Halt>,
    pub note: &'static str,
}

impl Attractor {
    fn new(kind: Kind, x: Vec<f64>, at_equilibrium: bool) -> Self {
        Self { kind, x, at_equilibrium, alternatives: Vec::new(), halt: None, note: "" }
    }

    fn balanced(x: Vec<f64>) -> Self {
        let note = "The start leads exactly to an unstable balance, and the least nudge would decide what follows.";
        Self { note, ..Self::new(Kind::Unresolved, x, true) }
    }
}

/// The one equilibrium that nothing can invade, if there is just one.
fn only_end(search: &Search) -> Option<usize> {
    let mut ends = (0..search.found.len()).filter(|&k| search.found[k].standing != Standing::Invadable);
    ends.next().filter(|_| ends.next().is_none() && search.is_exhaustive())
}

/// For Lotka–Volterra equations every equilibrium is known, and they alone may settle the end.
fn deduced(search: &mut Search) -> Option<Attractor> {
    let only = search.found[only_end(search)?].clone();
    match only.standing {
        _ if !search.is_food_web() => None,
        Standing::Stable if only.support.count_ones() > 2 && search.has_invasion_circle() => None,
        Standing::Stable => Some(Attractor::new(Kind::Equilibrium, only.x, true)),
        // With linear rates per capita, a cycle's means are the equilibrium, and so are its invasion rates.
        Standing::Unstable => Some(Attractor::new(Kind::Cycle, only.x, true)),
        _ => None,
    }
}

/// Follows a trajectory roughly, and says whether the only known end captures it.
fn falls_into(search: &mut Search, traps: &Traps, mut x: Vec<f64>) -> bool {
    let mut step = 0.5 / search.pace;
    for _ in 0..SCOUT_STEPS {
        if traps.catch(&search.found, &x).is_some() {
            return true;
        }
        step = search.scout(&mut x, step);
    }
    false
}

/// What cannot invade may still hold on in numbers. This start is rich in whatever is absent from `end`.
fn rich_start(search: &Search, end: &[f64]) -> Option<Vec<f64>> {
    let absent = search.reachable & mask(end.len(), |i| end[i] == 0.0);
    let plenty = largest(end).max(largest(&search.start)).max(1.0) / f64::from(absent.count_ones() + 1);
    let share =
        |i: usize| if absent >> i & 1 == 1 { plenty } else { end[i] / f64::from(search.reachable.count_ones()) / 2.0 };
    (absent != 0).then(|| (0..end.len()).map(share).collect())
}

/// For other quadratic equations Newton's method can miss an equilibrium, so trajectories must confirm the one that it found.
fn confirmed(search: &mut Search) -> Option<Attractor> {
    let only = Some(&search.found[only_end(search)?]).filter(|only| only.standing == Standing::Stable)?.x.clone();
    let traps = Traps::new(search);
    let alone = [std::mem::take(&mut search.ahead)]
        .into_iter()
        .chain(rich_start(search, &only))
        .all(|start| falls_into(search, &traps, start));
    alone.then(|| Attractor::new(Kind::Equilibrium, only, true))
}

/// With `thorough`, the trajectory is followed closely even when the end is evident, in case a cycle surrounds it.
pub(super) fn find(search: &mut Search, thorough: bool) -> Attractor {
    search.search();
    let (lotka_volterra, quadratic) =
        (search.evaluator.system.is_lotka_volterra(), search.evaluator.system.is_quadratic());
    let evident = match if lotka_volterra { deduced(search) } else { quadratic.then(|| confirmed(search)).flatten() } {
        Some(end) if !thorough || end.kind == Kind::Cycle => return end,
        evident => evident,
    };
    search.search_widely();
    // Two ends that are both exactly on a threshold are the ends of a line of equilibria, and neither attracts.
    let marginal: Vec<usize> = (0..search.found.len())
        .filter(|&k| search.found[k].standing == Standing::Stable && search.is_marginal(k))
        .collect();
    marginal.iter().filter(|_| marginal.len() > 1).for_each(|&k| search.found[k].standing = Standing::Centre);
    let mut end = follow(search, &search.start.clone());
    if end.kind == Kind::Unresolved && end.halt.is_none() {
        return evident.unwrap_or(end);
    }
    if end.kind == Kind::Equilibrium
        && !lotka_volterra
        && search.found.iter().filter(|known| known.standing == Standing::Stable).count() == 1
    {
        // Only the equilibria that this discovers matter.
        let _ = rich_start(search, &end.x).map(|rich| follow(search, &rich));
    }
    let others = search.found.iter().filter(|known| known.standing == Standing::Stable && known.x != end.x);
    end.alternatives = others.map(|known| known.x.clone()).collect();
    if !end.alternatives.is_empty() && end.halt.is_none() {
        end.note = if end.kind == Kind::Cycle { "From this start the densities cycle." } else { end.note };
        end.kind = Kind::Bistable;
    }
    end
}

/// The neighbourhoods of the equilibria that can be ends, each small beside the distance to any other equilibrium.
struct Traps {
    /// One over each variable's typical size.
    weights: Vec<f64>,
    radii: Vec<(usize, f64)>,
}

impl Traps {
    fn new(search: &Search) -> Self {
        let size = |i: usize| search.found.iter().map(|known| known.x[i]).fold(0.0, f64::max);
        let overall = (0..search.start.len()).map(size).fold(0.0, f64::max);
        let fallback = if overall > 0.0 { overall } else { largest(&search.start).max(1e-300) };
        let weights = (0..search.start.len())
            .map(|i| 1.0 / if size(i) > 0.0 { size(i).max(1e-3 * overall) } else { fallback })
            .collect();
        let mut traps = Self { weights, radii: Vec::new() };
        let share = if search.evaluator.system.is_quadratic() { 0.05 } else { 0.002 };
        for (k, known) in search.found.iter().enumerate().filter(|(_, known)| known.standing == Standing::Stable) {
            let rivals =
                search.found.iter().enumerate().filter(|(j, other)| *j != k && other.standing != Standing::Invadable);
            let room = rivals.map(|(_, other)| traps.distance(known, &other.x)).fold(1.0, f64::min);
            traps.radii.push((k, share * room));
        }
        // Which way a trajectory leaves an unstable equilibrium that it has all but hit is a matter of rounding.
        traps.radii.extend(
            (0..search.found.len())
                .filter(|&k| search.found[k].standing == Standing::Unstable)
                .map(|k| (k, 10.0 * TOLERANCE)),
        );
        traps
    }

    fn distance(&self, known: &Equilibrium, x: &[f64]) -> f64 {
        known.x.iter().zip(x).zip(&self.weights).map(|((a, b), weight)| ((a - b) * weight).powi(2)).sum::<f64>().sqrt()
    }

    fn catch(&self, found: &[Equilibrium], x: &[f64]) -> Option<usize> {
        // A member of the equilibrium that is absent, or deep in a trough, keeps the trajectory out of it.
        let present =
            |k: usize, i: usize| x[i] > if found[k].x[i] * self.weights[i] > 1e-3 { 0.3 * found[k].x[i] } else { 0.0 };
        let complete = |k: usize| members(found[k].support).all(|i| present(k, i));
        self.radii.iter().find(|&&(k, radius)| self.distance(&found[k], x) < radius && complete(k)).map(|(k, _)| *k)
    }
}

/// The end, if nothing at the path's point will ever change enough to matter.
fn at_rest(search: &mut Search, path: &Path) -> Option<Attractor> {
    let mut x = path.densities();
    let (horizon, trace) = (path.time.max(1e3 / search.pace), 1e-12 * largest(&x).max(largest(&search.start)));
    let here = search.evaluator.move_to(&x).compute_drives();
    let gone = mask(x.len(), |i| x[i] == 0.0 && here.rate(i) <= 0.0 || x[i] < trace && here.drive(i) < 0.0);
    let slowest = (1e-6 / horizon).max(1e-13 * search.pace);
    if members(search.reachable & !gone).any(|i| (here.rate(i) / x[i]).abs() > slowest) {
        return None;
    }
    members(gone).for_each(|i| x[i] = 0.0);
    let here = search.evaluator.move_to(&x).compute_slopes();
    let growth = crate::numerics::linear::leading(&here.jacobian(mask(x.len(), |i| x[i] > 0.0)));
    Some(if growth > 1e-9 * search.pace {
        Attractor::balanced(x)
    } else {
        search.found.clear();
        let note = "The balance is neutral: where it settles depends on the start, and nothing would restore it.";
        Attractor {
            note: if growth > -1e-9 * search.pace { note } else { "" },
            ..Attractor::new(Kind::Equilibrium, x, true)
        }
    })
}

fn follow(search: &mut Search, start: &[f64]) -> Attractor {
    let mut path = Path::new(search.evaluator.clone(), start, TOLERANCE);
    let budget = (BUDGET * 200 / search.evaluator.system.size().max(200)).max(300);
    let (mut span, mut steps, mut x) = (200.0 / search.pace, 100, start.to_vec());
    let mut returns = Returns::new(x.len());
    let mut earlier: Option<Returns> = None;
    let mut troughs = Troughs::new(x.len());
    while path.steps < budget && path.time < 1e14 / search.pace {
        let traps = Traps::new(search);
        let (mut caught, end) = (traps.catch(&search.found, &x), path.time + span);
        let allowed = budget.min(path.steps + steps);
        while caught.is_none()
            && returns.cycle().is_none()
            && troughs.cycle().is_none()
            && path.time < end
            && path.steps < allowed
        {
            let moved = path.advance(end, allowed - path.steps + 20, &mut |stride| {
                stride.chart.densities(stride.after, &mut x);
                caught = traps.catch(&search.found, &x);
                returns.watch(stride, &x);
                troughs.watch(stride, &x);
                caught.is_none() && returns.cycle().is_none() && troughs.cycle().is_none()
            });
            if let Err(halt) = moved {
                return Attractor {
                    halt: Some(halt),
                    ..Attractor::new(Kind::Unresolved, vec![f64::NAN; x.len()], false)
                };
            }
        }
        if let Some(k) = caught {
            let Equilibrium { x, standing, .. } = search.found[k].clone();
            return if standing == Standing::Stable {
                Attractor::new(Kind::Equilibrium, x, true)
            } else {
                Attractor::balanced(x)
            };
        }
        if let Some(mean) = returns.cycle().or_else(|| troughs.cycle()) {
            return Attractor::new(Kind::Cycle, mean, false);
        }
        x = path.densities();
        if let Some(end) = at_rest(search, &path) {
            return end;
        }
        search.polish(&x);
        if path.time >= end {
            span *= 4.0
        } else {
            steps *= 2
        }
        let next = returns.next();
        earlier = Some(std::mem::replace(&mut returns, next)).filter(|done| done.count() > 0).or(earlier);
    }
    judge_unfinished(search, earlier, x)
}

/// The budget ran out while the trajectory still moved.
fn judge_unfinished(search: &Search, returns: Option<Returns>, x: Vec<f64>) -> Attractor {
    let unresolved = |x| Attractor {
        note: "The densities had neither settled nor repeated when the search ended.",
        ..Attractor::new(Kind::Unresolved, x, false)
    };
    let Some(returns) = returns.filter(|returns| returns.count() >= 3) else { return unresolved(x) };
    let traps = Traps::new(search);
    let stable: Vec<&Equilibrium> = search.found.iter().filter(|known| known.standing == Standing::Stable).collect();
    // Oscillations that shrink at every turn towards a stable equilibrium end there.
    if let Some(known) = stable.iter().find(|known| returns.steadily_nears(|x| traps.distance(known, x))) {
        return Attractor::new(Kind::Equilibrium, known.x.clone(), true);
    }
    match returns.lasting() {
        Some((mean, regular)) if stable.is_empty() => {
            Attractor::new(if regular { Kind::Cycle } else { Kind::Fluctuating }, mean, false)
        }
        _ => unresolved(x),
    }
}
