//! Every cell of a sweep meets the same random years, so the first of each stream are drawn only once.

use super::Years;
use crate::language::chance::Draw;
use crate::numerics::random::Stream;

/// The streams that are kept, and the numbers of each.
const STREAMS: u64 = 64;
const NUMBERS: usize = 8192;

#[derive(Default)]
pub(super) struct DrawCache {
    seed: u64,
    /// By the stream's number: `None` until it is asked for again, since one use would not repay the drawing.
    streams: Vec<Option<Years>>,
}

impl DrawCache {
    /// The years of a stream, which are the same whether or not they were kept.
    pub fn years(&mut self, draws: &[Draw], seed: u64, stream: u64) -> Years {
        let fresh = || Years::new(draws, Stream::new(seed, stream));
        if std::mem::replace(&mut self.seed, seed) != seed {
            self.streams.clear();
        }
        if draws.is_empty() || stream >= STREAMS {
            return fresh();
        }
        match self.streams.get_mut(stream as usize) {
            Some(kept) => kept.get_or_insert_with(|| fresh().drawn_ahead(NUMBERS / draws.len())).clone(),
            None => {
                self.streams.resize(stream as usize + 1, None);
                fresh()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::file::File;

    #[test]
    fn kept_years_are_those_of_their_stream_even_past_the_last_that_is_kept() {
        let file = File::parse("E ~ normal(0, 1)\nF ~ uniform(0, 1)\nG ~ normal(0, 1)\nnext N = E + F + G").unwrap();
        let mut draw_cache = DrawCache::default();
        for (seed, stream) in [(1, 3), (1, 3), (1, 0), (1, 3), (2, 3), (2, 3)] {
            let mut both =
                [draw_cache.years(&file.draws, seed, stream), Years::new(&file.draws, Stream::new(seed, stream))];
            for _ in 0..NUMBERS {
                let mut years = [[0.0; 3]; 2];
                both.iter_mut().zip(&mut years).for_each(|(source, year)| source.draw(year));
                assert_eq!(years[0], years[1]);
            }
        }
    }
}
