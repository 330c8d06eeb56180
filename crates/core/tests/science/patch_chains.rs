use crate::*;

#[test]
fn an_equilibrium_is_exact_where_convergence_is_slow() {
    let link = "model=caswell-inhibition&pd=0.00002&pc=0.01&d1=1&d2=1";
    let (exact, walked) = (result(link), result(&format!("{link}&view=run&until=100000")));
    assert!((number(&exact["state"]["f2"]) - number(&walked["final"]["f2"])).abs() > 1e-4, "this case should be slow");
    assert!(number(&exact["spectral_radius"]) > 0.99999);
    let start: String = (2..=4).map(|s| format!("&x{s}_0={}", exact["state"][format!("x{s}")])).collect();
    assert_near(
        &result(&format!("{link}{start}&view=run&until=100000"))["final"]["f2"],
        number(&exact["state"]["f2"]),
        1e-9,
    );
}

#[test]
fn the_unstable_network_cycles_with_all_three() {
    let outcome = result("model=caswell-network&preset=unstable");
    assert_eq!((survivors(&outcome).as_str(), &outcome["kind"]), ("S1+S2+S3", &"cycle".into()));
    assert_near(&outcome["spectral_radius"], 1.015, 5e-4);
    assert_says(&outcome, "Each trough is deeper");
    let run = result("model=caswell-network&preset=unstable&view=run&until=200000");
    assert!(["f1", "f2", "f3"].iter().all(|f| number(&run["final"][f]) > 0.0));
}

#[test]
fn edge_cases_have_clear_answers() {
    let cases = [
        ("tolerance&pd=1", "S2"),
        ("tolerance&pd=1&d2=0.5", ""),
        ("tolerance&pc=0", "S1+S2"),
        ("tolerance&d1=0&d2=0", ""),
        ("tolerance&pd=0", "S1"),
        ("tolerance&pd=0&pc=0", "S1+S2"),
        ("inhibition&pd=0", "S1+S2"),
        ("facilitation&x3_0=0", ""),
        ("tolerance&x2_0=0&x3_0=0", ""),
        ("tolerance&pd=1&x2_0=1&x3_0=0", ""),
        ("predator&pe=0", "S1+S3"),
        ("tolerance&side=8&pd=1&d1=0&d2=0", ""),
    ];
    for (link, left) in cases {
        let outcome = result(&format!("model=caswell-{link}"));
        assert_eq!((survivors(&outcome).as_str(), &outcome["kind"]), (left, &"equilibrium".into()), "{link}");
        assert!(number(&outcome["outputs"]["beta_b"]) >= 0.0);
    }
    // With no disturbance, history decides the shares.
    let link = "model=caswell-inhibition&pd=0&d1=0.5&d2=0.2";
    assert_near(
        &result(link)["state"]["f2"],
        number(&result(&format!("{link}&view=run&until=5000"))["final"]["f2"]),
        1e-10,
    );
}
