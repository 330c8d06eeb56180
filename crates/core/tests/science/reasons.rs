//! What a reason claims, tested by experiment on the model at seeded random values.

use crate::*;
use windthrow_core::{Model, models};

/// A scenario, its outcome and its reason.
struct Case {
    scenario: Scenario,
    outcome: Value,
    reason: String,
}

fn has(outcome: &Value, species: &str) -> bool {
    outcome["survivors"].as_array().unwrap().iter().any(|own| own == species)
}

impl Case {
    fn of(scenario: Scenario) -> Self {
        let outcome: Value = serde_json::from_str(&scenario.compute().json()).unwrap();
        let reason = outcome["reason"].as_str().unwrap_or_default().into();
        Self { scenario, outcome, reason }
    }

    fn id(&self) -> &str {
        &self.scenario.model().id
    }

    fn value(&self, key: &str) -> f64 {
        self.scenario.value(key).unwrap_or(1.0)
    }

    fn state(&self, key: &str) -> f64 {
        number(&self.outcome["state"][key])
    }

    /// The result with some keys changed. Parameters that the model lacks are passed over.
    fn with(&self, changes: &str) -> Value {
        let pairs = changes.split('&').map(|pair| pair.split_once('=').unwrap());
        let is_known = |key: &str| ["view", "until", "burn-in"].contains(&key) || self.scenario.value(key).is_some();
        let pairs: Vec<_> = pairs.filter(|(key, _)| is_known(key)).collect();
        Self::of(self.scenario.with(&pairs).unwrap()).outcome
    }

    /// The stronger competitor and the weaker.
    fn rivals(&self) -> [String; 2] {
        let mut rivals = self.scenario.species().into_iter().filter(|one| one.competitor).map(|one| one.key);
        [(); 2].map(|()| rivals.next().unwrap())
    }

    /// Which of those two hold their places after some changes. A tie or a run without end holds nobody.
    fn left(&self, changes: &str) -> [bool; 2] {
        let outcome = self.with(changes);
        self.rivals().map(|rival| ["recovery", "immigration"].iter().any(|hold| outcome["held_by"][&rival] == *hold))
    }

    /// The one that the reason opens with, and the other.
    fn subject(&self) -> [usize; 2] {
        if self.reason.starts_with("The stronger") { [0, 1] } else { [1, 0] }
    }

    /// The first number after some words, with a percentage as a share, and the most that rounding can have moved it.
    fn read(&self, words: &str) -> (f64, f64) {
        let rest = self.reason.split_once(words).unwrap().1;
        let word = rest.split(' ').find(|word| word.starts_with(|c: char| c.is_ascii_digit())).unwrap();
        let word = word.trim_end_matches(['.', ',', ':']).replace(',', "").replace('−', "-");
        match word.strip_suffix('%') {
            Some(percent) => (percent.parse::<f64>().unwrap() / 100.0, 0.0101),
            None => word.parse().map(|value: f64| (value, 0.0051 * value + 1e-9)).unwrap(),
        }
    }

    fn says(&self, words: &str, truth: f64) -> bool {
        let (said, rounding) = self.read(words);
        (said - truth).abs() <= rounding
    }
}

/// Takes away all that costs a competitor for space its growth.
const CALM: &str = "m=0&stress=1&c1n=0&c2n=0&cr1=0&cr2=0&pulse_interval=0";
const NO_PREDATOR: &str = "N3_0=0&N4_0=0&N5_0=0";

/// A survivor's growth, less what it loses, goes on crowding.
fn costs_balance_crowding(case: &Case) -> bool {
    let rivals = case.rivals();
    let [first, second] = [0, 1].map(|i| case.state(&rivals[i]) / case.value("S"));
    let crowding = |i: usize| case.value(&format!("a{i}1")) * first + case.value(&format!("a{i}2")) * second;
    // Its runs end early, and blows at random times are averaged by sampling.
    let is_rough = case.id() == "wootton-episodic" || case.scenario.is_random();
    let balances = |i: usize, words| !has(&case.outcome, &rivals[i]) || case.says(words, 1.0 - crowding(i + 1));
    is_rough || balances(0, "the stronger") && balances(1, "the weaker one")
}

/// What each consumer is said to need is what it leaves when it is alone.
fn needs_are_what_each_leaves(case: &Case) -> bool {
    let food = match case.id() {
        "wootton-10" => "N",
        "wootton-patches" => "pr",
        _ => "R",
    };
    let rivals = case.rivals();
    let leaves = |own: usize, words: &str| {
        let alone = case.with(&format!("{}_0=0&P_0=0", rivals[1 - own]));
        !has(&alone, &rivals[own]) || case.says(words, number(&alone["state"][food]))
    };
    let [winner, loser] = case.subject();
    leaves(winner, "can live on") && leaves(loser, "the other's is")
}

fn spread_is_the_threshold(case: &Case) -> bool {
    let needed = case.read("rate above").0;
    [0.98, 1.02].map(|share| case.left(&format!("c2={}&{NO_PREDATOR}", share * needed))[1]) == [false, true]
}

fn deaths_are_covered(case: &Case) -> bool {
    let (rival, deaths) = match case.reason.contains("the weaker one's births would") {
        true => ("N2", case.value("mu2") + case.value("delta") * case.value("m")),
        false => ("N1", case.value("mu1") + case.value("m")),
    };
    case.says("replace only", 1.0 + number(&case.outcome["invasion_rates"][rival]) / deaths)
}

/// The herbivore's and the predator's change under a little more disturbance.
fn pressed(case: &Case) -> [f64; 2] {
    let after = case.with(&format!("m={}", case.value("m") + 1e-4));
    ["H", "P"].map(|key| number(&after["state"][key]) - case.state(key))
}

type Experiment = fn(&Case) -> bool;

/// Words of a reason, and the experiment that must bear them out.
const CLAIMS: &[(&str, Experiment)] = &[
    ("and that of the weaker one by", costs_balance_crowding),
    ("balances the stronger one's advantage in competition", |case| case.left(CALM) == [true, false]),
    ("outweighs the stronger one's advantage in competition", |case| case.left(CALM) == [true, false]),
    ("the one called “weaker” has the advantage", |case| case.left(CALM) == [false, true]),
    ("coexist with no other help", |case| case.left(CALM) == [true, true]),
    ("slows competitive exclusion", |case| {
        let rate = |outcome: &Value| number(&outcome["invasion_rates"]["N2"]);
        rate(&case.with(CALM)) < rate(&case.outcome) && rate(&case.outcome) < 0.0
    }),
    ("With no disturbance, the stronger competitor would leave no space", |case| case.left("m=0") == [true, false]),
    ("so the other starves", needs_are_what_each_leaves),
    ("Disturbance has changed which one has the lower R*", |case| !case.left("m=0&P_0=0")[case.subject()[0]]),
    ("makes the difference in R*", |case| !case.left("m=0&P_0=0")[case.subject()[1]]),
    ("suffers more from the predator", |case| {
        needs_are_what_each_leaves(case) && !case.left("P_0=0")[case.subject()[1]]
    }),
    ("as its density rises", |case| !case.left("m=0")[case.subject()[1]]),
    ("Immigrants replace", |case| {
        let births = case.value("br1") * case.value("cr1") * case.state("R");
        case.says("Immigrants replace", 1.0 - births / (case.value("mu1") + case.value("m")))
    }),
    ("one's births would replace only", deaths_are_covered),
    ("feeds at least as well on both", |case| !case.left("m=0")[1]),
    ("fewer predators, not fewer herbivores", |case| pressed(case)[0].abs() < 1e-8 && pressed(case)[1] < 0.0),
    ("more disturbance leaves more herbivores", |case| pressed(case)[0] > 0.0),
    ("must spread at a rate above", spread_is_the_threshold),
    ("keystone predator, the weaker one would spread too slowly", |case| case.left(NO_PREDATOR) == [true, false]),
    ("fast enough to persist even without the predator", |case| case.left(NO_PREDATOR) == [true, true]),
    ("The stronger competitor could live alone", |case| case.left(&format!("N2_0=0&{NO_PREDATOR}"))[0]),
    ("The predator would need prey in", |case| {
        let wanted = case.value("cp") * case.read("need prey in").0 / case.state("f1");
        has(&case.with(&format!("cp={}", 1.2 * wanted)), "P")
    }),
    ("empties the late species' patches faster", |case| !case.left("d2=0")[0]),
    ("empties the early species' patches faster", |case| !case.left("d1=0")[1]),
    ("colonises those often enough", |case| case.left("pd=0") == [true, false]),
    ("always has new patches to colonise", |case| case.left("pd=0") == [true, false]),
    ("live in newly colonised patches", |case| survivors(&case.with("pd=0")) == "S1"),
    ("keeps removing all their prey", |case| case.left("pd=0&d3=0") == [true, false]),
    ("patches that disturbance has emptied", |case| case.left("pd=0&d3=0") == [true, false]),
    ("Disturbance keeps", |case| {
        case.says("keeps", number(&case.with("view=run&until=30000&burn-in=20000")["mean"]["x1"]))
    }),
    ("In good years the stronger", |case| case.left("interval=0") == [true, false]),
    ("in a year with no new seeds", |case| {
        let after = case.with("view=run&until=1&interval=1&N1_0=1&N2_0=1");
        case.says("stronger one keeps", number(&after["final"]["N1"]))
            && case.says("weaker one keeps", number(&after["final"]["N2"]))
    }),
    ("constant environment", |case| case.left("F=0") == [true, false] && case.left("F=1&I=0.5") == [true, false]),
    ("keeps the gains of good years through the bad ones", |case| !case.left("death=1")[1] && !case.left("sigma=0")[1]),
];

/// The model with its main slider and about a third of the others anywhere in their ranges, ends included.
fn drawn(model: &Model, draw: &mut impl FnMut(f64, f64) -> f64) -> Scenario {
    let plain = Scenario::read(&format!("model={}", model.id)).unwrap();
    let mut changes = Vec::new();
    for parameter in &model.parameters {
        let is_main = parameter.key == plain.axes()[0].name;
        let is_fixed = ["Start", "Landscape", "Pulses"].contains(&parameter.group.as_str());
        if !is_main && (is_fixed || !parameter.choices.is_empty() || draw(0.0, 3.0) > 1.0) {
            continue;
        }
        // Squared, since little lives at the high end of a disturbance.
        let ([low, high], share) = (parameter.slider, draw(-0.05, 1.05).clamp(0.0, 1.0));
        let share = if is_main && !parameter.log { share * share } else { share };
        let value = if parameter.log { low * (high / low).powf(share) } else { low + (high - low) * share };
        let value = if parameter.whole { value.round() } else { windthrow_core::words::significant(value, 3) };
        changes.push((parameter.key.clone(), value.to_string()));
    }
    let small = [("side", "24"), ("until", "300"), ("replicates", "3")];
    let small = small.into_iter().skip(usize::from(!plain.has_lattice())).filter(|_| !plain.is_exact());
    changes.extend(small.map(|(key, value)| (key.into(), value.into())));
    plain.with(&changes).unwrap()
}

#[test]
fn what_a_reason_claims_is_borne_out_at_random_values() {
    let (mut tested, mut faults) = (vec![0; CLAIMS.len()], Vec::new());
    for (seed, model) in models().unwrap().iter().enumerate() {
        let mut draw = draws(seed as u64);
        let is_slow = ["roxburgh-between", "roxburgh-within", "roxburgh-ryl-many", "forest", "lottery", "huston"];
        let count = if is_slow.contains(&model.id.as_str()) { cases(80) / 8 } else { cases(80) };
        let drawn = (0..count).map(|_| drawn(model, &mut draw));
        let own = Scenario::read(&format!("model={}", model.id)).ok().filter(|own| !own.has_lattice());
        let mut explained = 0;
        for case in drawn.chain(own).map(Case::of).filter(|case| !case.reason.is_empty()) {
            explained += 1;
            assert_says(&case.outcome, &case.reason);
            let is_whole = !["{", "undefined", "unlimited", " −", "  "].iter().any(|mark| case.reason.contains(mark));
            assert!(is_whole && case.reason.ends_with('.'), "{}: {}", case.scenario.link(), case.reason);
            for (i, (words, experiment)) in CLAIMS.iter().enumerate().filter(|(_, claim)| case.reason.contains(claim.0))
            {
                tested[i] += 1;
                faults.extend(
                    (!experiment(&case)).then(|| format!("“{words}” {}: {}", case.scenario.link(), case.reason)),
                );
            }
        }
        println!("{}: {explained} of about {count} have a reason", model.id);
        assert!(3 * explained >= count, "{} is seldom explained", model.id);
    }
    faults.extend(
        CLAIMS.iter().zip(tested).filter(|(_, count)| *count == 0).map(|(claim, _)| format!("never said: {}", claim.0)),
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_model_opens_with_a_reason_of_its_own() {
    let mut seen = Vec::new();
    for model in models().unwrap() {
        let case = Case::of(Scenario::read(&format!("model={}&replicates=3", model.id)).unwrap());
        let verdict = case.outcome["verdict"].as_str().unwrap();
        println!("{}: {verdict}", model.id);
        assert!(!case.reason.is_empty() && !verdict.contains("Each can recover"), "{}: {verdict}", model.id);
        assert!(!seen.contains(&case.reason), "{} repeats “{}”", model.id, case.reason);
        seen.push(case.reason);
    }
}

#[test]
fn no_reason_is_given_where_its_premises_fail() {
    let scenario = Scenario::read("model=wootton-1").unwrap();
    let edited =
        Case::of(scenario.with_text(&scenario.model().text.clone().unwrap().replace("- m)", "- 1.1*m)")).unwrap());
    assert_eq!(edited.reason, "");
    assert_says(&edited.outcome, "Each can recover when it is rare");
    let links = [
        "wootton-1&pulse_interval=2&pulse_N1=0.1",
        "wootton-1&N2_0=0",
        "wootton-1&preset=priority",
        "wootton-3&m=0.2",
        "huston&pulse_add_N2=0.01",
        "caswell-network&preset=unstable",
        "roxburgh-between&until=200&replicates=1&events=5:0.5:0.5:0.3",
        "roxburgh-between&until=200&replicates=1&S2_0=0",
    ];
    for link in links {
        assert_eq!(result(&format!("model={link}"))["reason"], Value::Null, "{link}");
    }
}

#[test]
fn runs_of_many_species_that_disagree_are_counted_and_not_listed() {
    let forest = result("model=forest");
    assert_says(&forest, " of 12 species last 600 years, in 3 runs. Chance decides which. Stronger trees replace");
}
