//! Discs and squares on a torus of cells.

use std::ops::Range;

/// The cells within a distance of a centre.
#[derive(Clone, Copy)]
pub(crate) struct Disc {
    pub x: u32,
    pub y: u32,
    /// The squared radius; negative for a disc with no cells.
    pub reach: i64,
}

impl Disc {
    /// The disc whose centre and radius are given as shares of the side.
    pub fn from_shares(x: f64, y: f64, radius: f64, side: u32) -> Self {
        let cell = |share: f64| ((share * f64::from(side)) as u32).min(side - 1);
        let radius = radius * f64::from(side);
        Self { x: cell(x), y: cell(y), reach: (radius * radius) as i64 }
    }

    /// The reach of the smallest disc that holds at least the share `extent` of all cells.
    pub fn reach_for(extent: f64, side: u32) -> i64 {
        let wanted = extent * f64::from(side * side) - 1e-9;
        let (mut short, mut enough) = (-2, i64::from(side * side));
        while enough - short > 1 {
            let reach = short + (enough - short) / 2;
            let cells: i64 = Self { x: 0, y: 0, reach }.rows(side).map(|(_, left, right)| right - left + 1).sum();
            *(if cells as f64 >= wanted { &mut enough } else { &mut short }) = reach;
        }
        enough
    }

    /// Each row's offset from the centre, and the offsets of its first and last cells.
    fn rows(self, side: u32) -> impl Iterator<Item = (i64, i64, i64)> {
        let (back, ahead) = (-i64::from((side - 1) / 2), i64::from(side / 2));
        (back..=ahead).filter(move |dy| dy * dy <= self.reach).map(move |dy| {
            let half = ((self.reach - dy * dy) as f64).sqrt() as i64;
            (dy, back.max(-half), ahead.min(half))
        })
    }

    /// Visits the index of each of its cells once.
    #[inline]
    pub fn for_each(self, side: u32, mut visit: impl FnMut(usize)) {
        self.for_each_run(side, |run| run.for_each(&mut visit));
    }

    /// The same, by runs of cells that lie side by side.
    #[inline]
    pub fn for_each_run(self, side: u32, mut visit: impl FnMut(Range<usize>)) {
        let width = side as usize;
        for (dy, left, right) in self.rows(side) {
            let row = (self.y as i32 + dy as i32).rem_euclid(side as i32) as usize * width;
            let first = (self.x as i32 + left as i32).rem_euclid(side as i32) as usize;
            let end = first + (right - left + 1) as usize;
            visit(row + first..row + end.min(width));
            visit(row..row + end.saturating_sub(width));
        }
    }
}

/// The width of the square within `radius`, or `None` if that is the whole torus.
pub(crate) fn window(radius: f64, side: u32) -> Option<u32> {
    (2.0 * radius + 1.0 < f64::from(side)).then(|| 2 * radius as u32 + 1)
}

/// Gives `visit` each row's number and, for every cell in it, the sum of `value` over the square of odd `width`
/// around that cell. The sums slide, so a wide square costs no more than a narrow one.
#[inline(always)]
pub(crate) fn window_sums<C: Copy, T>(
    cells: &[C],
    width: usize,
    value: impl Fn(C) -> T,
    mut visit: impl FnMut(usize, &[T]),
) where
    T: Copy + Default + std::ops::Add<Output = T> + std::ops::Sub<Output = T>,
{
    let (side, radius) = (cells.len().isqrt(), width / 2);
    let row = |y: usize| &cells[y % side * side..][..side];
    // Column sums, with the torus's wrap copied onto both ends. They start as those of the row above the first.
    let (mut columns, mut sums) = (vec![T::default(); side + width], vec![T::default(); side]);
    for y in side - radius - 1..side + radius {
        columns[radius..].iter_mut().zip(row(y)).for_each(|(sum, &cell)| *sum = *sum + value(cell));
    }
    for y in 0..side {
        let (inner, entering, leaving) = (&mut columns[radius..][..side], row(y + radius), row(y + side - radius - 1));
        for x in 0..side {
            inner[x] = inner[x] + value(entering[x]) - value(leaving[x]);
        }
        columns.copy_within(side..side + radius, 0);
        columns.copy_within(radius..2 * radius + 1, side + radius);
        let mut running = columns[..width].iter().fold(T::default(), |sum, &column| sum + column);
        let (ahead, behind, sums) = (&columns[width..][..side], &columns[..side], &mut sums[..side]);
        for x in 0..side {
            sums[x] = running;
            running = running + ahead[x] - behind[x];
        }
        visit(y, sums);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apart(a: usize, b: usize, side: usize) -> usize {
        a.abs_diff(b).min(side - a.abs_diff(b))
    }

    #[test]
    fn the_patch_is_the_smallest_disc_that_holds_its_extent() {
        for (side, extent) in [(64, 0.17), (9, 0.5), (10, 0.95), (10, 1.0), (7, 0.0), (1, 0.3)] {
            let distance = |i: usize| (apart(i % side, side - 1, side).pow(2) + apart(i / side, 0, side).pow(2)) as i64;
            let mut all: Vec<i64> = (0..side * side).map(distance).collect();
            all.sort_unstable();
            let wanted = (extent * (side * side) as f64).ceil() as usize;
            let expected: Vec<usize> =
                (0..side * side).filter(|&i| wanted > 0 && distance(i) <= all[wanted - 1]).collect();
            let mut found = Vec::new();
            let side = side as u32;
            Disc { x: side - 1, y: 0, reach: Disc::reach_for(extent, side) }.for_each(side, |i| found.push(i));
            found.sort_unstable();
            assert_eq!(found, expected, "side {side}, extent {extent}");
        }
    }

    #[test]
    fn a_square_wider_than_the_torus_is_all_of_it() {
        assert_eq!([0.0, 3.0, 4.0, 1e15].map(|radius| window(radius, 8)), [Some(1), Some(7), None, None]);
    }

    #[test]
    fn sliding_sums_equal_plain_ones() {
        let side = 8;
        for width in [1, 3, 7] {
            window_sums(
                &(0..64).collect::<Vec<u8>>(),
                width,
                |cell| usize::from(cell).pow(2),
                |y, sums| {
                    for (x, sum) in sums.iter().enumerate() {
                        let near = |i: &usize| apart(i % side, x, side).max(apart(i / side, y, side)) <= width / 2;
                        assert_eq!(*sum, (0..side * side).filter(near).map(|i| i * i).sum::<usize>());
                    }
                },
            );
        }
    }
}
