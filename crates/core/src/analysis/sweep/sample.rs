//! The record of one replicate of one cell. Shard files hold these very bytes, so their layout is a released format.

use crate::model::{Fate, Kind, Tenure};
use crate::numerics::SpeciesSet;

/// The kind's byte is its number, plus this times the number of the tenure.
const TENURE_STEP: u8 = 8;
/// This is added to it if the bits of the species whose fate is known follow, as they may in an unresolved sample.
const HAS_KNOWN: u8 = 128;
/// The bytes of a sample with no outputs.
pub(crate) const SHORTEST: usize = size_of::<u64>() + 1;
const OUTPUT: usize = size_of::<f64>();

pub(crate) fn write(bytes: &mut Vec<u8>, fate: Fate, outputs: impl Iterator<Item = f64>) {
    let has_known = !fate.known.is_empty();
    bytes.extend(fate.survivors.bits().to_le_bytes());
    bytes.push(fate.kind as u8 + TENURE_STEP * fate.tenure as u8 + HAS_KNOWN * u8::from(has_known));
    if has_known {
        bytes.extend(fate.known.bits().to_le_bytes());
    }
    for output in outputs {
        bytes.extend(output.to_le_bytes());
    }
}

fn read_set(bytes: &mut &[u8]) -> Option<SpeciesSet> {
    let bits = bytes.split_off(..size_of::<u64>())?.try_into().ok()?;
    Some(SpeciesSet::from_bits(u64::from_le_bytes(bits)))
}

/// Takes a sample off the front of `bytes`, and fills `outputs` from it. `None` if it is cut off or damaged.
pub(crate) fn read(bytes: &mut &[u8], outputs: &mut [f64]) -> Option<Fate> {
    let survivors = read_set(bytes)?;
    let code = *bytes.split_off_first()?;
    let known = if code >= HAS_KNOWN { read_set(bytes)? } else { SpeciesSet::EMPTY };
    let values = bytes.split_off(..OUTPUT * outputs.len())?;
    for (output, bytes) in outputs.iter_mut().zip(values.as_chunks().0) {
        *output = f64::from_le_bytes(*bytes);
    }
    let kind = *Kind::ALL.get(usize::from(code % TENURE_STEP))?;
    let tenure = *Tenure::ALL.get(usize::from(code % HAS_KNOWN / TENURE_STEP))?;
    (known.is_empty() || kind == Kind::Unresolved).then_some(Fate { survivors, kind, tenure, known })
}

/// The fate in the first sample of `bytes`.
pub(crate) fn first_fate(mut bytes: &[u8]) -> Option<Fate> {
    read(&mut bytes, &mut [])
}
