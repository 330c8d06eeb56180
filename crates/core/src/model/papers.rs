//! The five sources.

use serde::Serialize;

/// A paper whose models are built in.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Paper {
    pub id: &'static str,
    pub short: &'static str,
    /// What the paper asks, in our words.
    pub question: &'static str,
    pub citation: &'static str,
}

/// The papers, in the order in which the site presents them.
pub static PAPERS: &[Paper] = &[
    Paper {
        id: "roxburgh",
        short: "Roxburgh, Shea & Wilson 2004",
        question: "Can different mechanisms lie behind the same hump?",
        citation: "Roxburgh, S. H., Shea, K. & Wilson, J. B. (2004). The intermediate disturbance hypothesis: patch \
                   dynamics and mechanisms of species coexistence. Ecology 85: 359–371.",
    },
    Paper {
        id: "miller",
        short: "Miller, Roxburgh & Shea 2011",
        question: "Does it matter whether disturbance is frequent or intense?",
        citation: "Miller, A. D., Roxburgh, S. H. & Shea, K. (2011). How frequency and intensity shape \
                   diversity–disturbance relationships. PNAS 108: 5643–5648.",
    },
    Paper {
        id: "caswell",
        short: "Caswell & Cohen 1991",
        question: "How do succession, rivalry and predators play out among patches?",
        citation: "Caswell, H. & Cohen, J. E. (1991). Disturbance, interspecific interaction and diversity in \
                   metapopulations. Biological Journal of the Linnean Society 42: 193–218.",
    },
    Paper {
        id: "wootton",
        short: "Wootton 1998",
        question: "In which food webs does disturbance keep two competitors together?",
        citation: "Wootton, J. T. (1998). Effects of disturbance on species diversity: a multitrophic perspective. \
                   The American Naturalist 152: 803–825.",
    },
    Paper {
        id: "shurin",
        short: "Shurin & Allen 2001",
        question: "Does a predator raise diversity in the region, in the patch, or both?",
        citation: "Shurin, J. B. & Allen, E. G. (2001). Effects of competition, predation, and dispersal on species \
                   richness at local and regional scales. The American Naturalist 158: 624–637.",
    },
];
