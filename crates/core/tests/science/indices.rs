//! One line for many species.

use crate::*;
use windthrow_core::Model;

const RANKED: &str = "index i, j = 1..n\ndN[i]/dt = N[i]*(r[i] - N[i] - 0.1*sum(N[j] for j in 1..n if j != i))\nr[i] = 1\nr[2] = 2\nn = 3";

#[test]
fn an_indexed_text_is_the_text_written_out() {
    let plain = "dN1/dt = N1*(1 - N1 - 0.1*(N2 + N3))\ndN2/dt = N2*(2 - N2 - 0.1*(N1 + N3))\ndN3/dt = N3*(0.5 - N3 - 0.1*(N1 + N2))";
    let (indexed, plain) = (result_of(RANKED, "view=run&r3=0.5"), result_of(plain, "view=run"));
    ["N1", "N2", "N3"].iter().for_each(|key| assert_near(&indexed["final"][key], number(&plain["final"][key]), 1e-9));
}

#[test]
fn subscripts_may_be_several_and_may_be_ruled_out() {
    let text = "index i, j = 1..3\na[i, j] = 10*i + j\nf[i](x) = x + a[i][i]\nw = c(5, 6, 7)
        next N[i] = if(i > 1, N[i-1], 0) + f[i](w[i]) + sum(1 for j in 1..i-1) + prod(j for j in 1..i)\nN[i](0) = 100*i";
    let run = result_of(text, "view=run&until=1");
    assert_eq!(["N1", "N2", "N3"].map(|key| number(&run["final"][key])), [17.0, 131.0, 248.0]);
}

#[test]
fn the_number_of_species_can_be_set_and_swept() {
    let sweep = result_of(RANKED, "sweep=n:2:5:4");
    assert_eq!(numbers(&sweep["outputs"]["richness"]), [2.0, 3.0, 4.0, 5.0]);
    assert_eq!(sweep["outputs"]["N5"][0], 0.0);
    assert_near(&sweep["outputs"]["N4"][2], number(&result_of(RANKED, "n=4")["state"]["N4"]), 1e-9);
    let five = Scenario::read_with_model("n=5&r5=0.7&r1=0.9", RANKED).unwrap();
    let two = five.with(&[("n", "2")]).unwrap();
    assert_eq!((two.species().len(), two.value("r1"), two.value("r5")), (2, Some(0.9), None));
    assert_eq!(Scenario::read(&five.link()).unwrap().link(), five.link());
}

#[test]
fn a_hierarchy_of_any_size_has_its_closed_form() {
    let outcome = result_of(&example("forest"), "n=60&step=1.1&m=0.45");
    let (mut taken, mut pressure) = (0.0, 0.0);
    for i in 1..=60 {
        let spread = 0.4 * 1.1f64.powi(i - 1);
        let share = (1.0 - taken - (0.45 + pressure) / spread).max(0.0);
        assert_near(&outcome["state"][format!("S{i}")], share, 1e-9);
        taken += share;
        pressure += spread * share;
    }
}

#[test]
fn many_annuals_end_as_a_very_long_run_does() {
    let typed = result_of(&example("ladder"), "n=12&interval=4");
    let long = result("model=roxburgh-ryl-many&species=12&interval=4&until=2000000");
    assert_eq!(survivors(&typed).replace('N', ""), survivors(&long));
}

#[test]
fn the_limits_hold_after_indices_are_written_out() {
    let cases = [
        (RANKED, "n=65", "limit of 64 variables"),
        (RANKED, "n=1e9", "limit is 4,096"),
        (RANKED, "sweep=n:2:70:3", "limit of 64 variables"),
        (RANKED, "n=0", "no variables"),
        ("index i, j = 1..40\na[i, j] = i + j\ndN/dt = 1", "", "limit of 512 names"),
        ("dN/dt = sum(sum(sum(N for i in 1..999) for j in 1..999) for k in 1..999)", "", "over the limit"),
        ("f(x) = x + x + x + x\ndN/dt = f(f(f(f(f(f(f(f(f(f(f(f(f(f(N))))))))))))))", "", "over the limit"),
        ("f(x) = f(x)\ndN/dt = f(N)", "", "circular"),
        ("index i = 1..2\ndN[i]/dt = N[i+1]", "", "N3"),
        ("index i, j = 1..2\ndN[i]/dt = N[j]", "", "only on the right"),
        ("index i = 1..2.5\ndN[i]/dt = 1", "", "whole number"),
        ("dA/dt = 1\nnext B = 1", "", "not both"),
    ];
    for (text, keys, words) in cases {
        assert!(refusal(text, keys).contains(words), "{}", refusal(text, keys));
    }
}

#[test]
fn a_text_that_ran_before_keeps_its_meaning() {
    let text = "dN/dt = sum(i - N) + age[gap] - near(N) + every*index + at*with + seq(1) + dN + p
        sum = 1\ni = 2\nage = 3\ngap = 4\nnear = 5\nevery = 6\nindex = 7\nat = 8\nwith = 9\nseq = 10\ndN = 11\np = 12\nN[0] = 1";
    assert_near(&result_of(text, "")["state"]["N"], (2.0 + 12.0 + 42.0 + 72.0 + 10.0 + 11.0 + 12.0) / 6.0, 1e-9);
    // These are no parameters: links use the one name, and the other is too large.
    let model = Model::from_text("dN/dt = seed - N/huge\nseed = 1/2\nhuge = 10^20\nr = 1").unwrap();
    assert_eq!(model.parameters[0].key, "r");
    assert!(result_of("K = 10^3\nr = 1\ndN/dt = r*(K - N)", "")["link"].as_str().unwrap().contains("sweep=r:"));
}
