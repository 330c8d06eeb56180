use crate::library::reports;
use windthrow_core::library::{Claim, Difference, Ruling, Status, ledger};
use windthrow_core::{Origin, Scenario};

fn claim(words: &str) -> Claim {
    ledger().into_iter().find(|claim| claim.text.contains(words)).unwrap_or_else(|| panic!("no claim says {words}"))
}

/// The ruling with some keys of each link changed.
fn rule(claim: &Claim, changes: &[(&str, &str)]) -> Ruling {
    let compute = |link: &&str| Scenario::read(link).unwrap().with(changes).unwrap().compute();
    claim.judge(&claim.links.iter().map(compute).collect::<Vec<_>>().iter().collect::<Vec<_>>()).unwrap()
}

/// An entry that differs says how and why, and one that is reproduced does not, so any change of status shows here.
#[test]
fn every_quick_claim_comes_out_as_its_entry_expects() {
    for claim in ledger().iter().filter(|claim| !claim.slow) {
        let ruling = claim.judge(&reports(&claim.links).iter().collect::<Vec<_>>()).unwrap();
        let context = format!("{}: {ruling:#?}", claim.text);
        assert!(ruling.findings.iter().any(|finding| !finding.premise), "{context}");
        assert_eq!((ruling.difference, ruling.reason), (claim.difference, claim.reason), "{context}");
        assert_eq!(ruling.status == Status::Differs, ruling.difference.is_some(), "{context}");
        assert!(ruling.asides.iter().all(|aside| aside.holds), "{context}");
        // A misprint is only that if the corrected form is shown to hold.
        assert!(claim.difference != Some(Difference::Misprint) || ruling.findings[0].premise, "{context}");
    }
}

#[test]
fn no_paper_is_blamed_for_values_that_we_tuned() {
    for claim in ledger() {
        assert_eq!(claim.difference.is_some(), !claim.reason.is_empty(), "{}", claim.text);
        let is_tuned = |link: &&str| {
            Scenario::read(link).unwrap().model().parameters.iter().any(|p| p.origin == Origin::Calibrated)
        };
        let blames = matches!(claim.difference, Some(Difference::DoesNotHold | Difference::Misprint));
        assert!(!(blames && claim.links.iter().any(is_tuned)), "{}", claim.text);
    }
}

#[test]
fn a_status_follows_from_the_numbers_and_an_unforeseen_failure_blames_no_one() {
    let claim = claim("intervals of 8 to 18");
    let (tuned, untuned) = (rule(&claim, &[]), rule(&claim, &[("C1", "0"), ("C2", "0")]));
    assert_eq!((tuned.status, tuned.difference), (Status::Calibrated, None));
    assert_eq!((untuned.status, untuned.difference), (Status::Differs, Some(Difference::Untold)));
}

#[test]
fn json_keeps_its_three_statuses_and_adds_the_kind_of_difference() {
    let fields = |words: &str| {
        let json = serde_json::to_value(rule(&claim(words), &[])).unwrap();
        [json["status"].clone(), json["difference"].clone()]
    };
    assert_eq!(fields("printed matrix"), ["differs", "misprint"]);
    assert_eq!(fields("does not depend on the early one"), ["differs", "does not hold"]);
    assert_eq!(fields("wins at every interval"), ["differs", "our reconstruction differs"]);
    assert_eq!(fields("peaked in frequency"), ["reproduced".into(), serde_json::Value::Null]);
}

#[test]
fn what_cannot_be_read_does_not_pass_as_absent() {
    let ruling = rule(&claim("shows no relative nonlinearity"), &[("until", "5")]);
    let finding = &ruling.findings[0];
    assert_eq!((finding.computed.as_str(), finding.holds, finding.readable), ("unreadable", false, false));
    assert_eq!(ruling.name(), "cannot be told");
}

#[test]
fn an_aside_has_no_part_in_the_status() {
    // The grid sets its own d2, so this changes only the aside: with no early species, the late one lasts at pd = 0.7.
    let ruling = rule(&claim("persists where d1 > pd"), &[("d2", "0.1")]);
    assert_eq!((ruling.status, ruling.asides[0].holds, ruling.note), (Status::Reproduced, false, ""));
}

#[test]
fn a_check_links_to_its_own_quantity_and_to_the_curves_that_count() {
    let finding = &rule(&claim("the late species does not depend"), &[]).asides[0];
    assert!(finding.link.contains("&show=f1&"), "{}", finding.link);
    let finding = &rule(&claim("Competitors for space have a window"), &[]).findings[0];
    assert!(
        finding.example.starts_with("Of 24 curves, these count") && !finding.link.contains("family"),
        "{finding:?}"
    );
    assert_eq!(crate::result(&finding.link)["outcomes"].to_string().matches("\"coexistence\":true").count(), 1);
}

#[test]
fn a_check_on_a_grid_links_to_its_worst_exception() {
    let ruling = rule(&claim("at any given rate of disturbance"), &[]);
    let failure = ruling.findings.iter().find(|finding| !finding.holds).unwrap();
    assert_eq!(failure.computed, "28 of 30");
    let case = crate::result(&failure.link);
    crate::assert_near(&case["parameters"]["pd"], 10f64.powf(-1.0 / 3.0), 1e-9);
    crate::assert_near(&case["parameters"]["pc"], 1.0, 0.0);
    crate::assert_near(&case["outputs"]["beta_b"], 0.257, 5e-4);
}
