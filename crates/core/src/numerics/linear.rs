//! Small dense matrices, stored by rows in plain slices.

use nalgebra::{DMatrix, linalg::Schur};

/// An eigenvalue: its real and imaginary parts.
pub(crate) type Eigenvalue = [f64; 2];

/// Solves `a x = b` in place of `b`, spoiling `a`; false if `a` is singular. A sweep calls this millions of times
/// on tiny systems, where a library's allocations would cost more than the arithmetic.
pub(crate) fn solve(a: &mut [f64], b: &mut [f64]) -> bool {
    match b.len() {
        1 => eliminate(1, a, b),
        2 => eliminate(2, a, b),
        3 => eliminate(3, a, b),
        4 => eliminate(4, a, b),
        5 => eliminate(5, a, b),
        n => eliminate(n, a, b),
    }
}

#[inline(always)]
fn eliminate(n: usize, a: &mut [f64], b: &mut [f64]) -> bool {
    let (a, b) = (&mut a[..n * n], &mut b[..n]);
    for k in 0..n {
        let pivot = (k + 1..n).fold(k, |best, i| if a[i * n + k].abs() > a[best * n + k].abs() { i } else { best });
        if pivot != k {
            (k..n).for_each(|j| a.swap(k * n + j, pivot * n + j));
            b.swap(k, pivot);
        }
        if a[k * n + k] == 0.0 {
            return false;
        }
        a[k * n + k] = 1.0 / a[k * n + k];
        for i in k + 1..n {
            let factor = a[i * n + k] * a[k * n + k];
            for j in k + 1..n {
                let (old, change) = (a[i * n + j], factor * a[k * n + j]);
                // What cancels to rounding is zero, so that parallel isoclines do not meet far away.
                a[i * n + j] = if (old - change).abs() <= 1e-14 * old.abs() { 0.0 } else { old - change };
            }
            b[i] -= factor * b[k];
        }
    }
    for k in (0..n).rev() {
        b[k] = (k + 1..n).fold(b[k], |rest, j| rest - a[k * n + j] * b[j]) * a[k * n + k];
    }
    b.iter().all(|x| x.is_finite())
}

/// The largest magnitude among `values`.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most })
}

/// The eigenvalues of a square matrix, by falling real part; `None` if they cannot be found.
pub(crate) fn eigenvalues(matrix: &[f64]) -> Option<Vec<Eigenvalue>> {
    let n = matrix.len().isqrt();
    let scale = largest(matrix);
    if !matrix.iter().all(|x| x.is_finite()) {
        return None;
    }
    if n <= 1 || scale == 0.0 {
        return Some((0..n).map(|i| [matrix[i], 0.0]).collect());
    }
    // The QR iteration can stall on a cyclic matrix. A similar, shifted one has the same spectrum and does not.
    let mut values = [0.0, 0.37, 0.81].into_iter().find_map(|skew: f64| {
        let weight = |i: usize| 1.0 + skew * i as f64;
        let entry = |i, j| matrix[i * n + j] / scale * weight(i) / weight(j) + if i == j { skew } else { 0.0 };
        let (_, t) = Schur::try_new(DMatrix::from_fn(n, n, entry), f64::EPSILON, 60 * n)?.unpack();
        Some(of_blocks(&t).into_iter().map(|[re, im]| [(re - skew) * scale, im * scale]).collect::<Vec<_>>())
    })?;
    crate::numerics::order::sort(&mut values, |value| -value[0]);
    Some(values)
}

/// The eigenvalues of the 1 by 1 and 2 by 2 blocks on the diagonal of a Schur form.
fn of_blocks(t: &DMatrix<f64>) -> Vec<Eigenvalue> {
    let mut values = Vec::with_capacity(t.nrows());
    while values.len() < t.nrows() {
        let i = values.len();
        if i + 1 == t.nrows() || t[(i + 1, i)] == 0.0 {
            values.push([t[(i, i)], 0.0]);
            continue;
        }
        let (middle, half) = ((t[(i, i)] + t[(i + 1, i + 1)]) / 2.0, (t[(i, i)] - t[(i + 1, i + 1)]) / 2.0);
        let square = half * half + t[(i, i + 1)] * t[(i + 1, i)];
        let root = square.abs().sqrt();
        values.extend(if square < 0.0 {
            [[middle, root], [middle, -root]]
        } else {
            [[middle + root, 0.0], [middle - root, 0.0]]
        });
    }
    values
}

/// The largest real part among the eigenvalues: minus infinity for an empty matrix, NaN if they cannot be found.
pub(crate) fn leading(matrix: &[f64]) -> f64 {
    eigenvalues(matrix).map_or(f64::NAN, |values| values.first().map_or(f64::NEG_INFINITY, |value| value[0]))
}

/// The coefficients of the characteristic polynomial after its leading 1, by the Faddeev–LeVerrier recurrence.
pub(crate) fn characteristic(matrix: &[f64]) -> Vec<f64> {
    let mut coefficients = vec![0.0; matrix.len().isqrt()];
    fill_characteristic(matrix, &mut vec![0.0; 2 * matrix.len()], &mut coefficients);
    coefficients
}

/// `scratch` has room for two such matrices.
fn fill_characteristic(matrix: &[f64], scratch: &mut [f64], coefficients: &mut [f64]) {
    let n = coefficients.len();
    let (mut power, mut next) = scratch[..2 * n * n].split_at_mut(n * n);
    power.copy_from_slice(matrix);
    for (k, coefficient) in (1..).zip(coefficients) {
        *coefficient = -(0..n).map(|i| power[i * n + i]).sum::<f64>() / k as f64;
        if k < n {
            (0..n).for_each(|i| power[i * n + i] += *coefficient);
            for (row, own) in next.chunks_exact_mut(n).zip(matrix.chunks_exact(n)) {
                for (j, entry) in row.iter_mut().enumerate() {
                    *entry = (0..n).map(|m| own[m] * power[m * n + j]).sum();
                }
            }
            std::mem::swap(&mut power, &mut next);
        }
    }
}

/// Routh's test for a small matrix. True means that every eigenvalue has a negative real part, by a margin that
/// rounding cannot explain; false means that the eigenvalues must decide.
pub(crate) fn is_clearly_stable(matrix: &[f64]) -> bool {
    const MOST: usize = 5;
    let (n, scale) = (matrix.len().isqrt(), largest(matrix));
    if n > MOST {
        return false;
    }
    let mut row = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    fill_characteristic(matrix, &mut [0.0; 2 * MOST * MOST], &mut row[1..=n]);
    let mut unit = 1.0;
    for coefficient in &mut row[1..=n] {
        unit *= scale;
        *coefficient /= unit;
    }
    (0..n).all(|k| {
        let ratio = row[k] / row[k + 1];
        (k + 2..6).step_by(2).for_each(|j| row[j] -= ratio * row[j + 1]);
        row[k + 1] > 1e-7
    })
}

/// Whether any eigenvalue has a real part above `rate`. Absent populations can only feed one another, and for such
/// a matrix the signs of the pivots answer this far faster than the eigenvalues do. It spoils the matrix.
pub(crate) fn grows_faster_than(matrix: &mut [f64], rate: f64) -> bool {
    let n = matrix.len().isqrt();
    if (0..n).any(|i| (0..n).any(|j| i != j && matrix[i * n + j] < 0.0)) {
        return leading(matrix) > rate;
    }
    for k in 0..n {
        let pivot = matrix[k * n + k] - rate;
        if pivot > 0.0 {
            return true;
        }
        for i in k + 1..n {
            if matrix[i * n + k] != 0.0 {
                let factor = matrix[i * n + k] / pivot;
                (k + 1..n).for_each(|j| matrix[i * n + j] -= factor * matrix[k * n + j]);
            }
        }
    }
    false
}

/// A square matrix followed by the projection that removes each of the `normals`, with the number of those that are
/// independent. If the matrix keeps the plane normal to them, its eigenvalues in that plane stay and the rest become 0.
pub(crate) fn project(matrix: &[f64], normals: Vec<Vec<f64>>) -> (Vec<f64>, usize) {
    const INDEPENDENT: f64 = 1e-20;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut projected, mut basis) = (matrix.to_vec(), Vec::<Vec<f64>>::new());
    for mut normal in normals {
        let (n, length) = (normal.len(), dot(&normal, &normal));
        for earlier in &basis {
            let share = dot(&normal, earlier) / dot(earlier, earlier);
            normal = normal.iter().zip(earlier).map(|(own, along)| own - share * along).collect();
        }
        let square = dot(&normal, &normal);
        if square > INDEPENDENT * length {
            for column in 0..n {
                let share = (0..n).map(|row| normal[row] * projected[row * n + column]).sum::<f64>() / square;
                for row in 0..n {
                    projected[row * n + column] -= share * normal[row];
                }
            }
            basis.push(normal);
        }
    }
    (projected, basis.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn a_cyclic_matrix_has_the_roots_of_unity() {
        let values = eigenvalues(&[0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0]).unwrap();
        let expected = [[1.0, 0.0], [-0.5, 0.75f64.sqrt()], [-0.5, -(0.75f64.sqrt())]];
        assert!(values.as_flattened().iter().zip(expected.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-12));
    }

    #[test]
    fn the_quick_paths_agree_with_nalgebra() {
        let mut stream = Stream::new(3, 0);
        for n in (1..8).cycle().take(400) {
            let a: Vec<f64> =
                (0..n * n).map(|k| stream.uniform() - if k % (n + 1) == 0 { n as f64 * 0.55 } else { 0.0 }).collect();
            assert_eq!(grows_faster_than(&mut a.clone(), 0.0), leading(&a) > 0.0);
            let mixed: Vec<f64> = a.iter().map(|_| stream.uniform() - 0.6).collect();
            for matrix in [&a, &mixed].into_iter().filter(|matrix| n <= 5 && leading(matrix).abs() > 1e-2) {
                assert_eq!(is_clearly_stable(matrix), leading(matrix) < 0.0, "{matrix:?}");
            }
            let mut x = vec![1.0; n];
            assert!(solve(&mut a.clone(), &mut x));
            let product = DMatrix::from_row_slice(n, n, &a) * DMatrix::from_row_slice(n, 1, &x);
            assert!(product.iter().all(|b| (b - 1.0).abs() < 1e-9));
        }
    }
}
