use crate::*;

#[test]
fn the_keystone_model_matches_its_closed_form() {
    let mut draw = draws(1);
    for _ in 0..300 {
        let (e, [c1, c2, cp, ep]) = (0.01, [(); 4].map(|()| draw(0.011, 0.1)));
        let outcome = result(&format!("model=shurin-keystone&c1={c1}&c2={c2}&cp={cp}&ep={ep}"));
        let (alone, held) = (1.0 - e / c1, ep / cp);
        // With the predator, f1 solves c1 f1 (1 − f1) = e N1 + ep (f1 − N1).
        let with_predator = (c1 - ep + ((c1 - ep).powi(2) + 4.0 * c1 * (ep - e) * held).sqrt()) / (2.0 * c1);
        let (f1, fp) = if alone > held { (with_predator, with_predator - held) } else { (alone, 0.0) };
        let (h, a, b) = (1.0 - f1, e + c1 * f1, e + ep);
        let invasion = c2 * (h / a + fp / b * (1.0 + ep / a));
        let slope = a + b - c2 * (h + fp);
        let f2 = if invasion > 1.0 {
            ((slope * slope + 4.0 * a * b * (invasion - 1.0)).sqrt() - slope) / (2.0 * c2)
        } else {
            0.0
        };
        for (key, expected) in [("f1", f1), ("f2", f2), ("fp", fp)] {
            assert_near(&outcome["outputs"][key], expected, 1e-9);
        }
        assert_eq!(number(&outcome["invasion_rates"]["S2"]) > 0.0, invasion > 1.0);
    }
}

#[test]
fn the_state_diagram_balances_at_equilibrium() {
    for (model, arrows) in [("competition", 5), ("chain", 4), ("keystone", 10), ("generalist", 13)] {
        let diagram = &result(&format!("model=shurin-{model}&view=phase"))["diagrams"][0];
        let edges = diagram["edges"].as_array().unwrap();
        assert_eq!(edges.len(), arrows, "{model}");
        for node in 0..diagram["nodes"].as_array().unwrap().len() {
            let total = |end: &str| {
                edges.iter().filter(|edge| edge[end] == node).map(|edge| number(&edge["value"])).sum::<f64>()
            };
            assert!((total("from") - total("to")).abs() < 1e-12 && total("to") > 0.0, "{model}");
        }
    }
}
