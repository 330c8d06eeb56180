use crate::*;

const MAY_LEONARD: &str = "dx/dt = x*(1 - x - a*y - b*z)\ndy/dt = y*(1 - b*x - y - a*z)\ndz/dt = z*(1 - a*x - b*y - z)
    a = 0.8\nb = 1.3\nx(0) = 0.6\ny(0) = 0.6\nz(0) = 0.1";

const ROSENZWEIG_MACARTHUR: &str = "dN/dt = r N (1 − N/K) − a·N·P/(1 + a·h·N)\ndP/dt = e·a·N·P/(1 + a·h·N) − m·P
    r = 1\nK = 2\na = 1\nh = 1\ne = 0.6\nm = 0.3\nN(0) = 1\nP(0) = 0.5";

#[test]
fn a_may_leonard_cycle_loses_no_species_to_rounding() {
    let run = result_of(MAY_LEONARD, "view=run&until=3000");
    for variable in ["x", "y", "z"] {
        let series = numbers(&run["series"][variable]);
        assert!(series.iter().all(|&density| density > 0.0 && density < 1.001));
        assert!(series[50..].iter().any(|&density| density > 0.99), "{variable} never returns");
    }
    // SciPy's DOP853 on the logarithms, at a tolerance of 1e-12.
    let logs = ["x", "y", "z"].map(|variable| number(&run["final"][variable]).ln());
    assert!(
        logs.iter().zip([-260.43043, -26.55150, -0.00000]).all(|(ours, theirs)| (ours - theirs).abs() < 1e-3),
        "{logs:?}"
    );
    let outcome = result_of(MAY_LEONARD, "");
    assert_eq!((survivors(&outcome).as_str(), &outcome["kind"]), ("x+y+z", &"cycle".into()));
}

#[test]
fn a_predator_started_far_above_its_equilibrium_keeps_its_invariant() {
    let text = "dN/dt = N*(1 - P)\ndP/dt = P*(N - 1)\nN_0 = 100\nP_0 = 100";
    let run = result_of(text, "view=run&until=600");
    let (prey, predators) = (numbers(&run["series"]["N"]), numbers(&run["series"]["P"]));
    assert!(prey.iter().any(|&n| n < 1e-70) && prey[100..].iter().any(|&n| n > 1.0));
    for (n, p) in prey.into_iter().zip(predators) {
        assert!((n - n.ln() + p - p.ln() - 2.0 * (100.0 - 100f64.ln())).abs() < 1e-4);
    }
    assert_eq!(result_of(text, "")["kind"], "cycle");
}

#[test]
fn a_blow_up_is_reported_with_its_time() {
    for text in
        ["dx/dt = x^2\nx_0 = 0.5", "dx/dt = x*y\ndy/dt = x*y\nx_0 = 0.5\ny_0 = 0.5", "dx/dt = 1e-30 + x^2\nx_0 = 0.5"]
    {
        for view in ["run", "outcome"] {
            let result = result_of(text, &format!("view={view}"));
            assert_near(&result["halted"]["time"], 2.0, 1e-5);
            assert_says(&result, "blows up at time 2");
        }
    }
    assert_says(&result_of("dx/dt = x", ""), "blows up");
    assert_says(&result_of("dx/dt = 1/(x - 0.1)", "view=run"), "undefined or infinite");
}

#[test]
fn the_paradox_of_enrichment_begins_at_the_textbook_threshold() {
    // The cycle begins at K = (e + m h) / (a h (e − m h)) = 3, and the predator enters at K = m / (a (e − m h)) = 1.
    let sweep = result_of(ROSENZWEIG_MACARTHUR, "sweep=K:0.5:6:24");
    let [enters, cycles] = &sweep["transitions"].as_array().unwrap()[..] else { panic!("{}", sweep["transitions"]) };
    assert_near(&enters["at"], 1.0, 1e-6);
    assert_near(&cycles["at"], 3.0, 1e-5);
    assert_eq!(cycles["outcome"]["kind"], "cycle");
}

#[test]
fn a_cycle_can_exclude_a_species_or_keep_it() {
    // A second predator with a straight response invades the cycle only if the mean prey density feeds it.
    let text = format!("{}\ndQ/dt = Q*(N - n)\nn = 1", ROSENZWEIG_MACARTHUR.replace("h·N)\ndP", "h·N) − N·Q\ndP"));
    let mean_prey = number(&result_of(ROSENZWEIG_MACARTHUR, "K=5")["state"]["N"]);
    assert_eq!(survivors(&result_of(&text, &format!("K=5&n={}", mean_prey * 1.1))), "N+P");
    assert_eq!(survivors(&result_of(&text, &format!("K=5&n={}", mean_prey * 0.9))), "N+P+Q");
}

#[test]
fn alternative_stable_states_are_recognised() {
    let budworm = "dN/dt = r*N*(1 - N/10) - N^2/(1 + N^2)\nr = 0.5";
    let [low, high] = [0.1, 9.0].map(|start| result_of(budworm, &format!("N_0={start}")));
    assert!(low["kind"] == "bistable" && high["kind"] == "bistable");
    assert!(number(&low["state"]["N"]) < 1.0 && number(&high["state"]["N"]) > 7.0);
    assert_eq!(result("model=wootton-1&preset=priority")["kind"], "bistable");
    assert_eq!(result("model=wootton-2&a12=1.5&a21=1.5&m=0.1&N1_0=0.3")["kind"], "bistable");
    assert_eq!(result("model=wootton-1&a12=1.5&a21=1.5&m=0")["kind"], "unresolved", "a start on the separatrix");
}

#[test]
fn slow_exclusion_is_not_coexistence() {
    let edge = 2.0 / 7.0;
    assert_eq!(survivors(&result(&format!("model=wootton-1&m={}", edge - 1e-9))), "N1");
    assert_eq!(survivors(&result(&format!("model=wootton-1&m={}", edge + 1e-9))), "N1+N2");
    assert_says(&result("model=wootton-3&m=0.2"), "neutral");
    // The default sweeps of these have a cell exactly on such a tie.
    for model in ["wootton-3", "wootton-nutrient", "wootton-10", "wootton-patches"] {
        assert_eq!(result(&format!("model={model}&view=sweep"))["shape"], "decreasing", "{model}");
    }
    // On the threshold itself, a grid point has a third outcome, which must not become a second threshold.
    assert_eq!(numbers(&result("model=wootton-3&sweep=m:0:0.4:5")["thresholds"]).len(), 1);
}

#[test]
fn an_absent_species_never_appears() {
    for (link, absent) in [
        ("wootton-8&N2_0=0&r=3000", "N2"),
        ("shurin-keystone&N2_0=0&N4_0=0&c1=3000", "f2"),
        ("wootton-5&I2=0&N2_0=0", "N2"),
    ] {
        assert!(
            numbers(&result(&format!("model={link}&view=run&until=5000"))["series"][absent])
                .iter()
                .all(|&density| density == 0.0)
        );
        assert_eq!(result(&format!("model={link}"))["state"][absent], 0.0);
    }
    assert_eq!(survivors(&result("model=wootton-5&N2_0=0")), "R+N1+N2", "immigrants do arrive");
}

#[test]
fn pulses_match_their_closed_form() {
    let text = "dN/dt = N*(1 - N)\nN_0 = 0.5";
    // Just after a pulse, the periodic solution is (s e^T − 1) / (e^T − 1), where s is the share spared.
    let run = result_of(text, "view=run&until=100&pulse_interval=2&pulse_N=0.6");
    assert_near(&run["final"]["N"], (0.4 * 2f64.exp() - 1.0) / (2f64.exp() - 1.0), 1e-8);
    for (share, left) in [(0.85, "N"), (0.88, ""), (1.0, "")] {
        assert_eq!(survivors(&result_of(text, &format!("pulse_interval=2&pulse_N={share}"))), left);
    }
    // With random pulses, the mean of exp(−t) times (1/2) to a Poisson power is exp(−t − t/2).
    let run = result_of(
        "dN/dt = -N\nN_0 = 1",
        "view=run&until=1&burn-in=0.999&pulse_interval=1&pulse_N=0.5&pulse_timing=random&replicates=2000",
    );
    assert_near(&run["mean"]["N"], (-1.5f64).exp(), 0.01);
}

#[test]
fn feedback_levels_come_from_the_community_matrix() {
    let phase = result("model=wootton-1&view=phase");
    let a = |i: usize, j: usize| number(&phase["community_matrix"][i][j]);
    assert_near(&phase["community_matrix"][0][1], -0.4 * 5.0 / 13.0, 1e-12);
    assert_near(&phase["feedback"][0], a(0, 0) + a(1, 1), 1e-12);
    assert_near(&phase["feedback"][1], a(0, 1) * a(1, 0) - a(0, 0) * a(1, 1), 1e-12);
    for point in phase["portrait"]["isoclines"][0]["lines"][0].as_array().unwrap() {
        assert!((1.0 - number(&point[0]) - 0.4 * number(&point[1]) - 0.5).abs() < 1e-6);
    }
}

#[test]
fn supply_and_impact_vectors_cancel_at_equilibrium() {
    for model in ["wootton-7", "wootton-8"] {
        let phase = result(&format!("model={model}&view=phase"));
        let vectors = phase["portrait"]["vectors"].as_array().unwrap();
        assert_eq!(vectors.len(), 3);
        assert!((0..2).all(|k| vectors.iter().map(|vector| number(&vector["change"][k])).sum::<f64>().abs() < 1e-10));
    }
}

#[test]
fn faults_in_a_model_file_are_placed_and_explained() {
    let cases = [
        ("dN/dt = r*N\nK = 1", (1, 9), "add a line such as r = 1"),
        ("r = 1\ndN/dt = rN", (2, 9), "Did you mean r*N"),
        ("growth = 1\ndN/dt = grwoth*N", (2, 9), "Did you mean growth"),
        ("dN/dt = N*(1 - N\r\nK = 1", (1, 11), "never closed"),
        ("dN/dt = a\na = b + 1\nb = 2*a", (2, 1), "a needs b needs a"),
        ("dN/dt = 1\nN = 2", (2, 1), "already set on line 1"),
        ("dN/dt = seed*N\nseed = 1", (2, 1), "Links use the name seed"),
        ("dN/dt = N(t - 1)", (1, 9), "Delays"),
        ("dN/dt = k\nk = 2 slider 3..1", (2, 7), "low to high"),
        ("dN/dt = 1\naxes: q:0:1:5", (2, 6), "no parameter"),
        ("dN/dt = 1\npreset calm: q=1", (2, 13), "not a key"),
        ("titel: A\ndN/dt = 1", (1, 1), "Did you mean title"),
        ("", (1, 1), "at least one rate"),
    ];
    for (text, (line, column), hint) in cases {
        let error = windthrow_core::Model::from_text(text).err().unwrap();
        assert_eq!(error.place, Some(windthrow_core::Place { line, column }), "{text}: {error}");
        assert!(error.message.contains(hint), "{text}: {error}");
    }
}

#[test]
fn pasted_maths_gives_the_same_model() {
    let plain = result_of("dN/dt = alpha*N*(1 - N^2/K) - mu*N\nalpha = 1\nmu = 0.2\nK = 3", "");
    let pasted = result_of(
        "\u{feff}% logistic\r\nN′ = α × N(t) · [1 − N**2/K]  // growth\r\n   – μN_\r\nα <- 1;\r\nμN_ = µ N\r\nmu = .2 # deaths\r\nK = 3e0\r\n",
        "",
    );
    assert_eq!(plain["state"]["N"], pasted["state"]["N"]);
}

#[test]
fn independent_thresholds_give_every_combination_of_equilibria() {
    let allee = |name: &str| format!("d{name}/dt = {name}*({name} - 0.3)*(1 - {name})\n");
    for (text, count) in [(allee("x") + &allee("y"), 9), (allee("x") + &allee("y") + &allee("z"), 27)] {
        let phase = result_of(&text, "view=phase");
        assert_eq!(phase["equilibria"].as_array().unwrap().len(), count);
        assert_warns(&phase, "some may be missing");
    }
}

#[test]
fn the_default_axis_of_shares_of_patches_is_no_start() {
    let sweep = result_of(&example("hard/patch-starts"), "view=sweep");
    assert_eq!(sweep["axes"][0]["name"], "m");
}
