//! What a model's text means, and what is said of text that is probably misread.

use crate::*;
use windthrow_core::Model;

/// The value of an expression, with x at 2.5.
fn value_of(expression: &str) -> f64 {
    let text = format!("dx/dt = 0\nx_0 = 2.5\noutput y = {expression}");
    number(&result_of(&text, "view=run&until=1")["final"]["y"])
}

#[test]
fn comparisons_and_choices_have_their_values() {
    let cases = [
        ("(x < 3) + 2*(x <= 2) + 4*(x > 2) + 8*(x >= 3) + 16*(x == 2.5)", 21.0),
        ("x > 1 and not x > 2 or x > 9", 0.0),
        ("if(x > 3, 7, ifelse(x > 2, 8, 9))", 8.0),
        ("mod(x, 2) + 10*mod(-x, 2)", 15.5),
        ("floor(x) + floor(-x)", -1.0),
        ("if(x > 3, log(x - 3), 1)", 1.0),
    ];
    for (expression, expected) in cases {
        assert_eq!(value_of(expression), expected, "{expression}");
    }
}

#[test]
fn a_declared_name_wins_over_a_new_word() {
    let text = "dN/dt = free*N*(floor - mod*N) - not*N\nfree = 1\nfloor = 3\nmod = 2\nnot = 1";
    assert_near(&result_of(text, "")["state"]["N"], 1.0, 1e-9);
}

#[test]
fn a_variable_held_at_zero_is_offered_its_freedom() {
    let text = "dN/dt = N*(1 - N - (z + 2)^2)\ndz/dt = -2 - z";
    for keys in ["", "view=run"] {
        assert_warns(&result_of(text, keys), "free z");
    }
    let freed = result_of(&format!("free z\n{text}"), "");
    assert_eq!((survivors(&freed).as_str(), freed["warnings"].to_string().as_str()), ("N", "[]"));
    assert_near(&freed["state"]["z"], -2.0, 1e-9);
    let phase = result_of(&format!("free z\n{text}"), "view=phase");
    assert!(number(&phase["portrait"]["floor"][1]) < -2.0);
}

#[test]
fn text_that_is_probably_misread_gets_a_warning() {
    assert_warns(&result_of("f = R/(1 + R)\ndR/dt = 1 - f(R)", ""), "f(R) is read as f times R");
    assert_warns(&result_of("dN/dt = 1 - N[2]", ""), "is read as N times 2");
    assert!(Model::from_text("dN/dt = r(1 - N)N\nr = 1").unwrap().warnings.is_empty());
}

#[test]
fn an_error_never_advises_a_value_for_a_function() {
    for (text, advice) in [("dN/dt = e^(-N)", "exp("), ("dN/dt = heav(t - 5) - N", "(t >= 5)")] {
        let error = Model::from_text(text).err().unwrap();
        assert!(error.message.contains(advice) && !error.message.contains("= 1"), "{error}");
        assert_eq!(error.undefined, None);
    }
}
