//! Keeps lanes busy with other starts: the next takes over a lane as soon as one is done.

use crate::numerics::lanes;

/// Few enough for the starts of one cell to fill most of them.
pub(super) type Lanes = lanes::Lanes<2>;

/// One start on its way, in one lane.
pub(super) trait Runner {
    /// The communities in all the lanes.
    type Abreast;

    fn step_all(abreast: &mut Self::Abreast);

    /// Takes in that step. Once it is over, says whether it came to its end.
    fn go_on(&mut self, abreast: &mut Self::Abreast) -> Option<bool>;
}

/// `begin` puts the next start, if any is left, in the given lane, and gives it with its position in `returns`.
pub(super) fn run<R: Runner>(
    mut abreast: R::Abreast,
    returns: &mut [bool],
    mut begin: impl FnMut(&mut R::Abreast, usize) -> Option<(usize, R)>,
) {
    let mut runners: [Option<(usize, R)>; Lanes::WIDTH] = Default::default();
    loop {
        for (lane, slot) in runners.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
            *slot = begin(&mut abreast, lane);
        }
        if runners.iter().all(Option::is_none) {
            return;
        }
        R::step_all(&mut abreast);
        for slot in &mut runners {
            if let Some((probe, runner)) = slot
                && let Some(has_returned) = runner.go_on(&mut abreast)
            {
                returns[*probe] = has_returned;
                *slot = None;
            }
        }
    }
}
