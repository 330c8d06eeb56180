//! The value of a zero-sum game, by the simplex method.

/// A value or a pivot below this share of the payoffs is rounding error.
const ROUNDING: f64 = 1e-10;
/// An infinite payoff counts as this many times the largest finite one.
const UNLIMITED: f64 = 1e3;

/// Whether some mixture of the columns makes every row's payoff positive. `None` on the border, or if one is NaN.
pub(crate) fn sign_of_value(payoffs: &[Vec<f64>]) -> Option<bool> {
    let Some(first) = payoffs.first() else { return Some(true) };
    let (rows, columns) = (payoffs.len(), first.len());
    if payoffs.iter().flatten().any(|payoff| payoff.is_nan()) {
        return None;
    }
    // With payoffs scaled and shifted to lie from 1 to 3, the opponent's problem is to maximise Σy with Aᵀy ≤ 1.
    let width = rows + columns + 1;
    let mut tableau = vec![vec![0.0; width]; columns + 1];
    for (row, payoffs) in payoffs.iter().enumerate() {
        let finite = payoffs
            .iter()
            .filter(|payoff| payoff.is_finite())
            .fold(f64::MIN_POSITIVE, |most, payoff| payoff.abs().max(most));
        let scale = if payoffs.iter().all(|payoff| payoff.is_finite()) { finite } else { UNLIMITED * finite };
        for (column, payoff) in payoffs.iter().enumerate() {
            tableau[column][row] = 2.0 + (payoff / scale).clamp(-1.0, 1.0);
        }
        tableau[columns][row] = -1.0;
    }
    for column in 0..columns {
        tableau[column][rows + column] = 1.0;
        tableau[column][width - 1] = 1.0;
    }
    for _ in 0..50 * width {
        let Some(entering) = (0..width - 1).find(|&k| tableau[columns][k] < -ROUNDING) else {
            let value = 1.0 / tableau[columns][width - 1] - 2.0;
            return (value.abs() > ROUNDING).then_some(value > 0.0);
        };
        let ratio = |line: &usize| tableau[*line][width - 1] / tableau[*line][entering];
        let candidates = (0..columns).filter(|&line| tableau[line][entering] > ROUNDING);
        let leaving = candidates.min_by(|a, b| ratio(a).total_cmp(&ratio(b)))?;
        let pivot: Vec<f64> = tableau[leaving].iter().map(|entry| entry / tableau[leaving][entering]).collect();
        for line in &mut tableau {
            let factor = line[entering];
            for (entry, along) in line.iter_mut().zip(&pivot) {
                *entry -= factor * along;
            }
        }
        tableau[leaving] = pivot;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn a_loop_of_three_repels_if_its_gains_outweigh_its_losses() {
        let mut stream = Stream::new(1, 0);
        for _ in 0..1000 {
            let [a, b, c, x, y, z] = [(); 6].map(|()| 0.01 + stream.uniform());
            let payoffs = [vec![0.0, a, -x], vec![-y, 0.0, b], vec![c, -z, 0.0], vec![1.0; 3]];
            assert_eq!(sign_of_value(&payoffs), Some(a * b * c > x * y * z));
        }
        assert_eq!(sign_of_value(&[vec![0.0, 1.0, -1.0], vec![-1.0, 0.0, 1.0], vec![1.0, -1.0, 0.0]]), None);
    }
}
