use super::*;
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;

const MODELS: [&str; 6] = ["tolerance", "facilitation", "inhibition", "hierarchy", "network", "predator"];

fn chain(name: &str, keys: &str) -> (Scenario, Transitions) {
    let scenario = Scenario::read(&format!("model=caswell-{name}&{keys}")).unwrap();
    let chain = Transitions::new(Rules::named(name).unwrap(), scenario.values());
    (scenario, chain)
}

fn random_chain(name: &str, stream: &mut Stream) -> (Scenario, Transitions) {
    let mut spread = |low: f64, high: f64| low * (high / low).powf(stream.uniform());
    let mut keys =
        format!("pd={}&pc={}&d1={}&d2={}", spread(0.003, 1.0), spread(0.01, 1.0), spread(0.3, 12.0), spread(0.3, 12.0));
    if Rules::named(name).unwrap().species == 3 {
        keys += &format!("&d3={}", spread(0.3, 12.0));
    }
    if name == "predator" {
        keys += &format!("&pe={}", spread(0.01, 1.0));
    }
    chain(name, &keys)
}

/// The paper's eqs 5–7 and Tables 2–4, with Table 4's `pe` restored. A row is the state entered.
#[test]
#[rustfmt::skip]
fn the_rules_give_the_printed_matrices() {
    let (d, c, e, f) = (0.13, 0.29, 0.41, [0.3, 0.2, 0.6]);
    let [a1, a2, a3] = [(1.5, f[0]), (2.5, f[1]), (0.7, f[2])].map(|(d, f): (f64, f64)| 1.0 - (-d * f).exp());
    let (n1, n2, n3, s, k, m, o) = (1.0 - a1, 1.0 - a2, 1.0 - a3, 1.0 - d, 1.0 - c, 1.0 - e, 0.0);
    let printed: [Vec<f64>; 6] = [
        vec![n1*n2, d, d, d,   a1*n2, s, o, s*c,   n1*a2, o, n1*s, o,   a1*a2, o, a1*s, s*k],
        vec![n2, d, d, d,      o, s, o, c*s,       a2, o, n1*s, o,      o, o, a1*s, k*s],
        vec![n1*n2, d, d, d,   a1*n2, s, o, c*s,   a2*n1, o, s, o,      a1*a2, o, o, k*s],
        vec![n1*n2*n3, d, d, d, d, d, d, d,
             a1*n2*n3, s, o, s*c, o, s*c, o, s*c*c,
             n1*a2*n3, o, s*n1, o, o, o, s*n1*c, o,
             a1*a2*n3, o, s*a1, s*k, o, o, s*a1*c, s*c*k,
             n1*n2*a3, o, o, o, s*n1*n2, o, o, o,
             a1*n2*a3, o, o, o, s*a1*n2, s*k, o, s*c*k,
             n1*a2*a3, o, o, o, s*n1*a2, o, s*n1*k, o,
             a1*a2*a3, o, o, o, s*a1*a2, o, s*a1*k, s*k*k],
        vec![n1*n2*n3, d, d, d, d, d, d, d + s*c*c*c,
             a1*n2*n3, s*n3, o, s*c, o, o, o, s*c*c*k,
             n1*a2*n3, o, s*n1, o, o, o, s*c, s*c*c*k,
             a1*a2*n3, o, s*a1, s*k, o, o, o, s*c*k*k,
             n1*n2*a3, o, o, o, s*n2, s*c, o, s*c*c*k,
             a1*n2*a3, s*a3, o, o, o, s*k, o, s*c*k*k,
             n1*a2*a3, o, o, o, s*a2, o, s*k, s*c*k*k,
             a1*a2*a3, o, o, o, o, o, o, s*k*k*k],
        vec![n1*n2, d, d, d, d + s*n1*n2, d, d, d,
             a1*n2, s*n3, o, s*n3*c, s*a1*n2, o, o, o,
             n1*a2, o, s*n1*n3, o, s*n1*a2, o, o, o,
             a1*a2, o, s*a1*n3, s*n3*k, s*a1*a2, o, o, o,
             o, o, o, o, o, s*e, s*e, s*e,
             o, s*a3, o, s*a3*c, o, s*m, o, s*m*c,
             o, o, s*n1*a3, o, o, o, s*n1*m, o,
             o, o, s*a1*a3, s*a3*k, o, o, s*a1*m, s*k*m],
    ];
    for (name, printed) in MODELS.into_iter().zip(printed) {
        let n = printed.len().isqrt();
        let more = match name { "predator" => "&d3=0.7&pe=0.41", _ if n == 8 => "&d3=0.7", _ => "" };
        let matrix = chain(name, &format!("pd={d}&pc={c}&d1=1.5&d2=2.5{more}")).1.matrix(f);
        for (i, expected) in printed.iter().enumerate() {
            assert!((matrix[i % n][i / n] - expected).abs() < 1e-14, "{name}: row {}, column {}", i / n + 1, i % n + 1);
        }
    }
}

#[test]
fn columns_sum_to_one() {
    let mut stream = Stream::new(1, 0);
    for name in MODELS.into_iter().cycle().take(300) {
        let (_, chain) = random_chain(name, &mut stream);
        let matrix = chain.matrix([(); 3].map(|()| stream.uniform()));
        assert!(matrix[..chain.rules.states()].iter().all(|from| (from.iter().sum::<f64>() - 1.0).abs() < 1e-14));
    }
}

#[test]
fn the_exact_equilibrium_is_where_a_long_walk_ends() {
    let (mut stream, mut compared) = (Stream::new(2, 0), 0);
    for name in MODELS.into_iter().cycle().take(600) {
        let (scenario, chain) = random_chain(name, &mut stream);
        let crate::Body::Outcome(end) = scenario.compute().body else { panic!() };
        let shares: Shares = std::array::from_fn(|s| end.state.get(&format!("x{}", s + 1)).copied().unwrap_or(0.0));
        let x = (0..20_000).fold(initial(scenario.values()), |x, _| chain.step(&x));
        let gap = |a: &Shares, b: &Shares| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
        assert_ne!(end.kind, Kind::Unresolved, "{}", scenario.link());
        // A walk has not ended while it still moves, or while some species is in a trough from which it can return.
        let f = frequencies(&x);
        let returning = (0..3).any(|i| f[i] < RARE && frequencies(&chain.step(&x))[i] > f[i] * (1.0 + 1e-9));
        if gap(&chain.step(&x), &x) < 1e-12 && !returning {
            assert!(gap(&shares, &x) < 1e-7, "{}", scenario.link());
            compared += 1;
        }
    }
    assert!(compared > 500, "only {compared} walks ended");
}

#[test]
fn the_jacobian_matches_differences() {
    let mut stream = Stream::new(3, 0);
    let (_, chain) = random_chain("predator", &mut stream);
    let x = [0.2, 0.1, 0.15, 0.05, 0.1, 0.2, 0.12, 0.08];
    for (k, slope) in chain.jacobian(&x, states_of(SpeciesSet::all(3))).into_iter().enumerate() {
        let [up, down] = [1e-6, -1e-6].map(|nudge| {
            let mut moved = x;
            (moved[0], moved[k % 7 + 1]) = (x[0] - nudge, x[k % 7 + 1] + nudge);
            chain.step(&moved)[k / 7 + 1]
        });
        assert!((slope - (up - down) / 2e-6).abs() < 1e-7);
    }
}

#[test]
fn a_large_lattice_with_the_widest_radius_converges_on_the_chain() {
    for name in MODELS {
        // One radius covers the torus; the other falls one cell short, and so takes the sliding sums.
        for radius in [200, 199] {
            let (scenario, chain) = chain(name, &format!("side=400&radius={radius}&d1=2&d2=3&pd=0.1&pc=0.3"));
            let p = scenario.values();
            let mut patches = p.model.family.start(p, 25.0, Stream::new(4, 0));
            let (mut x, mut values) = (initial(p), vec![0.0; chain.rules.states() + chain.rules.species]);
            for _ in 0..25 {
                patches.step();
                patches.read(&mut values);
                x = chain.step(&x);
                assert!(
                    (0..chain.rules.states()).all(|s| (values[s] - x[s]).abs() < 0.008),
                    "{name}: {values:?} against {x:?}"
                );
            }
        }
    }
}

#[test]
fn a_window_of_over_two_million_patches_is_counted_in_full() {
    let (scenario, chain) =
        chain("hierarchy", "side=1500&radius=740&x2_0=0&x3_0=0&x5_0=0&x8_0=0.98&d1=1&d2=1&d3=1&pd=0.5");
    let (p, mut values) = (scenario.values(), [0.0; 11]);
    let mut patches = p.model.family.start(p, 1.0, Stream::new(6, 0));
    patches.step();
    patches.read(&mut values);
    assert!(chain.step(&initial(p)).iter().zip(values).all(|(a, b)| (a - b).abs() < 0.0015), "{values:?}");
}

/// One step of every patch, from the chain's matrix at the frequencies in its own square.
#[test]
fn a_lattice_steps_each_patch_by_the_matrix_of_its_neighbourhood() {
    for name in MODELS {
        let side = 150;
        let (scenario, chain) = chain(name, &format!("side={side}&radius=1&d1=2&d2=3&pd=0.1&pc=0.3"));
        let mut patches = scenario.model().family.start(scenario.values(), 9.0, Stream::new(5, 0));
        let mut look = || {
            let mut cells = vec![0; side * side];
            patches.step();
            patches.landscape().unwrap().cells(&mut cells);
            cells.into_iter().map(|cell| usize::from(cell & 7)).collect::<Vec<_>>()
        };
        let (_, _, before, after) = (look(), look(), look(), look());
        let mut excess = [[(0.0, 0.0); STATES]; STATES];
        for i in 0..side * side {
            let near =
                |k: usize| before[(i / side + side + k / 3 - 1) % side * side + (i % side + side + k % 3 - 1) % side];
            let chances = chain
                .matrix([0, 1, 2].map(|s| (0..9).filter(|&k| near(k) >> s & 1 == 1).count() as f64 / 9.0))[before[i]];
            for (to, (sum, variance)) in excess[before[i]].iter_mut().enumerate() {
                *sum += f64::from(u8::from(after[i] == to)) - chances[to];
                *variance += chances[to] * (1.0 - chances[to]);
            }
        }
        assert!(
            excess.as_flattened().iter().all(|(sum, variance)| sum.abs() <= 4.5 * variance.sqrt() + 1e-9),
            "{name}"
        );
    }
}
