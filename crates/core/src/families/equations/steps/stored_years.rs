//! Random years that are drawn once and then read by every run that meets them. The communities of one outcome share a
//! few streams, as do all the cells of a map, and a normal number costs more than the rest of a species' step.

use super::Years;
use std::cell::RefCell;
use std::rc::Rc;

/// The most numbers that are kept of one stream, which take 8 MB. Once all streams together have that many, the next new
/// one replaces them. Streams that are known can still grow, but only those of reported rates get long.
const MOST_NUMBERS: usize = 1 << 20;
/// Each replicate has streams of its own, so without a limit the list would grow slow to search.
const MOST_STREAMS: usize = 64;

/// A seed, and the number of one of its streams.
type StreamKey = [u64; 2];

/// The first years of a stream, and the rest.
struct Record {
    numbers: Vec<f64>,
    later: Years,
}

#[derive(Default)]
pub(super) struct StoredYears(Vec<(StreamKey, Rc<RefCell<Record>>)>);

impl StoredYears {
    /// A replay of `years`, which are at the beginning of the stream with this `key`.
    pub fn replay(&mut self, key: StreamKey, years: &Years) -> Replay {
        let position = self.0.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
            let numbers: usize = self.0.iter().map(|(_, record)| record.borrow().numbers.len()).sum();
            if numbers >= MOST_NUMBERS || self.0.len() == MOST_STREAMS {
                self.0.clear();
            }
            self.0.push((key, Rc::new(RefCell::new(Record { numbers: Vec::new(), later: years.clone() }))));
            self.0.len() - 1
        });
        Replay { record: self.0[position].1.clone(), position: 0 }
    }
}

/// One run's place in a stream.
#[derive(Clone)]
pub(super) struct Replay {
    record: Rc<RefCell<Record>>,
    position: usize,
}

impl Replay {
    /// Fills `variates` with the next year. Past the last that can be stored, it gives the years that follow instead.
    #[inline]
    pub fn read(&mut self, variates: &mut [f64]) -> Result<(), Years> {
        let Record { numbers, later } = &mut *self.record.borrow_mut();
        let end = self.position + variates.len();
        match numbers.get(self.position..end) {
            Some(year) => variates.copy_from_slice(year),
            None if end > MOST_NUMBERS => return Err(later.clone()),
            None => {
                later.draw(variates);
                numbers.extend_from_slice(variates);
            }
        }
        self.position = end;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::chance::{Distribution, Draw};
    use crate::numerics::random::Stream;

    #[test]
    fn every_replay_is_the_stream_itself_even_past_what_is_stored() {
        let draw = |distribution| Draw { name: "E".into(), distribution, arguments: vec![], place: Default::default() };
        let draws = [Distribution::Normal, Distribution::Uniform, Distribution::Normal].map(draw);
        let mut stored = StoredYears::default();
        for (stream, count) in [(0, 10), (1, 5), (0, MOST_NUMBERS), (0, MOST_NUMBERS), (2, 5), (0, 20)] {
            let mut plain = Years::new(&draws, Stream::new(1, stream));
            let (mut replay, mut later) = (stored.replay([1, stream], &plain), None);
            let (mut read, mut drawn) = ([0.0; 3], [0.0; 3]);
            for _ in 0..count {
                later = later.or_else(|| replay.read(&mut read).err());
                later.iter_mut().for_each(|years| years.draw(&mut read));
                plain.draw(&mut drawn);
                assert_eq!(read, drawn);
            }
            assert_eq!(later.is_some(), count == MOST_NUMBERS);
        }
    }
}
