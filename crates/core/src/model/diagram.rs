//! A graph of variables: a food web, or the states of a patch.

use serde::{Deserialize, Serialize};

/// What a diagram's edges stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Meaning {
    /// The effect of one variable on another's growth: a gain if positive, a loss if negative.
    Effects,
    /// The share of all patches that pass from one state to another in a unit of time.
    Flows,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Node {
    pub key: String,
    pub label: String,
    /// Its trophic level, or the number of species in its state.
    pub level: usize,
    /// Its density, or its share of patches.
    pub size: f64,
    /// The positions of its species among the model's.
    pub species: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub value: f64,
    /// The rates that drive it, if they are known.
    pub label: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagram {
    pub meaning: Meaning,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}
