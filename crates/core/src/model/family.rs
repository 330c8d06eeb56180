//! What every kind of model does, whether it is a lattice, annual plants, a chain of patches or equations.

use super::{Abilities, Simulation, Values};
use crate::base::Result;
use crate::language::{Quantity, Species};
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;

/// How a run decides who survived.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SurvivalRule {
    AliveAtEnd,
    /// The same, but the run ends as soon as one of these species is lost.
    UntilLost(SpeciesSet),
    /// By mean density over the second half of the run.
    LateMean,
}

/// How the outcome is found at some parameter values.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Exact,
    /// By its solver too, but that must follow it through pulses or seasons, which is slower.
    Forced,
    Simulated {
        rule: SurvivalRule,
        horizon: f64,
    },
}

/// How time passes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Clock {
    /// In whole steps, each of which is a sample.
    Steps,
    Continuous,
}

pub(crate) trait Family: Send + Sync {
    /// Refuses values that are each valid but not together.
    fn check(&self, _: Values) -> Result<()> {
        Ok(())
    }

    /// Refuses values at which it cannot run, though a sweep may pass over them.
    fn check_run(&self, _: Values) -> Result<()> {
        Ok(())
    }

    fn species(&self, p: Values) -> Vec<Species> {
        p.model.species.clone()
    }

    /// What a run records.
    fn variables(&self, p: Values) -> Vec<Quantity> {
        self.species(p).into_iter().map(|species| Quantity::new(species.variable, species.label)).collect()
    }

    fn clock(&self, _: Values) -> Clock {
        Clock::Steps
    }

    /// Whether a run draws random numbers.
    fn is_random(&self, p: Values) -> bool;

    fn start(&self, p: Values, until: f64, stream: Stream) -> Box<dyn Simulation>;

    fn method(&self, p: Values, until: f64) -> Method;

    fn abilities(&self) -> Abilities<'_>;
}
