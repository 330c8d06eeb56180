//! How often the test of shape is right, in seeded surveys of known truths.
//!
//! For the manual's rates: `SURVEYS=2000 cargo test --test science field_shapes -- --nocapture`.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use windthrow_core::field::{Design, Fit, Question, Survey, Table};
use windthrow_core::views::shape::Shape;

type Truth = fn(f64) -> f64;

const SATURATING: Truth = |x| 2.0 + 30.0 * x / (1.0 + x);
const CENTRAL_HUMP: Truth = |x| 10.0 + 8.0 * (-(x - 5.0).powi(2) / 8.0).exp();
const EARLY_HUMP: Truth = |x| 5.0 + 20.0 * (x / 1.5) * (1.0 - x / 1.5).exp();
const MOST_FALSE_TURNS: f64 = 7.0;

/// Poisson counts, or negative binomial ones with variance μ + μ²/k.
const POISSON: Option<u32> = None;
const NOISES: [Option<u32>; 3] = [POISSON, Some(20), Some(5)];

fn count(random: &mut Generator, mean: f64, k: Option<u32>) -> f64 {
    let mut wait = || -(1.0 - random.random::<f64>()).ln();
    let mut left = mean * k.map_or(1.0, |k| (0..k).map(|_| wait()).sum::<f64>() / f64::from(k));
    let arrives = |_: &u32| {
        left -= wait();
        left > 0.0
    };
    (0..).take_while(arrives).count() as f64
}

fn normal(random: &mut Generator) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

/// Rows of x, y and a third column.
fn plots(random: &mut Generator, truth: Truth, n: usize, k: Option<u32>) -> Vec<[f64; 3]> {
    let plot = |_| {
        let x = random.random_range(0.0..10.0);
        [x, count(random, truth(x), k), 0.0]
    };
    (0..n).map(plot).collect()
}

fn fit_with(rows: &[[f64; 3]], is_grouped: bool, stepwise: &[&str]) -> Fit {
    let text: String = rows.iter().map(|[x, y, z]| format!("{x:.4},{y},{z}\n")).collect();
    let mut design = Design::default();
    design.group = is_grouped.then(|| "z".into());
    let question =
        Question { x: "x".into(), y: "y".into(), stepwise: stepwise.iter().map(|&name| name.into()).collect() };
    Survey::new(&Table::read(format!("x,y,z\n{text}").as_bytes()).unwrap(), None, &question, &design)
        .unwrap()
        .fit()
        .unwrap()
}

fn fit(rows: &[[f64; 3]]) -> Fit {
    fit_with(rows, false, &[])
}

fn turns(fit: &Fit) -> bool {
    matches!(fit.shape, Shape::Peaked | Shape::UShaped | Shape::Mixed)
}

/// The percentage of surveys of which each thing is true.
fn rates<const N: usize>(name: &str, mut survey: impl FnMut(&mut Generator) -> [bool; N]) -> [f64; N] {
    let surveys = std::env::var("SURVEYS").map_or(600, |text| text.parse().unwrap());
    let seed = name.bytes().fold(0u64, |seed, byte| seed.wrapping_mul(31).wrapping_add(byte.into()));
    let (mut random, mut hits) = (Generator::seed_from_u64(seed), [0.0; N]);
    for _ in 0..surveys {
        hits.iter_mut().zip(survey(&mut random)).for_each(|(hits, hit)| *hits += f64::from(hit));
    }
    let rates = hits.map(|hits| 100.0 * hits / f64::from(surveys));
    println!("{name}: {rates:.1?}");
    rates
}

#[test]
fn a_curve_that_never_turns_is_seldom_said_to() {
    let truths: [(&str, Truth); 6] = [
        ("flat", |_| 12.0),
        ("log", |x| 5.0 + 8.0 * x.ln_1p()),
        ("saturating", SATURATING),
        ("decaying", |x| 3.0 + 27.0 * (-x / 2.0).exp()),
        ("level, then falling", |x| 20.0 - 3.0 * (x - 5.0).max(0.0)),
        ("rising, then level", |x| (3.0 + 11.0 * x).min(25.0)),
    ];
    for (name, truth) in truths {
        for (n, k) in [30, 100, 200].into_iter().flat_map(|n| [(n, POISSON), (n, Some(5))]) {
            let [ours, _parabola] = rates(&format!("{name}, {n} plots, k {k:?}"), |random| {
                let fit = fit(&plots(random, truth, n, k));
                [turns(&fit), matches!(fit.mitchell_olds_shaw.unwrap().shape, Shape::Peaked | Shape::UShaped)]
            });
            assert!(ours <= MOST_FALSE_TURNS, "{name}, {n} plots, k {k:?}: {ours}%");
        }
    }
}

/// Two plain regressions that are told where the peak is. It takes t = 2 as the edge of significance.
fn shows_with_known_peak(rows: &[[f64; 3]], peak: f64) -> bool {
    let t = |side: &dyn Fn(f64) -> bool| {
        let own: Vec<_> = rows.iter().filter(|row| side(row[0])).collect();
        let n = own.len() as f64;
        let mean = |i: usize| own.iter().map(|row| row[i]).sum::<f64>() / n;
        let product = |i: usize, j: usize| own.iter().map(|row| row[i] * row[j]).sum::<f64>() - n * mean(i) * mean(j);
        let r = product(0, 1) / (product(0, 0) * product(1, 1)).sqrt();
        r * ((n - 2.0) / (1.0 - r * r)).sqrt()
    };
    t(&|x| x <= peak) > 2.0 && t(&|x| x > peak) < -2.0
}

#[test]
fn humps_are_found_and_their_intervals_hold_the_peak() {
    // The least rates: the targets for Poisson counts. Noisier counts fall short of those, so they are held to the
    // manual's rates, less three standard errors of the default number of surveys.
    let humps =
        [("central", CENTRAL_HUMP, 5.0, 50, [80.0, 61.0, 20.0]), ("early", EARLY_HUMP, 1.5, 100, [75.0, 67.0, 36.0])];
    for (name, truth, peak, n, least) in humps {
        for (k, least) in NOISES.into_iter().zip(least) {
            let [found, covered, _with_known_peak] = rates(&format!("{name} hump, {n} plots, k {k:?}"), |random| {
                let rows = plots(random, truth, n, k);
                let fit = fit(&rows);
                let covers = fit.peak.is_some_and(|turn| (turn.interval[0]..=turn.interval[1]).contains(&peak));
                [fit.shape == Shape::Peaked, fit.shape == Shape::Peaked && covers, shows_with_known_peak(&rows, peak)]
            });
            assert!(found >= least, "{name}, k {k:?}: {found}%");
            assert!(covered >= 0.92 * found, "{name}, k {k:?}: {covered}% of {found}%");
        }
    }
    let [dips] =
        rates("dip", |random| [fit(&plots(random, |x| 28.0 - CENTRAL_HUMP(x), 50, POISSON)).shape == Shape::UShaped]);
    assert!(dips >= 80.0);
}

#[test]
fn levelling_off_is_told_from_a_straight_line_and_a_level_start() {
    let said = |name: &str, truth: Truth| {
        rates(&format!("levels off or starts level, {name}"), |random| {
            let fit = fit(&plots(random, truth, 100, POISSON));
            [fit.levels_off, fit.starts_level]
        })
    };
    let cases: [(&str, Truth, [bool; 2]); 4] = [
        ("saturating", SATURATING, [true, false]),
        ("decaying", |x| 3.0 + 27.0 * (-x / 2.0).exp(), [true, false]),
        ("straight", |x| 5.0 + 1.5 * x, [false, false]),
        ("level, then falling", |x| 20.0 - 3.0 * (x - 5.0).max(0.0), [false, true]),
    ];
    for (name, truth, expected) in cases {
        for (rate, is_true) in said(name, truth).into_iter().zip(expected) {
            assert!(if is_true { rate > 50.0 } else { rate < 5.0 }, "{name}: {rate}%");
        }
    }
}

/// Ten plots in each site. The sites' means differ by about 25%, and plots lie within `spread` of their site's x.
fn nested(random: &mut Generator, truth: Truth, sites: u32, spread: f64, k: Option<u32>) -> Vec<[f64; 3]> {
    let mut rows = Vec::new();
    for site in 0..sites {
        let (start, effect) = (random.random::<f64>() * (10.0 - spread), (0.25 * normal(random)).exp());
        for _ in 0..10 {
            let x = start + spread * random.random::<f64>();
            rows.push([x, count(random, effect * truth(x), k), site.into()]);
        }
    }
    rows
}

#[test]
fn plots_that_share_a_site_do_not_make_a_turn() {
    for (sites, spread) in [(6, 0.0), (10, 0.0), (20, 0.0), (10, 2.0), (10, 6.0)] {
        for k in [POISSON, Some(5)] {
            let [turn, trend, _ungrouped] =
                rates(&format!("flat, {sites} sites, spread {spread}, k {k:?}"), |random| {
                    let rows = nested(random, |_| 12.0, sites, spread, k);
                    let grouped = fit_with(&rows, true, &[]);
                    [turns(&grouped), grouped.trend.p < 0.05, turns(&fit(&rows))]
                });
            assert!(turn <= MOST_FALSE_TURNS && trend <= 8.0, "{sites} sites, spread {spread}: {turn}%, {trend}%");
        }
    }
}

#[test]
fn blocks_and_habitat_uncover_a_hump() {
    let [blocked, plain] = rates("central hump in 6 blocks", |random| {
        let rows = nested(random, CENTRAL_HUMP, 6, 10.0, POISSON);
        [true, false].map(|is_grouped| fit_with(&rows, is_grouped, &[]).shape == Shape::Peaked)
    });
    assert!(blocked > 75.0 && blocked > plain + 5.0, "{blocked}% and {plain}%");
    let [after, before] = rates("central hump under habitat", |random| {
        let mut rows = plots(random, CENTRAL_HUMP, 60, POISSON);
        for [_, y, z] in &mut rows {
            *z = random.random::<f64>();
            *y += 40.0 * *z;
        }
        let fit = fit_with(&rows, false, &["z"]);
        [fit.stepwise.unwrap().shape == Some(Shape::Peaked), fit.shape == Shape::Peaked]
    });
    assert!(after > 80.0 && before < 40.0, "{after}% and {before}%");
}

#[test]
fn a_hump_that_habitat_makes_is_gone_after_it() {
    let [after, before] = rates("hump in the habitat", |random| {
        let mut rows = plots(random, |_| 12.0, 80, POISSON);
        for [x, y, z] in &mut rows {
            *z = CENTRAL_HUMP(*x) + normal(random);
            *y += 2.0 * *z;
        }
        let fit = fit_with(&rows, false, &["z"]);
        [fit.stepwise.unwrap().shape == Some(Shape::Peaked), fit.shape == Shape::Peaked]
    });
    assert!(after <= MOST_FALSE_TURNS && before > 90.0, "{after}% and {before}%");
}

#[test]
fn a_small_survey_that_misses_a_hump_says_that_it_is_small() {
    for n in [10, 20, 29] {
        let [_found, unexplained] = rates(&format!("central hump, {n} plots"), |random| {
            let fit = fit(&plots(random, CENTRAL_HUMP, n, POISSON));
            [fit.shape == Shape::Peaked, !(turns(&fit) || fit.too_few && fit.verdict.contains("too few"))]
        });
        assert_eq!(unexplained, 0.0);
    }
}
