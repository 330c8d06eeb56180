//! Long computations are bounded, and say how far they have got.

use crate::*;
use std::cell::RefCell;
use std::rc::Rc;
use windthrow_core::{Job, Worker};

/// The job's progress at each report from its worker, and after each task.
fn progress_of(scenario: &Scenario) -> Vec<f64> {
    let heard: Rc<RefCell<Vec<f64>>> = Rc::default();
    let listener = heard.clone();
    Worker::listen(move |units| listener.borrow_mut().push(units));
    let (mut job, mut worker, mut shares) = (Job::new(scenario), Worker::new(scenario), Vec::new());
    while let Some(task) = job.next_task(1) {
        let piece = worker.run(task);
        shares.extend(heard.take().into_iter().map(|units| job.progress(units)));
        job.accept(task, piece);
        shares.push(job.progress(0.0));
    }
    shares
}

#[test]
fn progress_rises_through_an_outcome_and_a_curve_and_is_whole_only_at_the_end() {
    for (name, link) in [("hard/ricker-many", ""), ("literature/hsu-zhao", "sweep=phi:0.3:0.9:4")] {
        let mut shares = progress_of(&Scenario::read_with_model(link, &example(name)).unwrap());
        assert_eq!(shares.pop(), Some(1.0));
        shares.dedup();
        assert!(shares.len() > 8 && shares.is_sorted() && shares.iter().all(|share| *share < 1.0), "{shares:?}");
    }
}

#[test]
fn a_slow_search_stops_and_its_brackets_hold_what_single_outcomes_show() {
    let text = example("hard/three-consumers");
    let curve = result_of(&text, "sweep=m:0.08:0.43:4&q=0.6");
    assert!(numbers(&curve["thresholds_within"]).iter().any(|within| *within > 1e-8), "no search was cut short");
    let places = numbers(&curve["thresholds"]).into_iter().zip(numbers(&curve["thresholds_within"]));
    let differ = |(at, within): (f64, f64)| {
        let [below, above] = [at - within, at + within].map(|m| result_of(&text, &format!("m={m}&q=0.6")));
        survivors(&below) != survivors(&above)
    };
    assert!(places.len() >= 3 && places.clone().all(differ), "{curve}");
}

#[test]
fn a_curve_warns_of_changes_that_are_placed_roughly() {
    let curve = result_of(&example("literature/diatoms"), "sweep=amp:2:6:2");
    assert_warns(&curve, "placed only to within");
}

/// Two consumers that differ only in `gap`, on a seasonal resource. B's log ratio to A falls at exactly that rate.
const NEAR_TWINS: &str = "species A
species B
dR/dt = turnover*(1 + 0.8*sin(2*pi*t) - R - R*(A + B)/2)
dA/dt = A*(R - 0.4)
dB/dt = B*(R - 0.4 - gap)
gap = 0.001, turnover = 1000";

#[test]
fn stiff_seasons_show_a_slow_exclusion_and_its_rate() {
    for gap in [1e-5, 1e-3, 0.1] {
        let outcome = result_of(NEAR_TWINS, &format!("gap={gap}"));
        assert_eq!((survivors(&outcome).as_str(), outcome["kind"].as_str()), ("A", Some("cycle")), "{gap}");
        assert_near(&outcome["invasion_rates"]["B"], -gap, 1e-8);
        assert_near(&outcome["invasion_rates"]["A"], gap, 1e-8);
    }
}

#[test]
fn a_fall_that_the_solvers_error_hides_is_not_called_coexistence() {
    let map = result_of(NEAR_TWINS, "sweep=gap:1e-8:1e-5:7:log,turnover:3:1000:2");
    assert!(map["outcomes"].as_array().unwrap().iter().all(|one| one["coexistence"] == false), "{map}");
    assert_eq!(result_of(NEAR_TWINS, "gap=1e-8&turnover=3")["kind"], "unresolved");
}

#[test]
fn a_quick_search_keeps_ten_digits() {
    let curve = result("model=wootton-1&sweep=m:0:2.5:7");
    let within = numbers(&curve["thresholds_within"]);
    assert!(!within.is_empty() && within.iter().all(|within| *within < 1e-9), "{within:?}");
}

#[test]
fn serial_transfer_is_resolved_nearly_everywhere() {
    for timing in ["regular", "random"] {
        let link = format!("sweep=pulse_add_R:1:30:5,mu2:0.4:0.9:5&pulse_timing={timing}");
        let map = result_of(&example("literature/serial-transfer"), &link);
        let unresolved = map["outcomes"].as_array().unwrap().iter().filter(|one| one["kind"] == "unresolved");
        assert!(unresolved.map(|one| number(&one["count"])).sum::<f64>() <= 2.0, "{timing}");
    }
}
