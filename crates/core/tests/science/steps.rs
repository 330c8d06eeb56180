//! Typed models in steps, against closed forms and plain iteration.

use crate::*;

const RICKER: &str = "next N = N*exp(r*(1 - N))\nr = 1 slider 0..4";

#[test]
fn the_ricker_map_doubles_its_period_on_the_way_to_chaos() {
    for (r, kind) in [
        (1.999, "equilibrium"),
        (2.0, "equilibrium"),
        (2.001, "cycle"),
        (2.6, "cycle"),
        (3.0, "fluctuating"),
        (3.15, "cycle"),
    ] {
        let outcome = result_of(RICKER, &format!("r={r}"));
        assert_eq!(outcome["kind"], kind, "{r}");
        // Its log growth is linear in N, so its mean is 1 on any attractor.
        assert_near(&outcome["state"]["N"], 1.0, if kind == "fluctuating" { 1e-3 } else { 1e-8 });
        assert_near(&outcome["invasion_rates"]["N"], r, 1e-9);
    }
}

#[test]
fn a_fixed_point_has_its_multiplier_and_the_diagram_its_cycles() {
    let phase = result_of(RICKER, "view=phase&r=2.3&sweep=r:1.5:2.4:2");
    let [none, rest] = &phase["equilibria"].as_array().unwrap()[..] else { panic!("{}", phase["equilibria"]) };
    assert_near(&none["spectral_radius"], 2.3f64.exp(), 1e-9);
    assert_near(&rest["leading_eigenvalue"], 1.0 - 2.3, 1e-9);
    assert_eq!(rest["stable"], false);
    let visits = phase["visits"].as_array().unwrap();
    assert_eq!([0, visits.len() - 1].map(|k| visits[k]["states"].as_array().unwrap().len()), [1, 2]);
    assert_eq!(result_of(RICKER, "view=phase&r=1.9")["equilibria"][1]["stable"], true);
}

#[test]
fn exclusion_is_told_however_slow_it_is() {
    let text = "next A = A*2/(1 + A + a*B)\nnext B = B*2/(1 + B + b*A)\na = 1\nb = 1";
    for gap in [1e-2, 1e-4, 1e-6] {
        let outcome = result_of(text, &format!("a={}&b={}", 1.0 - gap, 1.0 + gap));
        assert_eq!((survivors(&outcome).as_str(), &outcome["kind"]), ("A", &"equilibrium".into()), "{gap}");
        assert_near(&outcome["invasion_rates"]["B"], -(gap / 2.0f64).ln_1p(), 1e-4 * gap);
    }
    assert_eq!(result_of(text, "")["tenure"], "neutral");
    assert_eq!(result_of(text, "a=2&b=2&A_0=0.2")["kind"], "bistable");
}

#[test]
fn stages_have_one_rate_even_if_they_come_in_alternate_years() {
    let biennial = result_of("next S = 3*A/(1 + A)\nnext A = S\nspecies plant = S + A", "");
    assert_near(&biennial["invasion_rates"]["plant"], 3f64.ln() / 2.0, 1e-9);
    // In bad years there are no adults at all. The rate is that of the product of the two years' matrices.
    let banked = "next S = 0.5*S + 6*A/(1 + A)\nnext A = 0.4*S*(1 - every(2))\nspecies A";
    assert_near(&result_of(banked, "")["invasion_rates"]["A"], (0.25f64 + 6.0 * 0.4).ln() / 2.0, 1e-9);
    // Two stages that a draw scales alike have the steady rate plus the mean log of that draw.
    let random = "E ~ lognormal(0.1, 0.5)\nnext J = E*2*A/(1 + A)\nnext A = E*(J + A)/2/(1 + A)";
    let outcome = result_of(random, "");
    let exact = ((0.5 + 4.25f64.sqrt()) / 2.0).ln() + 0.1;
    assert_near(&outcome["invasion_rates"]["A"], exact, 4.0 * number(&outcome["invasion_errors"]["A"]) + 1e-9);
}

#[test]
fn errors_are_the_scatter_of_the_rates_over_seeds() {
    let miss = |seed: u32| {
        let outcome = result_of(&example("lottery"), &format!("seed={seed}"));
        // By quadrature, as in the reference cases.
        (number(&outcome["invasion_rates"]["N2"]) - 0.085_494_732_91) / number(&outcome["invasion_errors"]["N2"])
    };
    let spread = ((1..=8).map(|seed| miss(seed).powi(2)).sum::<f64>() / 8.0).sqrt();
    assert!((0.4..1.8).contains(&spread), "{spread}");
}

#[test]
fn a_map_of_the_typed_miller_model_never_contradicts_the_exact_one() {
    let keys = "sweep=F:0.05:0.95:12,I:0.05:0.95:12";
    let (typed, exact) = (result_of(&example("miller"), keys), result(&format!("model=miller&{keys}")));
    let (typed, exact) = (cell_outcomes(&typed), cell_outcomes(&exact));
    let settled: Vec<usize> = (0..144).filter(|&cell| typed[cell]["kind"] != "unresolved").collect();
    assert!(settled.len() > 137);
    for cell in settled {
        assert_eq!(survivors(typed[cell]).replace('X', ""), survivors(exact[cell]), "cell {cell}");
    }
}

#[test]
fn random_competitors_end_as_a_long_plain_iteration_does() {
    let (mut draw, mut compared) = (draws(9), 0);
    for _ in 0..cases(60) {
        let r: Vec<f64> = (0..3).map(|_| draw(0.3, 2.6)).collect();
        let a: Vec<f64> = (0..9).map(|k| if k % 4 == 0 { 1.0 } else { draw(0.0, 1.3) }).collect();
        let line = |i: usize| {
            format!(
                "next N{i} = N{i}*exp({}*(1 - {}*N0 - {}*N1 - {}*N2))\n",
                r[i],
                a[3 * i],
                a[3 * i + 1],
                a[3 * i + 2]
            )
        };
        let outcome = result_of(&(0..3).map(line).collect::<String>(), "");
        let (mut logs, mut means) = ([0.1f64.ln(); 3], [0.0; 3]);
        for step in 0..40_000 {
            let x = logs.map(f64::exp);
            logs = [0, 1, 2].map(|i| logs[i] + r[i] * (1.0 - (0..3).map(|j| a[3 * i + j] * x[j]).sum::<f64>()));
            means = [0, 1, 2].map(|i| means[i] + if step < 20_000 { 0.0 } else { x[i] / 20_000.0 });
        }
        if outcome["kind"] != "unresolved"
            && outcome["tenure"] != "passing"
            && (0..3).all(|i| means[i] > 1e-3 || means[i] < 1e-20)
        {
            compared += 1;
            (0..3).for_each(|i| assert_near(&outcome["state"][format!("N{i}")], means[i], 0.01));
        }
    }
    assert!(compared * 10 >= cases(60) * 9, "{compared}");
}

#[test]
fn no_outcome_depends_on_the_units() {
    let text = |unit: f64| {
        format!(
            "hit ~ bernoulli(0.5)\nC = 1 + hit*A/{unit:e} + (1 - hit)*B\nnext A = A*(0.5 + 3*hit/C)\nnext B = B*(0.5 + 2.6*(1 - hit)/C)\nA(0) = {:e}",
            0.1 * unit
        )
    };
    let plain = result_of(&text(1.0), "");
    assert_eq!(survivors(&plain), "A+B");
    for unit in [1e-12, 1e12] {
        let scaled = result_of(&text(unit), "");
        assert_eq!(scaled["held_by"], plain["held_by"]);
        assert_near(&scaled["invasion_rates"]["B"], number(&plain["invasion_rates"]["B"]), 1e-9);
    }
}

#[test]
fn each_distribution_has_its_mean_and_variance() {
    let lognormal = [(0.2f64 + 0.125).exp(), (0.25f64.exp() - 1.0) * 0.65f64.exp()];
    for (draw, [mean, variance]) in [
        ("bernoulli(0.3)", [0.3, 0.21]),
        ("normal(2, 0.5)", [2.0, 0.25]),
        ("uniform(1, 4)", [2.5, 0.75]),
        ("lognormal(0.2, 0.5)", lognormal),
    ] {
        let text = format!("E ~ {draw}\nnext N = 1\noutput value = E\noutput square = (E - {mean})^2");
        let run = result_of(&text, "view=run&until=200000");
        assert_near(&run["mean"]["value"], mean, 0.01);
        assert_near(&run["mean"]["square"], variance, 0.01);
    }
}

#[test]
fn every_counts_the_steps_that_end_at_its_multiples() {
    let run = result_of("next N = N + every(3) + 10*every(0)\nN(0) = 0", "view=run&until=7");
    assert_eq!(numbers(&run["series"]["N"]), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.0]);
}

#[test]
fn the_partition_names_the_mechanism_and_adds_up() {
    let why = result_of(&example("lottery"), "view=mechanisms");
    assert_says(&why, "the storage effect turns that round");
    for species in ["N1", "N2"] {
        let sum: f64 = why["partition"][species].as_object().unwrap().values().map(number).sum();
        assert_near(&why["invasion_rates"][species], sum, 1e-12);
    }
    assert_eq!(why["warnings"].to_string(), "[]");
    assert_eq!(result_of(RICKER, "view=mechanisms")["partition"].to_string(), "{}");
}

#[test]
fn consumers_on_a_cycle_coexist_by_relative_nonlinearity() {
    let why = result_of(&published("armstrong-mcgehee"), "view=mechanisms");
    assert!(why["explanations"]["N2"].as_str().unwrap().contains("relative nonlinearity"), "{}", why["explanations"]);
    // There is no environment to vary.
    assert_eq!(why["partition"]["N2"]["storage_effect"], 0.0);
}

#[test]
fn a_draw_with_an_impossible_argument_names_its_line() {
    let text = "p = 0.5\nD ~ bernoulli(p)\nE ~ normal(0, 1 - N)\nnext N = N*(1.5 + 0*E*D)";
    assert!(refusal(text, "p=1.5").starts_with("Line 2"));
    let run = result_of(text, "view=run");
    assert_says(&run, "Line 3: at time 6, E cannot be drawn");
    assert_warns(&result_of(text, "sweep=p:0:2:3"), "Line 2");
}

#[test]
fn what_has_no_long_run_is_unresolved() {
    for text in ["next N = N + 1", "next N = N + 1/N", "next N = 1.1*N", "next N = N*exp(8*(1 - N))", "next N = 1 + t"]
    {
        assert_eq!(result_of(text, "")["kind"], "unresolved", "{text}");
    }
    assert_warns(&result_of("next N = N - 0.03", "view=run"), "free N");
    assert_says(&result_of("next N = log(N)\nfree N\nnext M = M", "view=run"), "undefined");
}

#[test]
fn a_conserved_total_is_no_tie() {
    let outcome = result_of("next S = S - 0.6*S*I + 0.3*I\nnext I = I + 0.6*S*I - 0.3*I\nS(0) = 0.9", "");
    assert_eq!((&outcome["kind"], &outcome["tenure"]), (&"equilibrium".into(), &Value::Null));
    assert_near(&outcome["state"]["I"], 0.5, 1e-9);
}

#[test]
fn a_pulse_can_add() {
    // What decays at the rate 0.5 and gains 3 every 2 has a mean of 3.
    let fed = result_of("dR/dt = -0.5*R\nR(0) = 0", "pulse_interval=2&pulse_add_R=3");
    assert_near(&fed["state"]["R"], 3.0, 1e-6);
    assert_eq!(fed["held_by"]["R"], "immigration");
    let grazed = result_of("dR/dt = -R*N - R\ndN/dt = N*(R - 0.25)", "pulse_interval=1&pulse_add_R=1");
    assert_near(&grazed["invasion_rates"]["N"], 0.75, 1e-6);
    assert!(!result("model=wootton-1")["link"].as_str().unwrap().contains("pulse_add"));
}

#[test]
fn hustons_pulses_slow_exclusion_and_never_stop_it() {
    let rate = |keys: &str| number(&result(&format!("model=huston&{keys}"))["invasion_rates"]["N2"]);
    assert!(rate("pulse_interval=0") < rate("pulse_interval=2") && rate("pulse_interval=2") < 0.0);
    assert_says(&result("model=huston&sweep=pulse_interval:1:100:9:log"), "never coexist");
    assert_eq!(survivors(&result("model=lottery")), "N1+N2");
    assert_eq!(survivors(&result("model=lottery&preset=annuals")), "N1");
}

#[test]
fn many_species_in_a_lottery_are_each_held_or_lost() {
    let text = "index i, j = 1..5\nB[i] ~ lognormal(if(i == 1, -1.5, 0), 1)\nC = sum(B[j]*N[j] for j in 1..5)/0.2\nnext N[i] = N[i]*(0.8 + B[i]/C)";
    let outcome = result_of(text, "");
    assert_eq!(survivors(&outcome), "N2+N3+N4+N5");
    // The four are alike.
    ["N2", "N5"].iter().for_each(|key| assert_near(&outcome["state"][key], 0.25, 0.03));
}
