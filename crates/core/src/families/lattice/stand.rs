//! One species' plants, listed in order of birth.
//!
//! Plants of one age sit together, so ageing, maturing and dying of age only move boundaries in the list.

use crate::model::{Values, cell};
use std::collections::VecDeque;
use std::ops::Range;
use wide::u32x4;

/// Marks the entry of a plant that was killed.
pub(super) const KILLED: u32 = 1 << 31;

#[derive(Clone)]
pub(super) struct Stand {
    /// The place of each plant. Entry 0 is a dummy, which branch-free code writes to when it has nothing to do.
    pub plants: Vec<u32>,
    /// Entries before `first` died of age, those before `mature_end` are mature, and those from `end` are unused.
    pub first: u32,
    pub mature_end: u32,
    pub end: u32,
    pub alive: u32,
    pub mature: u32,
    /// Each cohort's year of birth and its end in `plants`, oldest first.
    cohorts: VecDeque<(u32, u32)>,
    mature_cohorts: usize,
    maturity: u32,
    longevity: u32,
    cells: u32,
}

impl Stand {
    pub fn new(p: Values, cells: u32) -> Self {
        Self {
            plants: vec![0; (cells * 9 / 4 + 4) as usize],
            first: 1,
            mature_end: 1,
            end: 1,
            alive: 0,
            mature: 0,
            cohorts: VecDeque::new(),
            mature_cohorts: 0,
            maturity: p.get("maturity") as u32,
            longevity: p.get("longevity") as u32,
            cells,
        }
    }

    pub fn entries(&self, range: Range<u32>) -> &[u32] {
        &self.plants[range.start as usize..range.end as usize]
    }

    fn living(&self, range: Range<u32>) -> u32 {
        let (fours, rest) = self.entries(range.clone()).as_chunks::<4>();
        let killed = fours.iter().fold(u32x4::ZERO, |killed, &four| killed + (u32x4::from(four) >> 31u32));
        range.len() as u32 - killed.to_array().iter().sum::<u32>() - rest.iter().map(|entry| entry >> 31).sum::<u32>()
    }

    pub fn add(&mut self, place: u32) {
        self.plants[self.end as usize] = place;
        self.grow_to(self.end + 1);
    }

    /// Takes in the seedlings that were written up to `end`.
    pub fn grow_to(&mut self, end: u32) {
        self.alive += end - self.end;
        self.end = end;
    }

    /// Kills the plant at `entry` if `dies`, without a branch.
    #[inline(always)]
    pub fn kill_if(&mut self, dies: bool, entry: u32) {
        self.plants[std::hint::select_unpredictable(dies, entry, 0) as usize] |= KILLED;
        self.alive -= u32::from(dies);
        self.mature -= u32::from(dies & (entry < self.mature_end));
    }

    /// Kills those of `entries` that are of living plants. They are gathered at its front, and returned.
    #[inline(always)]
    pub fn kill_among<'a>(&mut self, entries: &'a mut [u32]) -> &'a [u32] {
        let mut living = 0;
        for k in 0..entries.len() {
            let entry = entries[k];
            entries[living] = entry;
            living += usize::from(entry >= self.first);
        }
        let killed = &entries[..living];
        killed.iter().for_each(|&entry| self.plants[entry as usize] |= KILLED);
        self.alive -= living as u32;
        self.mature -= killed.iter().filter(|&&entry| entry < self.mature_end).count() as u32;
        killed
    }

    /// Removes the plants that reach their longevity in `year`, and returns their entries.
    pub fn age(&mut self, year: u32) -> Range<u32> {
        let before = self.first;
        while let Some(&(_, end)) = self.cohorts.front().filter(|(born, _)| year - born >= self.longevity) {
            let dead = self.living(self.first..end);
            self.alive -= dead;
            if self.mature_cohorts > 0 {
                self.mature_cohorts -= 1;
                self.mature -= dead;
            }
            (self.first, self.mature_end) = (end, self.mature_end.max(end));
            self.cohorts.pop_front();
        }
        before..self.first
    }

    /// Makes a cohort of the year's seedlings, and matures those that are old enough.
    pub fn close_year(&mut self, year: u32) {
        if self.end > self.cohorts.back().map_or(self.first, |cohort| cohort.1) {
            self.cohorts.push_back((year, self.end));
        }
        while let Some(&(_, end)) =
            self.cohorts.get(self.mature_cohorts).filter(|(born, _)| year - born >= self.maturity)
        {
            self.mature += self.living(self.mature_end..end);
            self.mature_end = end;
            self.mature_cohorts += 1;
        }
    }

    /// Kills every plant.
    pub fn clear(&mut self) {
        self.cohorts.clear();
        (self.first, self.mature_end, self.end, self.alive, self.mature, self.mature_cohorts) = (1, 1, 1, 0, 0, 0);
    }

    /// Whether a year of births might not fit.
    pub fn is_crowded(&self) -> bool {
        (self.end + self.cells + 1) as usize >= self.plants.len()
    }

    /// Drops the entries of the dead, which renumbers the rest.
    pub fn compact(&mut self) {
        let (mut from, mut to) = (self.first as usize, 1);
        self.mature_end = 1;
        for (i, cohort) in self.cohorts.iter_mut().enumerate() {
            for k in from..cohort.1 as usize {
                let entry = self.plants[k];
                self.plants[to] = entry;
                to += usize::from(entry < KILLED);
            }
            from = cohort.1 as usize;
            cohort.1 = to as u32;
            if i < self.mature_cohorts {
                self.mature_end = cohort.1;
            }
        }
        (self.first, self.end) = (1, to as u32);
    }

    /// The entry and place of each living plant.
    pub fn each(&self) -> impl Iterator<Item = (u32, u32)> {
        (self.first..).zip(self.entries(self.first..self.end).iter().copied()).filter(|(_, place)| *place < KILLED)
    }

    /// Flags the cells of its plants as `species`; `index` turns a place into a cell.
    pub fn draw(&self, species: usize, cells: &mut [u8], index: impl Fn(u32) -> usize) {
        for (entry, place) in self.each() {
            cells[index(place)] = 1 << species | if entry < self.mature_end { 0 } else { cell::YOUNG };
        }
    }
}
