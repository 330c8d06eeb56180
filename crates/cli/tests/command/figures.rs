//! What the papers' own kinds of figure must show.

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
