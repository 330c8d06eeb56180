//! `replicates=auto` against the full sweep. Runs are counted, so that a slowdown shows without a clock.

use crate::*;
use windthrow_core::{Job, Worker};

const MAP: &str = "model=roxburgh-between&sweep=interval:1:40:20,extent:0:1:20&side=24&until=250";

fn auto(link: &str) -> Value {
    result(&format!("{link}&replicates=auto"))
}

fn runs(sweep: &Value) -> f64 {
    numbers(&sweep["runs"]).iter().sum()
}

/// The survivors in each cell.
fn fates(sweep: &Value) -> Vec<String> {
    cell_outcomes(sweep).into_iter().map(survivors).collect()
}

#[test]
fn a_small_noisy_map_takes_a_sixth_of_the_runs_and_agrees_with_the_full_one() {
    let (thrifty, full) = (auto(MAP), result(MAP));
    let same = fates(&thrifty).iter().zip(fates(&full)).filter(|(own, other)| **own == *other).count();
    assert!(same >= 380, "{same} of 400 agree");
    assert!(runs(&thrifty) <= 12_000.0 / 6.0, "{} runs", runs(&thrifty));
    assert!(runs(&full) == 12_000.0 && !full["warnings"].to_string().contains("of the full"));

    let inferred: Vec<usize> = (0..400).filter(|&cell| thrifty["runs"][cell] == 0).collect();
    assert!(inferred.len() >= 80, "{} are inferred", inferred.len());
    assert_warns(&thrifty, &format!("in {} of the 400 cases is inferred", inferred.len()));
    let error = |&cell: &usize| (number(&thrifty["outputs"]["S2"][cell]) - number(&full["outputs"]["S2"][cell])).abs();
    assert!(inferred.iter().map(error).sum::<f64>() / (inferred.len() as f64) < 0.002);
    assert!(inferred.iter().all(|&cell| thrifty["agreement"][cell].is_null()));
}

#[test]
fn the_first_curve_takes_a_seventh_of_the_runs() {
    let curve = auto("model=roxburgh-between&view=sweep");
    assert!(runs(&curve) <= 1200.0 / 7.0, "{} runs", runs(&curve));
    // The full sweep is all but unanimous at these intervals.
    let fates = fates(&curve);
    for (intervals, expected) in [(1..=2, ""), (3..=10, "S2"), (12..=18, "S1+S2"), (22..=40, "S1")] {
        assert!(intervals.into_iter().all(|interval| fates[interval - 1] == expected), "{fates:?}");
    }
}

#[test]
fn a_window_one_cell_wide_is_found_on_a_curve_and_all_along_a_map() {
    let curve = auto("model=roxburgh-within&view=sweep&until=1500");
    assert_eq!(fates(&curve)[4..7], ["", "S1+S2", "S2"]);
    let map = auto("model=roxburgh-within&sweep=interval:2:32:16,seed_life2:24:35:12&until=1500");
    assert!(fates(&map).chunks(16).all(|row| row[4..7] == ["", "S1+S2", "S2"]), "{:?}", fates(&map));
}

#[test]
fn a_cell_holds_the_first_runs_of_the_full_sweep() {
    let link = "model=roxburgh-between&side=24&until=400&seed=3";
    let curve = auto(&format!("{link}&sweep=interval:4:32:8"));
    let counts = numbers(&curve["runs"]);
    assert!(counts.iter().any(|&count| count > 4.0), "{counts:?}");
    for (i, count) in counts.into_iter().enumerate() {
        let alone = result(&format!("{link}&interval={}&replicates={count}", 4 + 4 * i));
        assert_eq!(curve["outputs"]["S2"][i], alone["outputs"]["S2"]);
        assert_eq!(curve["outputs"]["persistence_S1"][i], alone["persistence"]["S1"]);
    }
}

#[test]
fn the_result_is_the_same_whatever_order_the_pieces_come_in() {
    let link = "model=roxburgh-between&sweep=interval:2:40:12,extent:0:0.6:10&family=dispersal1:1:3&side=16&until=150";
    let scenario = Scenario::read(&format!("{link}&replicates=auto")).unwrap();
    let (mut job, mut worker, mut draw) = (Job::new(&scenario), Worker::new(&scenario), draws(1));
    let mut out = Vec::new();
    while !job.is_done() {
        out.extend((0..3).filter_map(|_| job.next_task(draw(1.0, 5.0) as u64)).collect::<Vec<_>>());
        let task = out.swap_remove(draw(0.0, out.len() as f64) as usize);
        job.accept(task, worker.run(task));
        assert!(job.units_done() <= job.units());
        if job.units_done() < 40 {
            job.preview();
        }
    }
    let report = job.report().json();
    assert_eq!(report, scenario.compute().json());
    let sweep: Value = serde_json::from_str(&report).unwrap();
    assert_eq!(job.units() as f64, runs(&sweep) + runs(&sweep["curves"][0]));
}

#[test]
fn other_random_models_and_more_axes_have_it_too() {
    let link = "model=caswell-tolerance&side=8&until=60&sweep=pd:0.02:0.98:12,d2:1:10:10,pc:0.1:0.9:2";
    let (thrifty, full) = (auto(link), result(link));
    let same = fates(&thrifty).iter().zip(fates(&full)).filter(|(own, other)| **own == *other).count();
    assert!(same >= 228 && runs(&thrifty) < 800.0, "{same} of 240 agree after {} runs", runs(&thrifty));
}

#[test]
fn where_no_run_can_be_saved_it_changes_no_number() {
    let link = "model=miller&sweep=F:0:1:12,I:0:1:12";
    assert_eq!((&auto(link)["outputs"], runs(&auto(link))), (&result(link)["outputs"], 144.0));
    for link in ["model=roxburgh-between&side=16&until=100&view=run", "model=wootton-episodic"] {
        assert_eq!(auto(link)["verdict"], result(link)["verdict"]);
    }
}

#[test]
fn a_lone_outcome_stops_once_its_runs_leave_no_doubt() {
    let plain = auto("model=roxburgh-between&interval=5&until=1000");
    assert_eq!((number(&plain["runs"]), survivors(&plain).as_str()), (8.0, "S2"));
    assert_says(&plain, "8 runs");
    let link = "model=roxburgh-between&interval=23&until=2000";
    let divided = auto(link);
    let same = result(&format!("{link}&replicates={}", divided["runs"]));
    assert!(number(&divided["runs"]) > 12.0, "{}", divided["runs"]);
    assert_eq!((&divided["state"], &divided["invasion_rates"]), (&same["state"], &same["invasion_rates"]));
}

#[test]
fn a_typed_lattice_has_it_too() {
    let text = "states: empty, strong, weak
        empty, weak -> strong at 0.4*near(strong)
        empty -> weak at 2*near(weak)
        strong, weak -> empty at m
        m = 0.2
        side = 12
        until: 60";
    let [thrifty, full] = ["auto", "30"].map(|runs| result_of(text, &format!("sweep=m:0:2:20&replicates={runs}")));
    let same = fates(&thrifty).iter().zip(fates(&full)).filter(|(own, other)| **own == *other).count();
    assert!(same >= 19 && runs(&thrifty) < 150.0, "{same} of 20 agree after {} runs", runs(&thrifty));
    assert!(full["outcomes"].as_array().unwrap().len() > 1);
}
