//! The front page's forest keeps its hump, and a lattice's richness is counted run by run.

use crate::*;

#[test]
fn the_forest_keeps_its_species_for_twenty_thousand_years() {
    let outcome = result(&format!("model=gap-succession&view=run&until=20000&replicates={}", cases(2)));
    assert!(
        outcome["persistence"].as_object().unwrap().values().all(|share| *share == 1.0),
        "{}",
        outcome["persistence"]
    );
}

#[test]
fn each_of_its_species_recovers_on_the_lattice() {
    for species in ["hemlock", "beech", "maple", "oak", "birch", "aspen"] {
        let run = result(&format!("model=gap-succession&view=run&until=3000&burn-in=2000&{species}_0=0.005"));
        assert!(number(&run["mean"][species]) > 0.05, "{species}: {}", run["mean"]);
    }
    let outcome = result("model=gap-succession");
    assert_eq!((number(&outcome["outputs"]["mean_richness"]), &outcome["warnings"]), (6.0, &serde_json::json!([])));
}

#[test]
fn with_no_lattice_it_draws_richness() {
    assert!(result("model=gap-succession&preset=well-mixed")["link"].as_str().unwrap().contains("show=richness"));
}

#[test]
fn both_ends_of_its_axis_keep_one_species() {
    let sweep = result("model=gap-succession&sweep=disturbance:0.03:30:2:log");
    assert_eq!(numbers(&sweep["outputs"]["mean_richness"]), [1.0, 1.0]);
}

#[test]
fn a_gap_passes_from_pioneers_to_stronger_competitors() {
    let gap = &result("model=gap-succession&view=run&disturbance=0.5&until=210&events=10:0.5:0.5:0.2")["gap"];
    let peak = |species: &str| {
        let shares = numbers(&gap["series"][species]);
        assert_eq!((shares[0], shares.len()), (0.0, 201));
        (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap()
    };
    assert!(["aspen", "birch", "oak", "hemlock"].map(peak).is_sorted());
}

#[test]
fn a_gap_that_is_the_whole_lattice_is_the_run_itself() {
    let text = "states: empty, A\nempty -> A with 0.1\nA -> empty with 0.05";
    let run = result_of(text, "view=run&side=16&until=30&events=10:0.5:0.5:1");
    assert_eq!(numbers(&run["gap"]["series"]["A"]), numbers(&run["series"]["A"])[10..]);
}

#[test]
fn mean_richness_counts_single_runs_where_no_one_species_is_sure() {
    let keys = "model=forest&side=24&trade_off=1&until=1500&replicates=8";
    let sweep = result(&format!("{keys}&sweep=interval:11:11:1"));
    let runs = numbers(&sweep["run_richness"][0]);
    let shares = result(&format!("{keys}&view=run"))["persistence"].as_object().unwrap().values().map(number).sum();
    assert_near(&sweep["outputs"]["mean_richness"][0], runs.iter().sum::<f64>() / 8.0, 1e-12);
    assert_near(&sweep["outputs"]["mean_richness"][0], shares, 1e-12);
    assert_near(&result(keys)["outputs"]["mean_richness"], shares, 1e-12);
}

#[test]
fn a_hump_that_fades_is_said_to() {
    let richness = |until: u32| result(&format!("model=forest&side=32&replicates=6&until={until}"));
    let (halfway, end) = (richness(300), richness(600));
    let drop = number(&halfway["outputs"]["mean_richness"]) - number(&end["outputs"]["mean_richness"]);
    assert_near(&end["outputs"]["richness_drop"], drop, 1e-12);
    assert_warns(&end, "Richness is still falling");
    assert_says(&result("model=forest&side=32&replicates=6&sweep=interval:11:11:1"), "still falling");
}
