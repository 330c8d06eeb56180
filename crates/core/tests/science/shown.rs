//! What a sweep shows and says is what was computed.

use crate::*;
use windthrow_core::{Job, Worker};

const RIVALS: &str =
    "states: empty, A, B\nempty, B -> A at near(A)\nempty -> B at 4*near(B)\nA, B -> empty at m\nm = 0.5";

#[test]
fn a_transect_is_computed_along_its_line_and_not_read_from_a_coarse_map() {
    // The weaker competitor persists where c2 > c1²/e.
    let map =
        result("model=shurin-competition&e=0.01&sweep=c1:0.015:0.03:3,c2:0.01:0.11:3&transect=0.018:0.01:0.018:0.11");
    let richness = numbers(&map["transects"][0]["richness"]);
    assert_eq!(richness.len(), 101);
    for (step, richness) in richness.into_iter().enumerate() {
        assert_eq!(richness, if 0.01 + 0.001 * step as f64 > 0.0324 { 2.0 } else { 1.0 }, "{step}");
    }
    let point = result("model=shurin-competition&sweep=c1:0.015:0.03:3,c2:0.01:0.11:3&transect=0.02:0.05:0.02:0.05");
    assert_says(&point, "a single point, which has no shape");
}

#[test]
fn a_transect_of_random_runs_agrees_with_the_cells_that_it_passes_through() {
    let map = result_of(RIVALS, "side=16&replicates=5&sweep=m:0.1:0.9:5,A_0:0.1:0.3:3&transect=0.1:0.2:0.9:0.2");
    assert_eq!(
        map["transects"][0]["richness"].as_array().unwrap()[..],
        map["outputs"]["richness"].as_array().unwrap()[5..10]
    );
}

#[test]
fn a_moved_transect_keeps_the_map_and_computes_only_its_own_points() {
    let at = |line: &str| Scenario::read(&format!("model=miller&sweep=F:0:1:8,I:0.4:0.9:8&transect={line}")).unwrap();
    let (first, second) = (at("0:0.61:1:0.61"), at("0:0.66:1:0.66"));
    let (mut job, mut worker) = (Job::new(&first), Worker::new(&first));
    let mut finish = |job: &mut Job| {
        std::iter::from_fn(|| job.next_task(64).inspect(|&task| job.accept(task, worker.run(task)))).collect::<Vec<_>>()
    };
    finish(&mut job);
    assert!(job.adopt(&second) && !job.is_done());
    assert!(finish(&mut job).iter().all(|task| task.refines));
    assert_eq!(job.report().json(), second.compute().json());
}

#[test]
fn a_full_sweep_of_random_runs_gives_its_agreement() {
    let sweep = result_of(RIVALS, "side=12&replicates=20&sweep=m:0.1:0.9:9");
    assert_eq!(numbers(&sweep["runs"]), [20.0; 9]);
    let [a, b] = ["A", "B"].map(|key| numbers(&sweep["outputs"][format!("persistence_{key}")]));
    for (cell, agreement) in numbers(&sweep["agreement"]).into_iter().enumerate() {
        assert!((agreement - a[cell].max(1.0 - a[cell]).min(b[cell].max(1.0 - b[cell]))).abs() < 1e-12);
    }
    assert_warns(&sweep, "too divided to be sure");
}

#[test]
fn a_summary_agrees_with_its_figure() {
    let chain = result("model=shurin-chain&sweep=cp:0.005:0.1:12,ep:0.005:0.1:12");
    let both = chain["outcomes"].as_array().unwrap().iter().filter(|outcome| survivors(outcome).contains('+'));
    let both: f64 = both.map(|outcome| number(&outcome["count"])).sum();
    assert_says(&chain, &format!("All the species coexist in {both} of these 144 cases"));
    assert_says(&result("model=wootton-chain&view=sweep"), "The species coexist");
    let narrow = "dA/dt = A*(m - 2.451 - A)\ndB/dt = B*(2.454 - m - B)\nm = 2";
    assert_says(&result_of(narrow, "sweep=m:2.44:2.46:21"), "from 2.451 to 2.454");
}

#[test]
fn a_gap_that_is_painted_after_the_end_is_named() {
    let late = result_of(RIVALS, "view=run&side=12&until=20&events=25:0.5:0.5:0.2");
    assert_warns(&late, "painted after 25 time units, but a run ends after 20");
    assert_eq!(result_of(RIVALS, "view=run&side=12&until=30&events=25:0.5:0.5:0.2")["warnings"], serde_json::json!([]));
}
