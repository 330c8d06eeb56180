//! How much evidence an answer may buy, and the thresholds at which that evidence decides who persists.
//!
//! A budget only limits the work. The thresholds are the same for a map, a curve and a single outcome.

/// Trajectories are followed in rounds, each twice as long as the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Budget {
    /// The last round of a trajectory with no chance in it.
    pub last_round: u32,
    /// The last round of a trajectory under chance. It usually ends sooner, at [`STATIONARY_ROUND`].
    pub last_random_round: u32,
    /// The round over which reported means are taken under chance.
    pub averaging_round: u32,
    /// How many times the run behind an invasion rate may be doubled while its sign is in doubt.
    pub most_doublings: u32,
    /// How many times that run is doubled in any case, for a rate that is reported.
    pub reported_doublings: u32,
    /// The starts that are followed to check an end that the listed communities show. The first is the scenario's own.
    pub checking_starts: usize,
    /// The starts that are followed to seek a second attractor of the same species.
    pub further_starts: usize,
    /// The fewest and the most independent runs from the start, where chance may decide among several ends.
    pub replicates: [u32; 2],
    /// The operations that a search for equilibria may take.
    pub search_operations: usize,
    /// Past this many operations no trajectory is followed further. The outcome is then not to be used.
    pub most_operations: f64,
    /// The panels in each solver step of a cycle's means. More of them place its extremes better.
    pub panels: u32,
}

impl Budget {
    /// For one of many thousands of cells.
    pub const MAP: Self = Self {
        last_round: 5,
        last_random_round: 6,
        averaging_round: STATIONARY_ROUND,
        most_doublings: 4,
        reported_doublings: 0,
        checking_starts: 0,
        further_starts: 0,
        replicates: [8, 32],
        search_operations: 2_000_000,
        most_operations: f64::INFINITY,
        panels: 1,
    };
    pub const CURVE: Self = Self {
        last_round: 7,
        last_random_round: 8,
        averaging_round: 6,
        most_doublings: 6,
        reported_doublings: 2,
        further_starts: 8,
        ..Self::MAP
    };
    pub const SINGLE: Self = Self {
        last_round: 9,
        last_random_round: 10,
        averaging_round: 9,
        most_doublings: 8,
        reported_doublings: 7,
        checking_starts: 8,
        further_starts: 8,
        replicates: [RUNS_FOR_SHARES; 2],
        search_operations: 100_000_000,
        most_operations: f64::INFINITY,
        panels: 16,
    };
}

/// Under chance a community is first judged after this round, which is about 3,000 steps or 1,000 pulses. Chance
/// removes a species that cannot recover sooner or later, so every budget must judge it after the same time.
pub(crate) const STATIONARY_ROUND: u32 = 4;
/// The commonest of several ends is named if it leads the next by this many standard errors, as 8 runs to none do.
pub(crate) const CLEAR_LEAD: f64 = 2.8;
/// With this many runs the share of each end is worth reporting, even if none has a clear lead.
pub(crate) const RUNS_FOR_SHARES: u32 = 64;

/// A population this many e-folds below its peak is negligible: it changes the others' growth by a ten-thousandth.
pub(crate) const NEGLIGIBLE_DEPTH: f64 = 9.0;
/// A falling population this many e-folds below its peak is removed under chance, and tested as an invader afterwards.
pub(crate) const REMOVAL_DEPTH: f64 = 18.0;
/// A population this many e-folds below its usual level is scarce: its own density still affects it a little.
pub(crate) const SCARCE_DEPTH: f64 = 4.0;
/// Troughs deepen if each round's is deeper than the last by this factor, which is beyond the solver's error.
pub(crate) const DEEPENING: f64 = 1.001;
/// Past this many e-folds a trough is lost in the rounding of the other densities, so nothing can stop its deepening.
pub(crate) const DEEP_TROUGH: f64 = 40.0;

/// The e-folds by which a falling population is thinned in turn. The first are small, so that no attractor is skipped.
pub(crate) const THINNINGS: [f64; 10] = [0.5, 0.7, 1.0, 1.5, 2.5, 4.0, 6.0, 9.0, 14.0, 20.0];
/// A population that regains this share of a thinning is being held at its density, and is not on its way out.
pub(crate) const REGAINED: f64 = 0.5;
/// A negligible population falls at its invasion rate to within this share. If not, its own density still matters.
pub(crate) const SAME_RATE: f64 = 0.5;
/// A level that changes by fewer e-folds than this over a round has all but settled.
pub(crate) const SLIGHT_CHANGE: f64 = 0.1;
/// Two attractors of the same species are one if their means agree to this share, which is far above their error.
pub(crate) const SAME_MEANS: f64 = 0.02;
/// A loop of communities attracts if each turn is longer than the last by this share, beyond the rates' own errors.
pub(crate) const LENGTHENING: f64 = 1e-6;

/// Up to this many populations, a steady fall cannot be half of a slow swing, so it need not be waited out.
pub(crate) const FEW_POPULATIONS: usize = 3;
/// Above this many, a start for each population would take many times longer than the answer, so none is followed.
pub(crate) const MOST_POPULATIONS_PROBED: usize = 6;
