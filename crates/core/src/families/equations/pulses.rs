//! Disturbances that each remove a share of some variables at once, or add an amount.

use super::periodicity::Periodicity;
use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::{LARGEST, Parameter, Quantity};
use crate::model::Values;
use crate::numerics::VariableSet;
use crate::numerics::random::Stream;

/// Two times closer than this share of their size are the same: `5*2.2` and `11` differ only by rounding.
pub(super) const SAME_TIME: f64 = 1e-12;

#[derive(Clone)]
pub(in crate::families) struct Pulses {
    pub shares: Vec<f64>,
    /// What is added once the share is removed.
    pub additions: Vec<f64>,
    pub interval: f64,
    pub random: bool,
    /// When the next one comes.
    pub next: f64,
    /// How many intervals lie before the next regular one, or how many random ones have been scheduled.
    pub count: f64,
    stream: Stream,
}

/// The positions of a model's pulses among its parameters.
#[derive(Clone, Default)]
pub(in crate::families) struct PulseKeys {
    interval: usize,
    timing: usize,
    shares: Vec<usize>,
    additions: Vec<Option<usize>>,
}

/// Adds one of the pulses' parameters, and gives its position. The text may give it a default and a slider of its own.
fn adopt(file: &mut File, standard: Parameter) -> Result<usize> {
    let key = &standard.key;
    let Some(place) = file.place_of(key) else {
        if file.parameters.iter().any(|parameter| parameter.key == *key) {
            return Err(Error::at(
                file.first_place(),
                format!("The name {key} is taken by the pulses that every model has."),
            ));
        }
        file.parameters.push(standard);
        return Ok(file.parameters.len() - 1);
    };
    let position =
        file.parameters.iter().position(|own| own.key == *key && own.choices.is_empty() && standard.choices.is_empty());
    let position = position
        .ok_or_else(|| Error::at(place, format!("The name {key} is taken by the pulses that every model has.")))?;
    let own = &mut file.parameters[position];
    standard.accept(own.default).map_err(|error| Error::at(place, error.message))?;
    own.valid = standard.valid;
    own.slider = own.slider.map(|end| end.clamp(standard.valid[0], standard.valid[1]));
    if own.label == *key {
        (own.label, own.meaning, own.group) = (standard.label, standard.meaning, standard.group);
    }
    Ok(position)
}

impl PulseKeys {
    pub fn declare(file: &mut File) -> Result<Self> {
        let variables: Vec<Quantity> =
            file.rates.iter().map(|rate| Quantity::new(&rate.name, rate.label.replace(": ", ", "))).collect();
        let pulse = |key: &str, label: &str, most: f64, slider: f64| Parameter {
            slider: [0.0, slider],
            ..Parameter::new(key, 0.0, label, "Pulses", [0.0, most])
        };
        let label = "Time between pulses: a pulse is a sudden disturbance; 0 means none";
        let interval = adopt(file, pulse("pulse_interval", label, LARGEST, 50.0))?;
        let timing =
            pulse("pulse_timing", "Pulse timing: evenly spaced, or at random with the same mean spacing", 1.0, 1.0);
        let timing =
            adopt(file, Parameter { choices: vec!["regular".into(), "random".into()], whole: true, ..timing })?;
        let mut keys = Self { interval, timing, ..Self::default() };
        for Quantity { key, label } in &variables {
            let label = format!("{label} lost in a pulse: the share that each pulse removes");
            keys.shares.push(adopt(file, pulse(&format!("pulse_{key}"), &label, 1.0, 1.0))?);
        }
        for Quantity { key, label } in &variables {
            let (key, label) =
                (format!("pulse_add_{key}"), format!("{label} added in a pulse: the amount that each pulse brings"));
            // Shares of patches have no room for more. A text that has the name for something else keeps its meaning.
            let is_used = file.equations().any(|equation| equation.right.mentions(|name| name == key));
            let is_taken = file.parameters.iter().any(|own| own.key == key) && file.place_of(&key).is_none();
            let is_offered = !(file.is_of_patches() || is_used || is_taken);
            let addition = Parameter { is_quiet: true, ..pulse(&key, &label, LARGEST, 1.0) };
            keys.additions.push(is_offered.then(|| adopt(file, addition).ok()).flatten());
        }
        Ok(keys)
    }

    pub fn are_on(&self, p: Values) -> bool {
        let mut sizes = self.shares.iter().chain(self.additions.iter().flatten());
        !self.shares.is_empty() && p.all[self.interval] > 0.0 && sizes.any(|&i| p.all[i] > 0.0)
    }

    /// Whether this parameter is one of the additions.
    pub fn has(&self, p: Values, key: &str) -> bool {
        self.additions.iter().flatten().any(|&i| p.model.parameters[i].key == key)
    }

    pub fn are_random(&self, p: Values) -> bool {
        self.are_on(p) && p.all[self.timing] == 1.0
    }

    /// From time 0.
    pub fn pulses(&self, p: Values, stream: Stream) -> Pulses {
        let mut pulses = Pulses { stream, ..Pulses::none(self.shares.len()) };
        if self.are_on(p) {
            pulses.shares = self.shares.iter().map(|&i| p.all[i]).collect();
            pulses.additions = self.additions.iter().map(|i| i.map_or(0.0, |i| p.all[i])).collect();
            pulses.interval = p.all[self.interval];
            pulses.random = self.are_random(p);
            pulses.restart(0.0);
        }
        pulses
    }
}

impl Pulses {
    pub fn none(n: usize) -> Self {
        let (shares, stream) = (vec![0.0; n], Stream::new(0, 0));
        Self {
            additions: shares.clone(),
            shares,
            interval: 0.0,
            random: false,
            next: f64::INFINITY,
            count: 0.0,
            stream,
        }
    }

    /// The pulses that affect the given variables, from `time` on. A regular pulse at that very time is over.
    pub fn on(&self, variables: VariableSet, time: f64, stream: Stream) -> Self {
        let only = |all: &[f64]| (0..all.len()).map(|i| if variables.contains(i) { all[i] } else { 0.0 }).collect();
        let mut pulses = Self { shares: only(&self.shares), additions: only(&self.additions), stream, ..*self };
        pulses.restart(time);
        pulses
    }

    pub fn affected(&self) -> VariableSet {
        VariableSet::matching(self.shares.len(), |i| self.shares[i] > 0.0 || self.additions[i] > 0.0)
    }

    pub fn supplied(&self) -> VariableSet {
        VariableSet::matching(self.shares.len(), |i| self.additions[i] > 0.0)
    }

    pub(super) fn periodicity(&self, present: VariableSet) -> Periodicity {
        match (self.affected().overlaps(present), self.random) {
            (false, _) => Periodicity::Steady,
            (true, false) => Periodicity::Periodic(self.interval),
            (true, true) => Periodicity::Irregular,
        }
    }

    /// What they add to a variable's log growth, on average.
    pub fn mean_log_survival(&self, i: usize) -> f64 {
        if self.shares[i] > 0.0 { libm::log1p(-self.shares[i]) / self.interval } else { 0.0 }
    }

    pub fn restart(&mut self, time: f64) {
        if self.affected().is_empty() {
            self.next = f64::INFINITY;
            return;
        }
        self.count = if self.random { 0.0 } else { (time / self.interval * (1.0 + SAME_TIME)).floor() };
        self.next = time;
        self.schedule();
    }

    pub fn schedule(&mut self) {
        self.count += 1.0;
        self.next =
            if self.random { self.next + self.interval * self.stream.wait() } else { self.interval * self.count };
    }

    pub fn is_due(&self, time: f64) -> bool {
        self.next <= time * (1.0 + SAME_TIME)
    }
}
