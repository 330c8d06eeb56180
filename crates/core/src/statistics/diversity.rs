//! The diversity of one sample.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DiversityIndex {
    Richness,
    Shannon,
    Simpson,
    Evenness,
}

impl DiversityIndex {
    pub const ALL: &[Self] = &[Self::Richness, Self::Shannon, Self::Simpson, Self::Evenness];

    /// The word for it in links and tables.
    pub fn name(self) -> &'static str {
        ["richness", "shannon", "simpson", "evenness"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Richness", "Shannon index", "Simpson index", "Evenness"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Diversity {
    pub richness: f64,
    /// −Σ p ln p.
    pub shannon: f64,
    /// 1 − Σ p².
    pub simpson: f64,
    /// Pielou's: the Shannon index over ln richness. It is NaN with fewer than two species.
    pub evenness: f64,
}

impl Diversity {
    pub(crate) fn of(counts: &[u32]) -> Self {
        let total: f64 = counts.iter().map(|&count| f64::from(count)).sum();
        let shares = || counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count) / total);
        let richness = shares().count() as f64;
        let shannon = shares().fold(0.0, |sum, share| sum - share * libm::log(share));
        Self {
            richness,
            shannon,
            simpson: shares().fold(0.0, |sum, share| sum + share * (1.0 - share)),
            evenness: if richness > 1.0 { shannon / libm::log(richness) } else { f64::NAN },
        }
    }

    pub fn get(&self, index: DiversityIndex) -> f64 {
        [self.richness, self.shannon, self.simpson, self.evenness][index as usize]
    }
}
