//! What lies between the points of a map's grid.
//!
//! Fills and borders are read from one smoothed field, so they agree. Every point of the grid keeps its own class.

/// The weights of a point's neighbours along each axis.
const BLUR: [f64; 5] = [1.0 / 16.0, 4.0 / 16.0, 6.0 / 16.0, 4.0 / 16.0, 1.0 / 16.0];

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// The corners of the square up and to the right of a point: the lower two, then the upper two.
    pub fn corners(self, column: usize, row: usize) -> [usize; 4] {
        let (right, above) = ((column + 1).min(self.columns - 1), (row + 1).min(self.rows - 1));
        [(column, row), (right, row), (column, above), (right, above)].map(|(x, y)| y * self.columns + x)
    }

    /// How deep a point lies among those that pass a test: above one half just if it passes itself.
    pub fn depth(self, point: usize, test: &dyn Fn(usize) -> bool) -> f64 {
        let near = |place: usize, k: usize, count: usize| (place + k).saturating_sub(BLUR.len() / 2).min(count - 1);
        let mut share = 0.0;
        for (j, up) in BLUR.into_iter().enumerate() {
            let row = near(point / self.columns, j, self.rows) * self.columns;
            for (i, across) in BLUR.into_iter().enumerate() {
                share += if test(row + near(point % self.columns, i, self.columns)) { up * across } else { 0.0 };
            }
        }
        // A corner, a thin line or a lone point would be blurred away, so it counts in full.
        match test(point) {
            true if share <= 0.5 => 1.0,
            false if share >= 0.5 => 0.0,
            _ => share,
        }
    }

    /// The field whose contour at one half is the border of the points that pass a test.
    pub fn field(self, test: &dyn Fn(usize) -> bool) -> Vec<f64> {
        let passes: Vec<bool> = (0..self.columns * self.rows).map(test).collect();
        let mut field: Vec<f64> = passes.iter().map(|&passes| f64::from(u8::from(passes))).collect();
        for point in 0..passes.len() {
            let corners = self.corners(point % self.columns, point / self.columns);
            if corners.iter().any(|&corner| passes[corner] != passes[point]) {
                corners.into_iter().for_each(|corner| field[corner] = self.depth(corner, &|other| passes[other]));
            }
        }
        field
    }
}

/// A class that some corner of a square has.
pub(super) struct Claim {
    class: usize,
    coexists: bool,
    depths: [f64; 4],
}

/// One square of the grid.
pub(super) enum Tile {
    Plain(usize),
    /// Its corners differ. The border of coexistence divides it first, and then the deepest class on each side wins.
    Contested {
        coexistence: [f64; 4],
        claims: Vec<Claim>,
    },
    /// A continuous output, in units of classes.
    Graded([f64; 4]),
}

fn between(corners: [f64; 4], [x, y]: [f64; 2]) -> f64 {
    (corners[0] * (1.0 - x) + corners[1] * x) * (1.0 - y) + (corners[2] * (1.0 - x) + corners[3] * x) * y
}

impl Tile {
    pub fn new(
        grid: Grid,
        corners: [usize; 4],
        class: &dyn Fn(usize) -> usize,
        coexists: &dyn Fn(usize) -> bool,
    ) -> Self {
        let classes = corners.map(class);
        if classes.iter().all(|&own| own == classes[0]) {
            return Self::Plain(classes[0]);
        }
        let mut claims: Vec<Claim> = Vec::new();
        for (corner, own) in corners.into_iter().zip(classes) {
            if claims.iter().all(|claim| (claim.class, claim.coexists) != (own, coexists(corner))) {
                let depths = corners.map(|corner| grid.depth(corner, &|other| class(other) == own));
                claims.push(Claim { class: own, coexists: coexists(corner), depths });
            }
        }
        Self::Contested { coexistence: corners.map(|corner| grid.depth(corner, coexists)), claims }
    }

    /// The class at shares of the way across and up.
    pub fn class_at(&self, place: [f64; 2]) -> usize {
        match self {
            Self::Plain(class) => *class,
            Self::Graded(corners) => between(*corners, place) as usize,
            Self::Contested { coexistence, claims } => {
                let coexists = between(*coexistence, place) > 0.5;
                let strength =
                    |claim: &Claim| between(claim.depths, place) + f64::from(u8::from(claim.coexists == coexists));
                claims.iter().max_by(|a, b| strength(a).total_cmp(&strength(b))).map_or(0, |claim| claim.class)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRID: Grid = Grid { columns: 24, rows: 24 };

    fn class_at(class: &dyn Fn(usize) -> usize, [x, y]: [f64; 2]) -> usize {
        let corners = GRID.corners(x as usize, y as usize);
        Tile::new(GRID, corners, class, &|point| class(point) == 1).class_at([x.fract(), y.fract()])
    }

    #[test]
    fn every_point_keeps_its_own_class_however_lonely() {
        let noise = |point: usize| (point * point / 7 + point / 5) % 3;
        let speck = |point: usize| usize::from(point == 200);
        for class in [&noise as &dyn Fn(usize) -> usize, &speck] {
            for point in 0..24 * 24 {
                assert_eq!(class_at(class, [(point % 24) as f64, (point / 24) as f64]), class(point));
            }
        }
    }

    #[test]
    fn a_sloping_border_is_straighter_than_the_stairs_of_its_grid() {
        let height = |x: f64| 6.1 + 0.4 * x;
        let class = |point: usize| usize::from((point / 24) as f64 > height((point % 24) as f64));
        // Stairs stray by half a cell and more.
        for x in (30..200).map(|tenths| f64::from(tenths) / 10.0) {
            assert_eq!([-0.25, 0.25].map(|off| class_at(&class, [x, height(x) + off])), [0, 1], "at {x}");
        }
    }
}
