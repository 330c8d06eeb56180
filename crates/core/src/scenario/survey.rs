//! The design of a field survey: its treatments, its sites, and the quadrats that are laid in them.

use super::Scenario;
use crate::base::words::{grouped, quoted};
use crate::base::{Error, Result, limits};
use crate::statistics::DiversityIndex;

/// The fewest landscapes of each treatment from which repeated surveys are drawn.
const LEAST_POOL: u32 = 12;
const LETTERS: u32 = 26;

/// One landscape. Its name is the treatment's letter and then the replicate's number, as in B3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SiteId {
    pub treatment: u32,
    pub replicate: u32,
}

impl SiteId {
    pub fn name(self) -> String {
        let (mut name, mut rest) = ((self.replicate + 1).to_string(), self.treatment + 1);
        while rest > 0 {
            name.insert(0, char::from(b'A' + ((rest - 1) % LETTERS) as u8));
            rest = (rest - 1) / LETTERS;
        }
        name
    }

    fn named(name: &str) -> Option<Self> {
        let (letters, number) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic())?);
        let next = |sum: u32, letter: u8| {
            sum.checked_mul(LETTERS)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)
        };
        Some(Self {
            treatment: letters.bytes().try_fold(0, next)?.checked_sub(1)?,
            replicate: number.parse::<u32>().ok()?.checked_sub(1)?,
        })
    }

    /// The number of its random stream. That of the very first site is 0, as in a plain run.
    pub fn stream(self) -> u64 {
        u64::from(self.treatment) << 32 | u64::from(self.replicate)
    }
}

/// The column and row of a quadrat's top left cell, from 0.
pub(crate) type Corner = [u32; 2];

/// A quadrat that someone placed by hand.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Placed {
    pub site: SiteId,
    pub corner: Corner,
}

impl Placed {
    pub(super) fn read(text: &str) -> Result<Self> {
        let read = || {
            let [site, x, y] = text.split(':').collect::<Vec<_>>()[..] else { return None };
            Some(Self { site: SiteId::named(site)?, corner: [x.parse().ok()?, y.parse().ok()?] })
        };
        let advice = "quadrat-at takes site:column:row, as in A1:0:12";
        read().ok_or_else(|| {
            Error::of_key("quadrat-at", format!("{advice}, not {}. Was the link cut off?", quoted(text)))
        })
    }

    pub(super) fn text(&self) -> String {
        format!("{}:{}:{}", self.site.name(), self.corner[0], self.corner[1])
    }
}

#[derive(Clone)]
pub(crate) struct Sampling {
    /// In cells.
    pub side: u32,
    /// For each site.
    pub count: u32,
    pub placed: Vec<Placed>,
    /// Whether random quadrats make each site up to `count`.
    pub fills: bool,
    pub index: DiversityIndex,
    /// How many more surveys of this design are simulated, to see what they find.
    pub repeats: u32,
}

impl Sampling {
    pub const KEYS: [&str; 6] =
        ["quadrat-side", "quadrat-count", "quadrat-at", "quadrat-fill", "survey-index", "survey-repeats"];

    /// In the order of the keys.
    pub(super) fn values(&self) -> [String; 6] {
        [
            self.side.to_string(),
            self.count.to_string(),
            self.placed.iter().map(Placed::text).collect::<Vec<_>>().join(","),
            if self.fills { "on" } else { "off" }.into(),
            self.index.name().into(),
            self.repeats.to_string(),
        ]
    }

    /// How many landscapes of each treatment the repeated surveys are drawn from.
    pub fn pool(&self, replicates: u32) -> u32 {
        if self.repeats == 0 { 0 } else { LEAST_POOL.max(2 * replicates) }
    }

    pub fn overlap(&self, a: Corner, b: Corner) -> bool {
        a[0].abs_diff(b[0]) < self.side && a[1].abs_diff(b[1]) < self.side
    }
}

impl Scenario {
    /// The value on each axis in a treatment. The first axis changes fastest.
    pub(crate) fn treatment(&self, mut treatment: usize) -> Vec<f64> {
        let value = |axis: &super::Axis| {
            let i = treatment % axis.count;
            treatment /= axis.count;
            axis.value(i)
        };
        self.axes.iter().map(value).collect()
    }

    /// The parameters of a treatment.
    pub(crate) fn treated(&self, treatment: u32) -> Vec<f64> {
        let mut parameters = self.parameters.clone();
        for (axis, value) in self.axes.iter().zip(self.treatment(treatment as usize)) {
            if let Ok(i) = self.model.find(&axis.name) {
                parameters[i] = value;
            }
        }
        parameters
    }

    /// The sides of the smallest and the largest lattice among the treatments.
    pub(super) fn lattice_sides(&self) -> [u32; 2] {
        let own = self.value("side").unwrap_or(0.0);
        let swept = self.axes.iter().find(|axis| axis.name == "side");
        swept.map_or([own; 2], |axis| [axis.from.min(axis.to), axis.from.max(axis.to)]).map(|side| side as u32)
    }

    pub(super) fn check_survey(&self, sampling: &Sampling) -> Result<()> {
        let fail = |key: &str, message: String| Err(Error::of_key(key, message));
        let ([least, most], Sampling { side, count, .. }) = (self.lattice_sides(), sampling);
        let (sites, room) = (self.grid_cells() as f64 * f64::from(self.replicates), (least / side).pow(2));
        let pool = self.grid_cells() as f64 * f64::from(sampling.pool(self.replicates));
        if least == 0 {
            fail("sweep", "Every treatment of a survey needs a lattice, so keep side above 0.".into())
        } else if let Some(axis) = self.axes.iter().find(|axis| self.is_sized_by(&axis.name)) {
            fail("sweep", format!("Every site of a survey needs the same species, and {} changes them.", axis.name))
        } else if !self.family.is_empty() || !self.compare.is_empty() {
            let key = if self.family.is_empty() { "compare" } else { "family" };
            fail(key, format!("A survey takes its treatments from sweep alone, so it cannot have {key}."))
        } else if *side > least {
            fail("quadrat-side", format!("A quadrat of side {side} does not fit in a lattice of side {least}."))
        } else if *count > room {
            let lattice = format!("A lattice of side {least} has room for only {room}");
            fail("quadrat-count", format!("{lattice} of side {side}, so {count} quadrats would overlap."))
        } else if sites * f64::from(*count) > limits::SURVEY_QUADRATS || pool > limits::SURVEY_QUADRATS {
            let limit = grouped(limits::SURVEY_QUADRATS);
            fail("sweep", format!("A survey has a limit of {limit} quadrats. Use fewer treatments or replicates."))
        } else if sites * f64::from(most).powi(2) > limits::SURVEY_CELLS {
            let limit = grouped(limits::SURVEY_CELLS);
            fail("sweep", format!("A survey's sites have a limit of {limit} cells in all. Use fewer, or smaller ones."))
        } else {
            (0..sampling.placed.len()).try_for_each(|i| self.check_placed(sampling, i))
        }
    }

    fn check_placed(&self, sampling: &Sampling, i: usize) -> Result<()> {
        let Placed { site, corner } = sampling.placed[i];
        let earlier = || sampling.placed[..i].iter().filter(|other| other.site == site);
        let fits = |&at: &u32| {
            at.saturating_add(sampling.side) as f64 <= self.model.with(&self.treated(site.treatment)).get("side")
        };
        let fault = match () {
            () if u64::from(site.treatment) >= self.grid_cells() || site.replicate >= self.replicates => {
                "is in a site that this survey does not have"
            }
            () if !corner.iter().all(fits) => "reaches over the edge of the lattice",
            () if earlier().any(|other| sampling.overlap(other.corner, corner)) => "overlaps another",
            () if earlier().count() >= sampling.count as usize => "is one more than quadrat-count allows in a site",
            () => return Ok(()),
        };
        Err(Error::of_key("quadrat-at", format!("The quadrat {} {fault}.", sampling.placed[i].text())))
    }
}
