//! The invasion graph, against linear algebra and against the outcome.

use crate::*;

const VIEW: &str = "view=invasions";

fn name(species: &Value) -> String {
    species.as_array().unwrap().iter().map(|key| key.as_str().unwrap()).collect::<Vec<_>>().join("+")
}

fn names(graph: &Value, positions: &Value) -> Vec<String> {
    numbers(positions).into_iter().map(|k| name(&graph["communities"][k as usize]["species"])).collect()
}

/// The densities at which the `members` balance, by Gauss–Jordan elimination, if all are positive.
fn balance(effects: &[Vec<f64>], members: &[usize]) -> Option<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> =
        members.iter().map(|&i| members.iter().map(|&j| effects[i][j]).chain([1.0]).collect()).collect();
    for k in 0..rows.len() {
        let pivot: Vec<f64> = rows[k].iter().map(|entry| entry / rows[k][k]).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(entry, along)| entry - row[k] * along).collect();
        }
        rows[k] = pivot;
    }
    let densities: Vec<f64> = rows.iter().map(|row| row[members.len()]).collect();
    densities.iter().all(|density| *density > 0.0).then_some(densities)
}

#[test]
fn random_competitors_have_the_communities_of_linear_algebra_and_the_ends_of_the_outcome() {
    for seed in 0..cases(60) {
        let (count, mut uniform) = (2 + seed % 4, draws(seed as u64));
        let effects: Vec<Vec<f64>> =
            (0..count).map(|i| (0..count).map(|j| if i == j { 1.0 } else { uniform(0.0, 1.4) }).collect()).collect();
        let line = |i: usize| {
            let crowding: String = (0..count).map(|j| format!(" - {}*N{j}", effects[i][j])).collect();
            match seed % 3 {
                0 => format!("next N{i} = N{i}*exp(1{crowding})\n"),
                _ => format!("dN{i}/dt = N{i}*(1{crowding})\n"),
            }
        };
        let text: String = (0..count).map(line).collect();
        let (graph, outcome) = (result_of(&text, VIEW), result_of(&text, ""));
        let communities = graph["communities"].as_array().unwrap();
        let mut feasible = 0;
        for set in 0..1 << count {
            let members: Vec<usize> = (0..count).filter(|i| set >> i & 1 == 1).collect();
            let Some(densities) = balance(&effects, &members) else { continue };
            feasible += 1;
            let wanted = members.iter().map(|i| format!("N{i}")).collect::<Vec<_>>().join("+");
            let community = communities.iter().find(|one| name(&one["species"]) == wanted).expect(&text);
            for i in (0..count).filter(|i| !members.contains(i)) {
                let crowding: f64 = members.iter().zip(&densities).map(|(&j, density)| effects[i][j] * density).sum();
                assert_near(&community["rates"][format!("N{i}")], 1.0 - crowding, 1e-6);
            }
        }
        // The same species can have a cycle as well as an equilibrium.
        let sets: std::collections::BTreeSet<String> = communities.iter().map(|one| name(&one["species"])).collect();
        assert_eq!(sets.len(), feasible, "{text}");
        let ends = names(&graph, &graph["ends"]);
        assert_eq!(ends.contains(&survivors(&outcome)), outcome["tenure"] != "passing", "{text}");
        assert!(ends.len() < 2 || outcome["kind"] == "bistable", "{text}");
        let all_recover = outcome["held_by"].as_object().unwrap().values().all(|hold| hold == "recovery");
        assert_eq!(graph["permanent"] == true, all_recover, "{text}");
    }
}

#[test]
fn a_loop_is_permanent_only_if_it_repels() {
    let [repelling, collapsing] =
        ["", "&be=1.7"].map(|keys| result_of(&example("literature/rps-ricker"), &format!("{VIEW}{keys}")));
    assert_eq!((&repelling["permanent"], &collapsing["permanent"]), (&Value::from(true), &Value::Null));
    assert_eq!(names(&collapsing, &collapsing["shortest_loop"]), ["A", "C", "B"]);
    assert_says(&collapsing, "chase one another in a loop");
    assert_says(&collapsing, "species are lost in the end");
    assert_says(&result_of(&example("literature/rps-ricker"), "view=mechanisms&be=1.7"), "they do not coexist");
}

#[test]
fn a_tie_leaves_permanence_open_and_a_cycle_can_be_an_end() {
    let graph = result_of(&example("literature/gilpin"), VIEW);
    assert_eq!((names(&graph, &graph["ends"]), &graph["permanent"]), (vec!["N1+N2+P".into()], &Value::Null));
    let cycling = result(&format!("model=wootton-6&preset=cycles&{VIEW}"));
    assert_eq!(cycling["communities"][number(&cycling["ends"][0]) as usize]["kind"], "cycle");
}

#[test]
fn every_community_keeps_a_conserved_total() {
    let graph = result_of(&example("hard/closed-plankton"), VIEW);
    assert_eq!(names(&graph, &graph["ends"]), ["P+Z"]);
    // With nothing alive, all 2 units are nutrient.
    assert_near(&graph["communities"][0]["rates"]["P"], 2.0 * 2.0 / 3.0 - 0.1, 1e-9);
}

#[test]
fn what_is_left_out_is_said() {
    let many = result_of("index i, j = 1..12\ndN[i]/dt = N[i]*(1 - 0.9*N[i] - 0.1*sum(N[j] for j in 1..12))", VIEW);
    assert_eq!(many["communities"].as_array().unwrap().len(), 14);
    assert_eq!((&many["complete"], &many["permanent"]), (&Value::from(false), &Value::Null));
    assert_says(&many, "Among the communities found");
    assert_warns(&many, "removing one species");
    assert_warns(&result(&format!("model=wootton-1&N2_0=0&{VIEW}")), "starts at 0");
}
