use crate::*;

fn random_miller(draw: &mut impl FnMut(f64, f64) -> f64) -> String {
    let shares = ["F", "I", "G1", "G2", "s1", "s2"].map(|key| format!("&{key}={}", draw(0.02, 0.99)));
    let others = ["Y1", "Y2", "a12", "a21"].map(|key| format!("&{key}={}", draw(0.5, 1.6)));
    format!("model=miller{}{}", shares.concat(), others.concat())
}

fn random_reciprocal_yield(draw: &mut impl FnMut(f64, f64) -> f64) -> String {
    let shares = ["G1", "G2", "s1", "s2"].map(|key| format!("&{key}={}", draw(0.05, 0.95)));
    format!(
        "model=roxburgh-ryl&interval={}&C1={}&C2={}{}",
        draw(2.0, 30.0).floor(),
        draw(0.0, 0.1),
        draw(0.0, 0.1),
        shares.concat()
    )
}

#[test]
fn the_partition_sums_to_the_invasion_rate() {
    let mut draw = draws(1);
    for i in 0..200 {
        let link = if i % 2 == 0 { random_miller(&mut draw) } else { random_reciprocal_yield(&mut draw) };
        let why = result(&format!("{link}&view=mechanisms&until=1"));
        for species in ["1", "2"] {
            let terms = why["partition"][species].as_object().unwrap();
            assert_eq!(terms.len(), 5);
            assert_near(&why["invasion_rates"][species], terms.values().map(number).sum(), 1e-8);
        }
    }
}

#[test]
fn the_partition_has_the_published_terms_at_the_defaults() {
    let why = result("model=miller&view=mechanisms");
    for (species, terms) in
        [("1", [0.0322, -0.0329, 0.0048, 0.0011, 0.0]), ("2", [-0.0179, 0.0328, -0.0077, -0.0017, 0.0])]
    {
        for ((key, _), term) in windthrow_core::views::mechanisms::TERMS.into_iter().zip(terms) {
            assert_near(&why["partition"][species][key], term, 1e-4);
        }
    }
}

#[test]
fn computed_miller_rates_agree_with_long_simulations() {
    let mut draw = draws(2);
    let edges = [
        "model=miller&I=1&F=0.6",
        "model=miller&G2=0.002&s2=0.999",
        "model=miller&I=1&F=0.97&G1=0.05&s1=0.99",
        "model=miller&G1=1",
    ];
    for link in (0..20).map(|_| random_miller(&mut draw)).collect::<Vec<_>>().into_iter().chain(edges.map(String::from))
    {
        let outcome = result(&link);
        let p = |key: String| number(&outcome["parameters"][key]);
        for (j, k) in [(1, 2), (2, 1)] {
            let [own, other] = [j, k].map(|s| ["G", "s", "Y"].map(|key| p(format!("{key}{s}"))));
            let (frequency, intensity, effect) = (p("F".into()), p("I".into()), p(format!("a{j}{k}")));
            let mut resident = 1.0;
            let mut batch = || {
                let years = (0..20_000).map(|_| {
                    let spared = if draw(0.0, 1.0) < frequency { 1.0 - intensity } else { 1.0 };
                    let growth = (1.0 - own[0]) * own[1] + own[0] * own[2] * spared / (effect * other[0] * resident);
                    resident = (1.0 - other[0]) * other[1] * resident + other[2] * spared;
                    growth.ln()
                });
                years.sum::<f64>() / 20_000.0
            };
            let batches: Vec<f64> = (0..21).map(|_| batch()).skip(1).collect();
            let mean = batches.iter().sum::<f64>() / 20.0;
            let error = (batches.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / 380.0).sqrt();
            assert_near(&outcome["invasion_rates"][j.to_string()], mean, 5.0 * error);
        }
    }
}

#[test]
fn without_a_trade_off_the_inferior_cannot_invade() {
    let mut draw = draws(3);
    for _ in 0..300 {
        let (g, s, c, interval) = (draw(0.05, 1.0), draw(0.05, 1.0), draw(0.0, 0.2), draw(0.0, 40.0).floor());
        let outcome =
            result(&format!("model=roxburgh-ryl&G1={g}&G2={g}&s1={s}&s2={s}&C1={c}&C2={c}&interval={interval}"));
        assert!(number(&outcome["invasion_rates"]["2"]) < 0.0 && !survivors(&outcome).contains('2'), "{outcome}");
    }
}

#[test]
fn edge_cases_are_answered_in_words() {
    let cases = [
        ("miller&I=1&F=1", "", "Neither species persists"),
        ("miller&F=0", "1", "cannot recover"),
        ("miller&F=1", "1", "cannot recover"),
        ("miller&G1=0", "2", "stronger competitor cannot recover"),
        ("miller&G1=0&G2=0", "", "Neither"),
        ("miller&G1=0&s1=1", "1+2", "Both"),
        ("miller&I=1&G1=1", "2", "Only the weaker"),
        ("miller&X1_0=0", "2", "starts absent"),
        ("miller&a12=2&a21=2&F=0&X1_0=0.01", "2", "The start decides"),
        ("roxburgh-ryl&interval=0", "1", "Only the stronger"),
        ("roxburgh-ryl&interval=1", "", "Neither"),
        ("roxburgh-ryl&G2=0", "1", "Only the stronger"),
        ("roxburgh-ryl&N1_0=0&N2_0=0", "", "start absent"),
        ("roxburgh-ryl-many&interval=1", "", "No species"),
    ];
    for (link, left, words) in cases {
        let outcome = result(&format!("model={link}"));
        assert_eq!(survivors(&outcome), left, "{link}");
        assert_says(&outcome, words);
    }
    assert_says(&result("model=miller&I=1&G1=1&view=mechanisms"), "minus infinity");
}

#[test]
fn thresholds_of_a_whole_number_fall_between_its_values() {
    assert_eq!(numbers(&result("model=roxburgh-ryl&sweep=interval:2:40:5")["thresholds"]), [7.5, 18.5]);
}
