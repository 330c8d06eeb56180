//! Where a sampled function is 0: lines in a plane, and surfaces in a cube.

/// The point between two corners at which the value is 0.
fn between<const N: usize>(a: ([f64; N], f64), b: ([f64; N], f64)) -> [f64; N] {
    std::array::from_fn(|k| a.0[k] + (b.0[k] - a.0[k]) * a.1 / (a.1 - b.1))
}

/// The lines on which `values`, a grid of `width` columns, crosses `level`. Points are in columns and rows.
pub fn lines(values: &[f64], width: usize, level: f64) -> Vec<Vec<[f64; 2]>> {
    // An edge of the grid is named by its two corners, so that pieces that share one join exactly.
    type Edge = (usize, usize);
    let above = |i: usize| values[i] > level;
    let mut pieces: Vec<[Edge; 2]> = Vec::new();
    for i in (0..values.len().saturating_sub(width)).filter(|i| i % width + 1 < width) {
        let ring = [i, i + 1, i + 1 + width, i + width];
        if ring.iter().all(|&corner| values[corner].is_finite()) {
            let edges = (0..4).map(|k| (ring[k].min(ring[(k + 1) % 4]), ring[k].max(ring[(k + 1) % 4])));
            let mut crossed = edges.filter(|&(a, b)| above(a) != above(b));
            while let (Some(first), Some(second)) = (crossed.next(), crossed.next()) {
                pieces.push([first, second]);
            }
        }
    }
    let mut ends: Vec<(Edge, usize)> =
        pieces.iter().enumerate().flat_map(|(k, piece)| piece.map(|edge| (edge, k))).collect();
    crate::numerics::order::sort(&mut ends, |((a, b), _)| *a as f64 + if *b == a + 1 { 0.0 } else { 0.5 });
    let corner = |i: usize| ([(i % width) as f64, (i / width) as f64], values[i] - level);
    let mut used = vec![false; pieces.len()];
    let mut found = Vec::new();
    for first in 0..pieces.len() {
        if std::mem::replace(&mut used[first], true) {
            continue;
        }
        let mut chain = pieces[first].to_vec();
        for _ in 0..2 {
            loop {
                let tip = chain[chain.len() - 1];
                let mut touching =
                    ends[ends.partition_point(|end| end.0 < tip)..].iter().take_while(|end| end.0 == tip);
                let Some(&(_, next)) = touching.find(|end| !used[end.1]) else { break };
                used[next] = true;
                chain.push(pieces[next][usize::from(pieces[next][0] == tip)]);
            }
            chain.reverse();
        }
        found.push(chain.into_iter().map(|(a, b)| between(corner(a), corner(b))).collect());
    }
    found
}

/// The facets on which `values`, a cube of `width` points a side, is 0. Each cell is cut into six tetrahedra.
pub(crate) fn surface(values: &[f64], width: usize) -> Vec<Vec<[f64; 3]>> {
    let steps = [1, width, width * width];
    let corner = |i: usize| (steps.map(|step| (i / step % width) as f64), values[i]);
    let mut facets = Vec::new();
    for i in (0..values.len()).filter(|i| steps.iter().all(|step| i / step % width + 1 < width)) {
        for (a, b) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
            let corners = [i, i + steps[a], i + steps[a] + steps[b], i + steps.iter().sum::<usize>()].map(corner);
            let (high, low): (Vec<_>, Vec<_>) = corners.into_iter().partition(|corner| corner.1 > 0.0);
            let mut facet: Vec<[f64; 3]> = high.iter().flat_map(|&a| low.iter().map(move |&b| between(a, b))).collect();
            if facet.len() == 4 {
                facet.swap(2, 3);
            }
            if !facet.is_empty() && corners.iter().all(|corner| corner.1.is_finite()) {
                facets.push(facet);
            }
        }
    }
    facets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_one_closed_line() {
        let radius = |x: f64, y: f64| (x - 10.0).hypot(y - 10.0);
        let values: Vec<f64> = (0..441).map(|i| radius(f64::from(i % 21), f64::from(i / 21))).collect();
        let [circle] = &lines(&values, 21, 6.5)[..] else { panic!("not one line") };
        assert_eq!(circle.first(), circle.last());
        assert!(circle.iter().all(|&[x, y]| (radius(x, y) - 6.5).abs() < 0.05));
    }

    #[test]
    fn the_facets_of_a_plane_lie_in_it() {
        let plane = |[x, y, z]: [f64; 3]| x + 2.0 * y - z - 2.5;
        let values: Vec<f64> = (0..64).map(|i| plane([i % 4, i / 4 % 4, i / 16].map(f64::from))).collect();
        let points = surface(&values, 4).concat();
        assert!(points.len() > 30 && points.into_iter().all(|point| plane(point).abs() < 1e-12));
    }
}
