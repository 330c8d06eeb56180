//! Sentences that must not say more than the runs show.

use crate::*;

/// A near tie on a small lattice, so that each run soon keeps one species or the other.
const TOSS_UP: &str = "model=roxburgh-within&preset=no-trade-off&germination=1&side=24&replicates=2&until=30000";

#[test]
fn runs_that_disagree_on_the_survivor_are_not_said_to_have_none() {
    let link = |seed: u32| format!("{TOSS_UP}&interval=12&seed={seed}");
    let splits = |seed: &u32| result(&link(*seed))["persistence"] == serde_json::json!({ "S1": 0.5, "S2": 0.5 });
    let link = link((1..40).find(splits).unwrap());
    let ends = "1 ends with only the stronger competitor and 1 ends with only the weaker competitor";
    for view in ["outcome", "run"] {
        let told = result(&format!("{link}&view={view}"));
        assert_eq!(told["verdict"], format!("Chance decides who is left. Of 2 runs of 30,000 years, {ends}."));
    }
    assert_eq!(result(&link)["kind"], "unresolved");
    let sweep = result(&format!("{link}&sweep=interval:10:12:2"));
    assert_eq!(sweep["outputs"]["richness"], serde_json::json!([0.0, null]));
    assert_says(&result(&format!("{TOSS_UP}&interval=10")), "Plants die faster than they can make seeds");
}

#[test]
fn a_rise_from_no_species_to_one_is_not_called_rising_diversity() {
    let bold = "model=roxburgh-ryl&preset=no-trade-off&sweep=interval:1:20:20";
    for link in [bold.into(), format!("{bold},G1:0.8:0.85:2&transect=1:0.85:20:0.85")] {
        let sweep = result(&link);
        assert_says(&sweep, "one species or none");
        assert!(!sweep["verdict"].to_string().contains("increasing"), "{}", sweep["verdict"]);
    }
    assert_says(&result("model=roxburgh-ryl&sweep=interval:1:12:12"), "the number of species is increasing");
}

#[test]
fn a_window_read_from_runs_names_only_intervals_that_were_tried() {
    assert_says(
        &result("model=roxburgh-within&sweep=interval:10:14:3&until=2000&replicates=3"),
        "together when this parameter is at 12.",
    );
}
