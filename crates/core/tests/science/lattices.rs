use crate::*;
use windthrow_core::Live;

#[test]
fn watching_and_painting_replay_from_the_link() {
    for model in ["roxburgh-between", "roxburgh-within", "caswell-network&side=40"] {
        let mut live = Live::new(&Scenario::read(&format!("model={model}&seed=5")).unwrap()).unwrap();
        for year in 1..=120 {
            live.step();
            live.snapshot(2048).unwrap();
            if year == 30 {
                live.paint(0.1, 0.9, 0.3);
            }
        }
        let link = format!("model={model}&seed=5&view=run&until=120");
        let (painted, plain) = (result(&format!("{link}&events=30:0.1:0.9:0.3")), result(&link));
        let (rows, variable) = (&live.history()[0], if model.starts_with("caswell") { "x1" } else { "S1" });
        let watched: Vec<f64> = rows.iter().skip(1).step_by(rows.len() / 121).copied().collect();
        assert_eq!(watched, numbers(&painted["series"][variable]), "{model}");
        assert_ne!(watched, numbers(&plain["series"][variable]));
    }
}

#[test]
fn a_cell_of_a_sweep_is_that_very_run() {
    let link = "model=roxburgh-between&until=600&replicates=3&seed=9";
    let sweep = result(&format!("{link}&sweep=interval:5:25:3"));
    for (i, interval) in [5, 15, 25].into_iter().enumerate() {
        assert_eq!(sweep["outputs"]["S2"][i], result(&format!("{link}&interval={interval}"))["outputs"]["S2"]);
    }
}

#[test]
fn a_run_of_the_papers_length_keeps_a_short_series() {
    let run = result("model=roxburgh-between&side=16&interval=0&fecundity=1&view=run&until=2000000");
    assert_eq!(numbers(&run["time"]).len(), 2001);
    assert_eq!((survivors(&run).as_str(), numbers(&run["time"])[2000]), ("S1", 2e6));
}

#[test]
fn a_seed_bank_keeps_a_species_alive_with_no_plants() {
    let run = result("model=roxburgh-within&view=run&until=40");
    assert_eq!((number(&run["final"]["S2"]), survivors(&run).as_str()), (0.0, "S1+S2"));
    assert_eq!(survivors(&result("model=roxburgh-within&view=run&until=40&seed_life1=0")), "S2");
}

#[test]
fn ending_an_emptied_run_early_leaves_its_means_as_they_were() {
    // The first replicate of a run goes on to the end, for its series. An outcome stops when nothing is left.
    let link = "model=roxburgh-between&interval=1&until=500&burn-in=20.5&replicates=1";
    assert_near(&result(link)["state"]["S2"], number(&result(&format!("{link}&view=run"))["mean"]["S2"]), 1e-15);
}

#[test]
fn invasion_rates_have_the_sign_of_the_outcome() {
    let cases = [
        ("between", 15, [true, true]),
        ("between", 60, [true, false]),
        ("between", 3, [false, true]),
        ("within", 40, [true, true]),
        ("within", 60, [true, false]),
        ("within", 25, [false, true]),
    ];
    for (model, interval, recovers) in cases {
        let why = result(&format!("model=roxburgh-{model}&interval={interval}&view=mechanisms&until=10"));
        assert_eq!(
            ["S1", "S2"].map(|s| why["invasion_rates"][s].as_f64().is_some_and(|rate| rate > 0.0)),
            recovers,
            "{model} {interval}: {}",
            why["invasion_rates"]
        );
    }
}

fn watched(link: &str, steps: usize) -> Live {
    let mut live = Live::new(&Scenario::read(link).unwrap()).unwrap();
    (0..steps).for_each(|_| live.step());
    live
}

#[test]
fn a_plant_is_young_by_its_watched_age_just_when_it_is_by_the_model() {
    use windthrow_core::cell;
    // Plants mature at 10 and die at 20, so many have been replaced by their own kind.
    let snapshot = watched("model=roxburgh-between&maturity=10&longevity=20", 97).snapshot(64).unwrap();
    let plants: Vec<_> =
        snapshot.cells.iter().zip(&snapshot.ages).filter(|(flags, _)| *flags & cell::SPECIES != 0).collect();
    assert!(plants.len() > 1000);
    for (flags, &age) in plants {
        assert!(age < 20 && (age < 10) == (flags & cell::YOUNG != 0), "{flags} at {age}");
    }
}

#[test]
fn a_storm_is_a_strike_and_steady_deaths_are_not() {
    let mut live = watched("model=forest&interval=25&extent=0.3&death=0.01", 60);
    assert_eq!(live.struck_at(), Some(50.0));
    let felled = live.snapshot(64).unwrap().fallen.iter().filter(|&&since| since == 10).count() as f64 / 4096.0;
    assert!((0.2..0.32).contains(&felled), "{felled}");
    assert_eq!(watched("model=forest&interval=0&death=0.05", 60).struck_at(), None);
}

#[test]
fn the_well_mixed_course_keeps_time_with_a_watched_lattice_of_rates() {
    for time in [40, 700] {
        let live = watched("model=shurin-competition&side=16", time);
        let mixed = result(&format!("model=shurin-competition&view=run&until={time}"));
        let (rows, width) = (&live.history()[1], 1 + mixed["final"].as_object().unwrap().len());
        let last = &rows[rows.len() - width..];
        assert_eq!(last[0], time as f64);
        assert!((last[1] - mixed["final"]["N1"].as_f64().unwrap()).abs() < 1e-7, "{last:?}");
    }
}

#[test]
fn a_pinned_lattice_runs_as_it_would_alone() {
    let pinned = watched("model=roxburgh-between&pin-at=interval:5,events:3:0.5:0.5:0.2", 50).pinned_history();
    assert_eq!(pinned, watched("model=roxburgh-between&interval=5&events=3:0.5:0.5:0.2", 50).history()[0]);
}
