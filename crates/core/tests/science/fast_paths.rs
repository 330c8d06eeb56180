//! The fast paths, against the same maps without them, exact answers and single outcomes.

use crate::*;

const MAP: &str = "sweep=F:0.1:0.9:9,I:0.1:0.9:9";

#[test]
fn a_typed_map_of_millers_model_has_the_exact_rates_and_outcomes() {
    let (typed, exact) = (result_of(&example("miller"), MAP), result(&format!("model=miller&{MAP}")));
    for (own, known) in [("invasion_X1", "invasion1"), ("invasion_X2", "invasion2")] {
        let misses = numbers(&typed["outputs"][own]).into_iter().zip(numbers(&exact["outputs"][known]));
        let error = (misses.map(|(a, b)| (a - b).powi(2)).sum::<f64>() / 81.0).sqrt();
        // Ten thousand plain years a cell leave 3.3e-4.
        assert!(error < 6e-4, "{own}: {error}");
    }
    let pairs = cell_outcomes(&typed).into_iter().zip(cell_outcomes(&exact));
    let told: Vec<_> = pairs.filter(|(ours, _)| ours["kind"] != "unresolved").collect();
    assert!(told.len() >= 79);
    told.iter().for_each(|(ours, exact)| {
        assert_eq!(survivors(ours).replace('X', ""), survivors(exact).replace(['X', 'S'], ""))
    });
}

#[test]
fn a_cell_is_the_same_whichever_cells_are_beside_it() {
    let [wide, narrow] = ["F:0.1:0.9:9,I:0.5:0.9:41", "F:0.1:0.9:9,I:0.5:0.9:2"]
        .map(|axes| result_of(&example("miller"), &format!("sweep={axes}")));
    for output in ["invasion_X1", "X2"] {
        assert_eq!(numbers(&wide["outputs"][output])[..9], numbers(&narrow["outputs"][output])[..9]);
    }
}

#[test]
fn the_cells_of_a_map_agree_with_single_outcomes() {
    let stages = "E ~ lognormal(0, 0.4)\nF ~ lognormal(0, 0.4)\nnext J = a*E*A/(1 + A + 0.5*B)\nnext A = 0.5*J + 0.3*A
        next B = B*(0.3 + b*F/(1 + B + 0.5*A))\nspecies plant = J + A\nspecies B\na = 3\nb = 2";
    // When common, B helps itself enough to last, although it cannot invade.
    let allee =
        "E ~ uniform(0.95, 1.05)\nnext A = A*a*E/(1 + A + 0.1*B)\nnext B = B*E*(0.2 + b*B/(0.3 + B))/(1 + B + 0.1*A)
        a = 3\nb = 2\nB(0) = 1";
    let lottery = "E ~ lognormal(a/10, 1)\nF ~ lognormal(b/10, 1)\nC = E*A + F*B\nnext A = A*(0.7 + 0.3*E/C)
        next B = B*(0.7 + 0.3*F/C)\na = 1\nb = 1";
    for text in [stages, allee, lottery] {
        let map = result_of(text, "sweep=a:0.6:8.6:3,b:0.5:8.5:3");
        for (cell, outcome) in cell_outcomes(&map).into_iter().enumerate() {
            let keys = format!("a={}&b={}", 0.6 + 4.0 * (cell % 3) as f64, 0.5 + 4.0 * (cell / 3) as f64);
            let single = result_of(text, &keys);
            assert_eq!(survivors(outcome), survivors(&single), "{keys} in {text}");
            assert_near(
                &map["outputs"]["B"][cell],
                number(&single["state"]["B"]),
                0.15 * number(&single["state"]["B"]).max(0.5),
            );
        }
    }
}

#[test]
fn pulsed_competitors_have_in_a_map_the_means_of_their_cycles() {
    for timing in ["regular", "random"] {
        let keys = format!("model=wootton-1&m=0.1&pulse_N2=0.2&pulse_timing={timing}");
        let map = result(&format!("{keys}&sweep=pulse_interval:1:5:3,pulse_N1:0.2:1:5"));
        for (cell, outcome) in cell_outcomes(&map).into_iter().enumerate() {
            let (interval, share) = (1 + 2 * (cell % 3), [0.2, 0.4, 0.6, 0.8, 1.0][cell / 3]);
            let single = result(&format!("{keys}&pulse_interval={interval}&pulse_N1={share}"));
            assert_eq!(
                (survivors(outcome), &outcome["kind"]),
                (survivors(&single), &single["kind"]),
                "{timing} {cell}"
            );
            let tolerance = if timing == "regular" { 1e-6 } else { 0.02 };
            assert_near(&map["outputs"]["N2"][cell], number(&single["state"]["N2"]), tolerance);
        }
    }
}

#[test]
fn a_disaster_too_rare_to_be_met_is_not_taken_for_none() {
    // Without disasters B gains 1e-6 a year when rare. With them it loses, at every chance tried.
    let text = "hit ~ bernoulli(p)\nnext A = A*2/(1 + A + 0.5*B)\nnext B = B*(1 - 0.99*hit)*g/(1 + B + A)\ng = 2.000002\np = 1e-6";
    let outcome = result_of(text, "");
    let map = result_of(text, "sweep=p:1e-6:1e-5:3,g:2.000002:2.000003:2");
    // No run is long enough to show the sign of B's rate, but A's fate does not depend on it.
    for cell in cell_outcomes(&map).into_iter().chain([&outcome]) {
        assert_eq!(cell["in_doubt"], serde_json::json!(["B"]));
        assert!(survivors(cell).starts_with('A'));
    }
    assert_eq!(outcome["held_by"].to_string(), r#"{"A":"recovery","B":null}"#);
    assert_says(&outcome, "1 to 2 species persist; B is in doubt.");
}

/// Annual plants with seed banks. Each sum weighs seedlings, which are computed, and leaves out the species' own.
const SEEDLINGS: &str = "index i, j = 1..n
E[i] ~ normal(0, 0.8)
g[i] = 1/(1 + exp(-E[i]))
next N[i] = 0.8*(1 - g[i])*N[i] + (9 - i/2)*g[i]*N[i]/(1 + g[i]*N[i] + sum((i != j)*(0.9 - j/20)*g[j]*N[j] for j in 1..n))
n = 5 whole";

/// Its sums begin with a draw, have terms of both signs, and weigh a quantity that is undefined once `A` is lost.
const WRITTEN_OUT: &str = "E ~ normal(0, s*(1 + 0.1*B))
w = log(A)
next A = A*exp(r + E - A - 0.9*B - 0.9*C - 0.1*D)
next B = B*exp(1 - E - 0.5*A - B - 0.5*C + 0.1*D)
next C = C*exp(0.9 + E - 0.2*A - 0.6*B - C - 0.2*D)
next D = D*exp(0.5 - 0.1*B - 0.1*C - D + (A > 0)*(0.01*B + 0.01*C + 0.01*D + 0.001*w)*(0.1*B + 0.1*C + 0.2*D + 0.002*w)*(0.3*B + 0.1*C + 0.3*D + 0.003*w))
r = 0.3, s = 0.2";

#[test]
fn matrices_and_stored_years_change_no_digit() {
    let ricker = example("hard/ricker-many");
    let cases = [
        (ricker.as_str(), "n=11&sweep=m:0.1:0.9:2,q:0.45:0.85:2"),
        (&ricker, "n=4&view=mechanisms"),
        (&ricker, "n=6&sigma=0&sweep=m:0.1:0.9:3,q:0.45:0.85:2"),
        (&ricker, "n=17"),
        (SEEDLINGS, ""),
        (WRITTEN_OUT, "sweep=r:0.1:1.5:3,s:0.1:0.4:2"),
        (WRITTEN_OUT, "s=-0.1"),
    ];
    for (text, link) in cases {
        let fast = Scenario::read_with_model(link, text).unwrap();
        let plain = fast.without_fast_path("matrices").unwrap().without_fast_path("stored-years").unwrap();
        assert_eq!(fast.compute().json(), plain.compute().json(), "{link} of {text}");
    }
}

#[test]
fn switching_a_fast_path_off_changes_no_verdict() {
    let typed = |name: &str, link: &str| Scenario::read_with_model(link, &example(name)).unwrap();
    let built_in = |link: &str| Scenario::read(link).unwrap();
    let maps = [
        ("equilibria", built_in("model=wootton-6&preset=cycles&sweep=m:0.013:1.1:12,rho:0.017:2:12")),
        ("equilibria", built_in("model=shurin-generalist&sweep=cp:0.011:0.2:12,ep:0.0053:0.1:12")),
        ("equilibria", typed("literature/hofbauer-schreiber", "sweep=m:0.01:1.2:8,a1_2:0.1:3:8")),
        ("tables", built_in("model=shurin-keystone&sweep=cp:0.011:0.2:12,ep:0.0053:0.1:12")),
        ("pulsed-means", built_in("model=wootton-1&pulse_interval=2&sweep=pulse_N1:0.02:0.9:8,a12:0.13:3:8")),
        (
            "pulsed-means",
            built_in("model=wootton-1&pulse_interval=2&pulse_timing=random&sweep=pulse_N1:0.02:0.9:6,m:0.03:0.9:6"),
        ),
        ("joint-invasions", typed("hard/ricker-many", "n=7&sweep=m:0.1:0.9:3,q:0.45:0.85:3")),
        ("lanes", built_in("model=lottery&sweep=sigma:0.2:1.5:10,advantage:-0.45:0.45:10")),
        ("lanes", typed("hard/allee-slow", "sweep=r:0.02:0.4:5,a:1.5:4:5")),
        ("lanes", typed("hard/steady-world", "sweep=s:0.1:0.95:8,N1_0:0.1:1:2")),
    ];
    for (fast_path, scenario) in maps {
        let plain = scenario.without_fast_path(fast_path).unwrap();
        let [fast, plain] =
            [&scenario, &plain].map(|one| serde_json::from_str::<Value>(&one.compute().json()).unwrap());
        let pairs: Vec<_> = cell_outcomes(&fast).into_iter().zip(cell_outcomes(&plain)).collect();
        let told: Vec<_> =
            pairs.iter().filter(|(a, b)| a["kind"] != "unresolved" && b["kind"] != "unresolved").collect();
        assert!(20 * told.len() >= 19 * pairs.len(), "{} of {} in {}", told.len(), pairs.len(), scenario.link());
        for (a, b) in told {
            assert!(
                ["survivors", "kind", "tenure"].iter().all(|field| a[field] == b[field]),
                "{a} {b} in {}",
                scenario.link()
            );
        }
    }
}
