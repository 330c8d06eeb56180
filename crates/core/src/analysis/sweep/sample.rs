//! The record of one replicate of one cell. Shard files hold these very bytes, so their layout is a released format.

use crate::model::{Fate, Kind, Tenure};
use crate::numerics::SpeciesSet;

/// The survivors' bits and the kind, which come before the outputs.
const HEAD: usize = 9;
/// The kind's byte is its number, plus this times the number of the tenure.
const TENURE_STEP: u8 = 8;
const OUTPUT: usize = size_of::<f64>();

fn head(fate: Fate) -> [u8; HEAD] {
    let mut head = [fate.kind as u8 + TENURE_STEP * fate.tenure as u8; HEAD];
    head[..HEAD - 1].copy_from_slice(&fate.survivors.bits().to_le_bytes());
    head
}

pub(crate) fn write(bytes: &mut Vec<u8>, fate: Fate, outputs: impl Iterator<Item = f64>) {
    bytes.extend(head(fate));
    for output in outputs {
        bytes.extend(output.to_le_bytes());
    }
}

/// Takes a sample off the front of `bytes`, and fills `outputs` from it. `None` if it is cut off or damaged.
pub(crate) fn read(bytes: &mut &[u8], outputs: &mut [f64]) -> Option<Fate> {
    let sample = bytes.split_off(..HEAD + OUTPUT * outputs.len())?;
    let (survivors, rest) = sample.split_first_chunk()?;
    let (&kind, rest) = rest.split_first()?;
    for (output, bytes) in outputs.iter_mut().zip(rest.as_chunks().0) {
        *output = f64::from_le_bytes(*bytes);
    }
    let survivors = SpeciesSet::from_bits(u64::from_le_bytes(*survivors));
    Some(Fate {
        survivors,
        kind: *Kind::ALL.get(usize::from(kind % TENURE_STEP))?,
        tenure: *Tenure::ALL.get(usize::from(kind / TENURE_STEP))?,
    })
}

/// The tenure in the first sample of `bytes`.
pub(crate) fn tenure(mut bytes: &[u8]) -> Option<Tenure> {
    read(&mut bytes, &mut []).map(|fate| fate.tenure)
}
