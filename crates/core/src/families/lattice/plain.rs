//! The lattices' rules, cell by cell and seed by seed, as the oracle for the kernels.

use crate::model::Values;
use crate::numerics::random::Stream;
use crate::scenario::Scenario;

#[derive(Clone, Default)]
struct Cell {
    /// Species and age.
    plant: Option<(usize, u32)>,
    /// The year in which each seed in each species' bank was buried.
    banks: [Vec<u32>; 2],
}

fn scatter(p: Values, cells: &[Cell], stream: &mut Stream) -> Vec<[u32; 2]> {
    let side = p.get("side") as u32;
    let mut seeds = vec![[0; 2]; cells.len()];
    for (i, cell) in (0u32..).zip(cells) {
        let Some((s, _)) = cell.plant.filter(|(_, age)| f64::from(*age) >= p.get("maturity")) else { continue };
        let radius = p.find(["dispersal1", "dispersal2"][s]).map_or(side, |radius| radius as u32);
        for _ in 0..stream.poisson(p.get("fecundity")) {
            let mut near = |at: u32| {
                if 2 * radius + 1 >= side {
                    stream.below(side)
                } else {
                    (at + side + stream.below(2 * radius + 1) - radius) % side
                }
            };
            seeds[(near(i / side) * side + near(i % side)) as usize][s] += 1;
        }
    }
    seeds
}

fn recruit_within(p: Values, cell: &mut Cell, seeds: [u32; 2], year: u32, stream: &mut Stream) {
    let buried = seeds.map(|count| (0..count).filter(|_| stream.chance(p.get("burial"))).count());
    let mut entrants = [0, 1].map(|s| seeds[s] - buried[s] as u32);
    (0..2).for_each(|s| cell.banks[s].retain(|born| f64::from(year - born) <= p.get(["seed_life1", "seed_life2"][s])));
    match cell.plant {
        Some((1, _)) if entrants[0] > 0 => cell.plant = Some((0, 0)),
        Some(_) => {}
        None => {
            for (entrants, bank) in entrants.iter_mut().zip(&mut cell.banks) {
                if stream.chance(p.get("germination")) {
                    *entrants += std::mem::take(bank).len() as u32;
                }
            }
            let total = entrants[0] + entrants[1];
            cell.plant = (total > 0).then(|| (usize::from(stream.below(total) >= entrants[0]), 0));
        }
    }
    (0..2).for_each(|s| cell.banks[s].extend(std::iter::repeat_n(year, buried[s])));
}

fn disturb(p: Values, cells: &mut [Cell], stream: &mut Stream) {
    let side = p.get("side") as usize;
    let centre = stream.below(cells.len() as u32) as usize;
    let apart = |a: usize, b: usize| a.abs_diff(b).min(side - a.abs_diff(b)).pow(2);
    let distance = |i: usize| apart(i % side, centre % side) + apart(i / side, centre / side);
    let mut distances: Vec<usize> = (0..cells.len()).map(distance).collect();
    distances.sort_unstable();
    let reach = distances[(p.find("extent").unwrap_or(1.0) * cells.len() as f64).ceil() as usize - 1];
    for (i, cell) in cells.iter_mut().enumerate() {
        if distance(i) <= reach && stream.chance(p.get("intensity")) {
            cell.plant = None;
        }
    }
}

/// Each species' cover after `years`.
fn run(p: Values, years: u32, stream: &mut Stream) -> [f64; 2] {
    let mut cells = vec![Cell::default(); p.get("side").powi(2) as usize];
    cells
        .iter_mut()
        .for_each(|cell| cell.plant = super::founder(stream, [p.get("S1_0"), p.get("S2_0")]).map(|s| (s, 0)));
    for year in 1..=years {
        let rain = scatter(p, &cells, stream);
        for (cell, seeds) in cells.iter_mut().zip(rain) {
            cell.plant =
                cell.plant.map(|(s, age)| (s, age + 1)).filter(|(_, age)| f64::from(*age) < p.get("longevity"));
            match cell.plant {
                _ if p.find("burial").is_some() => recruit_within(p, cell, seeds, year, stream),
                None | Some((1, _)) if seeds[0] > 0 => cell.plant = Some((0, 0)),
                None if seeds[1] > 0 => cell.plant = Some((1, 0)),
                _ => {}
            }
        }
        if super::Regime::new(p).strikes(year, stream) {
            disturb(p, &mut cells, stream);
        }
    }
    [0, 1].map(|s| {
        cells.iter().filter(|cell| cell.plant.is_some_and(|plant| plant.0 == s)).count() as f64 / cells.len() as f64
    })
}

#[test]
fn the_kernels_follow_the_plain_rules_in_distribution() {
    let cases = [
        "between&interval=7&maturity=3&longevity=8&fecundity=0.6",
        "between&interval=2&maturity=0&longevity=3&fecundity=0.9&dispersal1=1&dispersal2=3&intensity=0.6&timing=random",
        "between&interval=1&maturity=2&longevity=50&fecundity=30&dispersal1=1&extent=0.45",
        "between&interval=1&maturity=1&longevity=2&fecundity=12&dispersal1=1&dispersal2=2&extent=0.4",
        "between&interval=0&maturity=1&longevity=2&fecundity=1.3&dispersal1=0&dispersal2=7",
        "within&interval=13&maturity=4&longevity=30&seed_life2=9",
        "within&interval=4&maturity=1&longevity=3&seed_life1=0&seed_life2=6&germination=0.3&intensity=0.7&fecundity=1.5",
        "within&interval=6&maturity=3&fecundity=9&burial=0.5&seed_life1=2&timing=random",
    ];
    for case in cases {
        let scenario = Scenario::read(&format!("model=roxburgh-{case}&side=15&S1_0=0.1&S2_0=0.3")).unwrap();
        let p = scenario.values();
        let (years, replicates) = (41, 400);
        let fast = (0..replicates).map(|k| {
            let mut lattice = p.model.family.start(p, years.into(), Stream::new(1, k));
            (0..years).for_each(|_| drop(lattice.step()));
            let mut cover = [0.0; 2];
            lattice.read(&mut cover);
            let mut cells = vec![0; 225];
            lattice.landscape().unwrap().cells(&mut cells);
            assert_eq!(cells.iter().filter(|&&cell| cell & 2 != 0).count() as f64 / 225.0, cover[1]);
            cover
        });
        let gaps: Vec<[f64; 2]> = (0..)
            .zip(fast)
            .map(|(k, fast)| (fast, run(p, years, &mut Stream::new(2, k))))
            .map(|(a, b)| [a[0] - b[0], a[1] - b[1]])
            .collect();
        for s in 0..2 {
            let (sum, squares) =
                gaps.iter().fold((0.0, 0.0), |(sum, squares), gap| (sum + gap[s], squares + gap[s] * gap[s]));
            assert!(sum.abs() <= 4.0 * f64::sqrt(squares), "{case}: species {s} is off by {}", sum / replicates as f64);
        }
    }
}
