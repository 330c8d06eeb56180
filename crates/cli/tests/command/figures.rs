//! What the papers' own kinds of figure must show.

use crate::{refusal, windthrow};
use windthrow_core::Scenario;
use windthrow_plot::{Look, Theme};

fn svg(link: &str) -> String {
    let report = Scenario::read(link).unwrap().compute();
    windthrow_plot::draw(&report, None, &Look::new(500.0, Theme::Light), false).unwrap().svg("")
}

#[test]
fn a_symbol_is_open_just_where_the_weaker_competitor_is_lost() {
    // It needs c2 > c1²/e = 0.04, so three of these seven cases lose it. The legend has one more open symbol.
    let figure = svg("model=shurin-competition&sweep=c2:0.015:0.075:7&show=D&figure=symbols");
    let is_hole = |line: &&str| line.starts_with("<circle") && line.contains("fill=\"#FFFFFF\"");
    assert_eq!(figure.lines().filter(is_hole).count(), 3 + 1);
}

#[test]
fn a_region_is_shaded_only_where_the_competitors_coexist() {
    // At a frequency of 0.5 they coexist for intensities of 0.56 to 0.64.
    let map = "model=miller&sweep=I:0:1:51,F:0.499999:0.5:2&show=rate";
    assert!(svg(map).contains("runs from 0 to 0.5."));
    assert!(svg(&format!("{map}&figure=region")).contains("to 0.32 where the competitors coexist."));
}

#[test]
fn an_unstable_balance_is_dashed() {
    let network = "model=caswell-network&d1=1&d2=1&d3=1&sweep=pd:0.001:0.5:10:log&show=f1";
    let has_dashes = |pc: &str| svg(&format!("{network}&pc={pc}")).contains("The centre of its swings");
    assert_eq!((has_dashes("1"), has_dashes("0.1")), (true, false));
}

#[test]
fn communities_are_named_in_words() {
    let figure = svg("model=wootton-3&sweep=m:0:2.5:26");
    assert!(figure.contains("Resource + weaker consumer") && !figure.contains("N2"));
}

#[test]
fn many_species_are_bands_and_fast_swings_are_a_range() {
    let count = |link: &str, tag: &str| svg(link).matches(tag).count();
    assert_eq!(count("model=roxburgh-ryl-many&view=run&until=5000", "<polygon"), 30);
    let has_range = |until: u32| count(&format!("model=roxburgh-ryl&view=run&until={until}"), "running mean");
    assert_eq!((has_range(100), has_range(2000)), (0, 1));
}

#[test]
fn a_canopy_closes_over_the_ground_with_age_and_a_gap_stays_open() {
    use windthrow_plot::lattice::Painter;
    let bare_share = |live: &mut windthrow_core::Live, scenario: &Scenario| {
        let snapshot = live.snapshot(64).unwrap();
        let image = Painter::new(&snapshot, scenario.species(), Theme::Light, false).image(&snapshot);
        // Earth and wood are redder than they are blue, and the one species is blue.
        image.rgba.chunks(4).filter(|pixel| pixel[0] > pixel[2]).count() as f64 / image.side.pow(2) as f64
    };
    let shares = |rule: &str| {
        let scenario = Scenario::read_with_model("side=32", &format!("states: empty, A\n{rule}\nA(0) = 1")).unwrap();
        let mut live = windthrow_core::Live::new(&scenario).unwrap();
        live.paint(0.5, 0.5, 0.4);
        [1, 40].map(|steps| {
            (0..steps).for_each(|_| live.step());
            bare_share(&mut live, &scenario)
        })
    };
    let gap = std::f64::consts::PI * 0.4 * 0.4;
    let ([seedlings, grown], [fresh, old]) = (shares("empty -> A with 1"), shares("empty -> A with 0"));
    assert!(seedlings > 0.4 * gap && grown < 0.02, "{seedlings}, {grown}");
    assert!((fresh - gap).abs() < 0.05 && (old - gap).abs() < 0.05, "{fresh}, {old}");
}

#[test]
fn a_tangled_web_is_drawn_only_when_it_is_asked_for() {
    let has_web = |link: &str| {
        let report = Scenario::read(link).unwrap().compute();
        assert!(windthrow_plot::draw(&report, Some("web"), &Look::new(500.0, Theme::Light), false).is_ok());
        windthrow_plot::figures(&report).iter().any(|figure| figure.id == "web")
    };
    let forest = "model=forest&view=phase&side=0&interval=0";
    assert_eq!(
        ["&n=4", "&n=12", "&n=12&figure=web"].map(|keys| has_web(&format!("{forest}{keys}"))),
        [true, false, true]
    );
}

#[test]
fn a_figure_takes_a_size_on_paper_and_can_be_bare() {
    let draw = |options: &[&str]| {
        let arguments = [&["run", "model=wootton-1&sweep=m:0:2:21", "--format", "svg"], options].concat();
        String::from_utf8(windthrow(&arguments)).unwrap()
    };
    let column = draw(&["--figure-width", "84", "--type-size", "7", "--bare"]);
    let tree = resvg::usvg::Tree::from_str(&column, &Default::default()).unwrap();
    assert!((f64::from(tree.size().width()) / 96.0 * 25.4 - 84.0).abs() < 0.2);
    let drawn = |svg: &str, words: &str| svg.split_once("</desc>").unwrap().1.contains(words);
    assert!(drawn(&draw(&[]), "Plotted against") && !drawn(&column, "Plotted against"));
    assert!(refusal(&["run", "model=miller", "--format", "svg", "--figure-width", "20"]).contains("too large"));
}

#[test]
fn a_label_cannot_spoil_an_svg() {
    let text = "title: a\u{ffff}b\ndN/dt = N*(1 - N) \"c\u{fffe}d\"";
    let link = windthrow_core::Scenario::read_with_model("view=run", text).unwrap().link();
    let svg = String::from_utf8(windthrow(&["run", &link, "--format", "svg"])).unwrap();
    assert!(resvg::usvg::Tree::from_str(&svg, &Default::default()).is_ok() && svg.contains("c d"));
}

#[test]
fn the_mean_under_pulses_is_not_that_of_samples_in_step_with_them() {
    // The predator neither grows nor declines on average, which fixes the herbivore's mean at its equilibrium.
    let chain = "model=wootton-chain&view=run&m=0&V_0=0.7&H_0=0.4&P_0=0.3&until=400&burn-in=200";
    let report = Scenario::read(&format!("{chain}&pulse_interval=4&pulse_H=0.7")).unwrap().compute();
    let figure = windthrow_plot::draw(&report, Some("before-after"), &Look::new(500.0, Theme::Light), false).unwrap();
    assert!(figure.description.contains("Mean, after many pulses, Herbivore: 0.4. "), "{}", figure.description);
}
