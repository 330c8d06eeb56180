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
