//! Sets of up to 64 positions, one bit each. The type says what the positions are of, so that two kinds cannot be mixed.

use serde::{Deserialize, Serialize};
use std::marker::PhantomData;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OfSpecies;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OfVariables;

/// Positions among a model's variables.
pub(crate) type VariableSet = Set<OfVariables>;

/// Positions among a model's species.
pub(crate) type SpeciesSet = Set<OfSpecies>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Set<Of>(u64, PhantomData<Of>);

impl<Of: Copy> Set<Of> {
    pub const EMPTY: Self = Self::from_bits(0);

    pub const fn from_bits(bits: u64) -> Self {
        Self(bits, PhantomData)
    }

    pub const fn only(member: usize) -> Self {
        Self::from_bits(1 << member)
    }

    /// Every position below `count`.
    pub const fn all(count: usize) -> Self {
        Self::from_bits(if count == 0 { 0 } else { u64::MAX >> (64 - count) })
    }

    /// The positions below `count` that pass `test`.
    #[inline]
    pub fn matching(count: usize, mut test: impl FnMut(usize) -> bool) -> Self {
        Self::from_bits((0..count).fold(0, |bits, i| bits | u64::from(test(i)) << i))
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn contains(self, member: usize) -> bool {
        self.0 >> member & 1 == 1
    }

    pub fn includes(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    pub fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The members, from the lowest.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone + use<Of> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            lowest
        })
    }

    /// The members that pass `test`.
    #[inline]
    pub fn filter(self, mut test: impl FnMut(usize) -> bool) -> Self {
        self.iter().filter(|&member| test(member)).collect()
    }

    /// Every subset, the empty one first.
    pub fn subsets(self) -> impl Iterator<Item = Self> + use<Of> {
        let whole = self.0;
        let next = move |&subset: &u64| (subset != whole).then(|| subset.wrapping_sub(whole) & whole);
        std::iter::successors(Some(0), next).map(Self::from_bits)
    }
}

impl<Of: Copy> FromIterator<usize> for Set<Of> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        Self::from_bits(members.into_iter().fold(0, |bits, member| bits | 1 << member))
    }
}

impl<Of: Copy> BitOr for Set<Of> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::from_bits(self.0 | other.0)
    }
}

impl<Of: Copy> BitAnd for Set<Of> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::from_bits(self.0 & other.0)
    }
}

impl<Of: Copy> Sub for Set<Of> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::from_bits(self.0 & !other.0)
    }
}

impl<Of: Copy> BitOrAssign for Set<Of> {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<Of: Copy> BitAndAssign for Set<Of> {
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl<Of: Copy> SubAssign for Set<Of> {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn sets_behave_as_those_of_the_standard_library() {
        let lists: [&[usize]; 4] = [&[], &[0, 63], &[0, 2, 5], &[2, 5]];
        for (a, b) in lists.iter().flat_map(|a| lists.iter().map(move |b| (a, b))) {
            let [x, y] = [a, b].map(|list| list.iter().copied().collect::<SpeciesSet>());
            let [p, q] = [a, b].map(|list| list.iter().copied().collect::<BTreeSet<usize>>());
            assert!((x | y).iter().eq(&p | &q) && (x & y).iter().eq(&p & &q) && (x - y).iter().eq(&p - &q));
            assert_eq!((x.includes(y), x.overlaps(y), x.len()), (p.is_superset(&q), !p.is_disjoint(&q), p.len()));
            assert_eq!(x.subsets().filter(|&subset| x.includes(subset)).collect::<BTreeSet<_>>().len(), 1 << p.len());
        }
        assert_eq!([0, 3, 64].map(|count| SpeciesSet::all(count).len()), [0, 3, 64]);
    }
}
