//! Field surveys of lattices.

use crate::*;
use windthrow_core::{Job, Worker};

const FOREST: &str = "model=gap-succession&view=survey&side=24&until=60&sweep=disturbance:0.5:8:3:log&replicates=2";

fn sites(survey: &Value) -> &Vec<Value> {
    survey["sites"].as_array().unwrap()
}

fn quadrats(site: &Value) -> &Vec<Value> {
    site["quadrats"].as_array().unwrap()
}

fn counts(sample: &Value) -> Vec<f64> {
    sample["counts"].as_object().unwrap().values().map(number).collect()
}

#[test]
fn a_quadrat_as_large_as_the_first_site_counts_the_plain_run() {
    for model in windthrow_core::models().unwrap() {
        let Ok(spatial) =
            Scenario::read(&format!("model={}&side=20&until=25&seed=5&view=survey&replicates=1", model.id))
        else {
            continue;
        };
        let axis = &spatial.axes()[0].name;
        let value = spatial.value(axis).unwrap();
        let keys = [
            ("sweep", format!("{axis}:{value}:{value}:1")),
            ("quadrat-side", "20".into()),
            ("quadrat-count", "1".into()),
        ];
        let survey = spatial.with(&keys).unwrap();
        let (run, found) = (result(&survey.with(&[("view", "run")]).unwrap().link()), result(&survey.link()));
        for species in survey.species() {
            let count = &quadrats(&sites(&found)[0])[0]["counts"][&species.key];
            assert!((number(count) - 400.0 * number(&run["final"][&species.variable])).abs() < 1e-6, "{}", model.id);
        }
    }
}

#[test]
fn quadrats_never_overlap_and_can_tile_a_site() {
    for (side, count) in [(1, 576), (5, 3), (5, 12), (5, 16), (6, 16), (7, 9), (24, 1)] {
        for site in sites(&result(&format!("{FOREST}&quadrat-side={side}&quadrat-count={count}"))) {
            let mut covered = std::collections::BTreeSet::new();
            for corner in quadrats(site).iter().map(|quadrat| numbers(&quadrat["corner"])) {
                assert!(corner.iter().all(|at| *at as usize + side <= 24));
                covered
                    .extend((0..side * side).map(|i| (corner[0] as usize + i % side, corner[1] as usize + i / side)));
            }
            assert_eq!(covered.len(), side * side * count);
            let totals = (0..6).map(|s| quadrats(site).iter().map(|quadrat| counts(quadrat)[s]).sum::<f64>());
            assert!(covered.len() < 576 || totals.eq(counts(&site["whole"])));
        }
    }
}

#[test]
fn indices_and_errors_follow_their_formulas() {
    let survey = result(&format!("{FOREST}&quadrat-side=4&survey-index=shannon"));
    for quadrat in sites(&survey).iter().flat_map(quadrats) {
        let found: Vec<f64> = counts(quadrat).into_iter().filter(|count| *count > 0.0).collect();
        let total: f64 = found.iter().sum();
        let shannon =
            if found.is_empty() { 0.0 } else { total.ln() - found.iter().map(|n| n * n.ln()).sum::<f64>() / total };
        assert_near(&quadrat["richness"], found.len() as f64, 0.0);
        assert_near(&quadrat["shannon"], shannon, 1e-12);
        if found.len() < 2 {
            assert!(quadrat["evenness"].is_null());
            continue;
        }
        assert_near(&quadrat["simpson"], 1.0 - found.iter().map(|n| n * n).sum::<f64>() / (total * total), 1e-12);
        assert_near(&quadrat["evenness"], shannon / (found.len() as f64).ln(), 1e-12);
    }
    let [a, b] =
        [0, 1].map(|k| quadrats(&sites(&survey)[k]).iter().map(|one| number(&one["shannon"])).sum::<f64>() / 5.0);
    assert_near(&survey["treatments"][0]["mean"], (a + b) / 2.0, 1e-12);
    assert_near(&survey["treatments"][0]["standard_error"], (a - b).abs() / 2.0, 1e-12);
}

#[test]
fn each_site_has_its_own_stream_and_keeps_it_when_replicates_are_added() {
    let wholes = |replicates: u32| -> Vec<Vec<f64>> {
        let link = FOREST.replace("0.5:8:3", "2:2:2").replace("replicates=2", &format!("replicates={replicates}"));
        sites(&result(&link)).iter().map(|site| counts(&site["whole"])).collect()
    };
    let (two, three) = (wholes(2), wholes(3));
    assert!((0..6).all(|i| !three[..i].contains(&three[i])));
    assert_eq!(two, [0, 1, 3, 4].map(|i| three[i].clone()));
}

#[test]
fn placing_a_quadrat_needs_no_new_run() {
    let empty = Scenario::read(&format!("{FOREST}&quadrat-fill=off")).unwrap();
    let (mut job, mut worker) = (Job::new(&empty), Worker::new(&empty));
    while let Some(task) = job.next_task(4) {
        job.accept(task, worker.run(task));
    }
    assert!(job.report().verdict.starts_with("The survey has 0 quadrats"));
    let placed = empty.with(&[("quadrat-at", "b2:21:0"), ("quadrat-fill", "on")]).unwrap();
    assert!(job.adopt(&placed) && !job.adopt(&placed.with(&[("until", "61")]).unwrap()));
    assert_eq!(job.report().json(), placed.compute().json());
    let site = &result(&placed.link())["sites"][3];
    assert_eq!((&site["name"], numbers(&site["quadrats"][0]["corner"])), (&"B2".into(), vec![21.0, 0.0]));
    assert_eq!(quadrats(site).iter().filter(|quadrat| quadrat["by_hand"] == true).count(), 1);
}

#[test]
fn the_power_of_a_design_is_that_of_independent_surveys() {
    let forest = "model=gap-succession&view=survey&side=24&until=150&quadrat-side=3&quadrat-count=2";
    for design in ["disturbance:0.03:30:6:log&replicates=2", "disturbance:1:3:4&replicates=2"] {
        let link = format!("{forest}&sweep={design}");
        let surveys = cases(80);
        let found = (0..surveys).filter(|seed| result(&format!("{link}&seed={seed}"))["shape"] == "peaked").count();
        let powers = (0..4).map(|seed| result(&format!("{link}&seed={seed}&survey-repeats=200")));
        let power = powers.map(|survey| number(&survey["power"]["shapes"]["peaked"])).sum::<f64>() / 4.0;
        println!("{design}: {power} by the pool, and {found} of {surveys} independent surveys");
        assert!((power - found as f64 / surveys as f64).abs() < 0.15);
    }
}

#[test]
fn a_design_that_cannot_be_carried_out_is_refused() {
    let refused = |link: String| Scenario::read(&link).err().unwrap_or_else(|| panic!("{link}")).message;
    for (keys, words) in [
        ("quadrat-side=25", "does not fit"),
        ("quadrat-side=0", "quadrat-side"),
        ("quadrat-side=7&quadrat-count=10", "room for only 9"),
        ("quadrat-at=D1:0:0", "does not have"),
        ("quadrat-at=A3:0:0", "does not have"),
        ("quadrat-at=A1:22:0", "over the edge"),
        ("quadrat-at=A1:4294967295:0", "over the edge"),
        ("quadrat-at=A1:0:0,A1:2:2", "overlaps"),
        ("quadrat-count=1&quadrat-at=A1:0:0,A1:9:9", "one more"),
        ("quadrat-at=A1:0", "cut off"),
        ("family=radius:1:2", "cannot have family"),
    ] {
        assert!(refused(format!("{FOREST}&{keys}")).contains(words), "{keys}");
    }
    assert!(refused("model=gap-succession&view=survey&side=0".into()).contains("Set side above 0"));
    assert!(refused("model=miller&view=survey".into()).contains("has no survey view"));
    assert!(refused("model=forest&view=survey&sweep=n:2:6:3".into()).contains("same species"));
    assert!(refused("model=forest&view=survey&replicates=100000".into()).contains("limit"));
}
