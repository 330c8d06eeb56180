//! A pinned scenario: kept whole in the link, drawn on the same axes, and no part of the result.

use windthrow_core::Scenario;
use windthrow_plot::{Look, Theme};

fn read(link: &str) -> Scenario {
    Scenario::read(link).unwrap_or_else(|error| panic!("{link}: {error}"))
}

fn pinned_link(scenario: &Scenario) -> String {
    scenario.pinned().unwrap().unwrap().link()
}

#[test]
fn a_pin_stays_as_it_was_whatever_else_changes() {
    for (link, changes) in [
        ("model=miller&F=0.3&view=sweep", [("Y1", "1.05"), ("seed", "8")]),
        ("model=forest&n=20&events=3:0.1:0.2:0.3,9:0.5:0.5:0.1&view=run", [("n", "4"), ("events", "")]),
        ("model=wootton-1&r2=2&delta=1&view=phase", [("r2", "1"), ("until", "7")]),
    ] {
        let first = read(link);
        let next = first.with(&[("pin-at", "seed:1")]).unwrap().with(&changes).unwrap();
        assert_eq!(pinned_link(&read(&next.link())), first.link());
        assert_eq!(read(&next.link()).link(), next.link());
    }
}

#[test]
fn a_pin_keeps_its_equations_through_an_edit() {
    let first = Scenario::read_with_model("view=run&r=2", "dN/dt = r*N*(1 - N)\nr = 1").unwrap();
    let edited = first.with(&[("pin-at", "seed:1")]).unwrap().with_text("dN/dt = r*N*(2 - N)\nr = 1").unwrap();
    assert_eq!(pinned_link(&edited), first.link());
    assert_eq!(edited.pin_difference(), "other equations");
}

#[test]
fn a_short_pin_has_the_links_values_and_one_with_a_model_or_a_preset_does_not() {
    let pinned = |pin: &str| pinned_link(&read(&format!("model=wootton-1&r1=2&pin-at={pin}")));
    assert_eq!(pinned("M:0.1"), read("model=wootton-1&r1=2&m=0.1").link());
    assert_eq!(pinned("model:wootton-1,m:0.1"), read("model=wootton-1&m=0.1").link());
    assert_eq!(pinned("preset:priority"), read("model=wootton-1&a12=0.9&a21=1.5&m=0.3").link());
}

#[test]
fn a_users_parameter_may_still_be_called_pin() {
    let scenario = Scenario::read_with_model("pin=3&pin-at=pin:4", "dN/dt = pin - N\npin = 1").unwrap();
    assert_eq!([&scenario, scenario.pin().unwrap()].map(|one| one.value("pin")), [Some(3.0), Some(4.0)]);
}

#[test]
fn a_faulty_pin_is_refused_under_its_own_key() {
    for (pin, words) in [
        ("F", "key:value"),
        ("F:7", "out of range"),
        ("Fx:1", "nearest"),
        ("view:run", "cannot be set"),
        ("pin-at:F:1", "cannot be set"),
        ("model:nothing", "nothing"),
        ("source:AAAA", "damaged"),
    ] {
        let Err(error) = Scenario::read(&format!("model=miller&pin-at={pin}")) else { panic!("{pin} was read") };
        assert!(error.key.as_deref() == Some("pin-at") && error.message.contains(words), "{error}");
    }
}

#[test]
fn another_model_is_drawn_where_it_has_the_axes_and_says_so_where_it_has_not() {
    let link = "model=miller&pin-at=model:wootton-1";
    assert!(read(&format!("{link}&view=run")).pinned().unwrap().is_ok());
    let Some(Err(error)) = read(&format!("{link}&view=sweep")).pinned() else { panic!("it has no such axis") };
    assert!(error.message.contains("has no F"), "{error}");
}

/// The points of each line of a figure that is as wide as `width` and of a colour.
fn lines(link: &str, width: u32, colour: &str) -> Vec<String> {
    let scenario = read(link);
    let pinned = scenario.pinned().map(|pinned| pinned.unwrap().compute());
    let look = Look::new(500.0, Theme::Light);
    let svg = windthrow_plot::draw_beside(&scenario.compute(), pinned.as_ref(), None, &look, false).unwrap().svg("");
    let is_wanted = |line: &&str| line.contains(&format!("stroke-width=\"{width}\"")) && line.contains(colour);
    let points = svg.lines().filter(is_wanted).filter_map(|line| line.split("points=").nth(1));
    // A legend's sample has only two.
    points.filter(|points| points.matches(',').count() > 2).map(String::from).collect()
}

#[test]
fn the_pinned_curve_lies_just_where_it_would_as_the_present_one() {
    const ORANGE: &str = "#D98C00";
    // The pen's width, and the broad one's of a pin, in the SVG's units.
    for (keys, present) in [("view=run", 14), ("sweep=m:0:2:41&show=N2", 16)] {
        let pinned = lines(&format!("model=wootton-1&{keys}&delta=0.2&pin-at=delta:0.6"), 44, ORANGE);
        assert!(!pinned.is_empty());
        assert_eq!(pinned, lines(&format!("model=wootton-1&{keys}&delta=0.6&pin-at=delta:0.2"), present, ORANGE));
    }
}

#[test]
fn the_command_draws_a_pin_and_leaves_the_numbers_alone() {
    let (plain, pinned) = ("model=wootton-1&sweep=m:0:2:5", "model=wootton-1&sweep=m:0:2:5&pin-at=delta:1.5");
    let figure = String::from_utf8(crate::windthrow(&["run", pinned, "--format", "svg"])).unwrap();
    assert!(figure.contains("Pinned: harm to weaker competitor = 1.5"));
    let [plain, pinned] = [plain, pinned].map(crate::result);
    assert_eq!((&plain["outputs"], &plain["verdict"]), (&pinned["outputs"], &pinned["verdict"]));
}
