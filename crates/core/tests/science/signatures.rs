use crate::*;

fn signature(keys: &str, name: &str) -> Option<bool> {
    result(&format!("model=roxburgh-ryl&view=mechanisms&{keys}"))["signatures"][name]["present"].as_bool()
}

#[test]
fn a_bold_and_a_cautious_annual_are_relatively_nonlinear_and_two_bold_ones_are_not() {
    for interval in [7, 12, 30] {
        assert_eq!(signature(&format!("interval={interval}"), "nonlinearity"), Some(true));
        assert_eq!(signature(&format!("interval={interval}&preset=no-trade-off"), "nonlinearity"), Some(false));
    }
}

/// Good and poor years of this model lie on one curve, and so do two species that differ only in rank.
#[test]
fn annuals_that_respond_alike_never_show_either_signature() {
    let (mut draw, mut readings) = (draws(14), 0);
    for _ in 0..cases(60) {
        let (g, s, c, edge) = (draw(0.05, 0.95), draw(0.05, 0.95), draw(0.0, 0.1), draw(0.0, 0.3));
        let traits = format!("G1={g}&G2={g}&s1={s}&s2={s}&C1={c}&C2={c}");
        let keys = format!("{traits}&a12={}&a21={}&interval={}", 1.0 - edge, 1.0 + edge, draw(2.0, 30.0).round());
        let nonlinearity = signature(&keys, "nonlinearity");
        assert!(nonlinearity != Some(true) && signature(&keys, "subadditivity") != Some(true), "{keys}");
        readings += usize::from(nonlinearity.is_some());
    }
    assert!(readings > cases(60) / 4, "only {readings} could be read");
}
