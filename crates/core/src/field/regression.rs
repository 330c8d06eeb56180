//! Least squares on any subset of some columns. They are centred and of like size, so the normal equations are safe.

use nalgebra::{DMatrix, DVector};

pub(super) struct Regression {
    /// The cross products of the intercept, the columns and the centred response.
    products: DMatrix<f64>,
    mean: f64,
    n: usize,
}

pub(super) struct Fitted {
    /// The intercept first.
    pub coefficients: Vec<f64>,
    pub r_squared: f64,
    covariance: DMatrix<f64>,
    freedom: f64,
}

impl Regression {
    pub fn new(columns: &[Vec<f64>], response: &[f64]) -> Self {
        let n = response.len();
        let mean = response.iter().sum::<f64>() / n as f64;
        let (ones, centred) = (vec![1.0; n], response.iter().map(|y| y - mean).collect());
        let all: Vec<&Vec<f64>> = [&ones].into_iter().chain(columns).chain([&centred]).collect();
        let products =
            DMatrix::from_fn(all.len(), all.len(), |i, j| all[i].iter().zip(all[j]).map(|(a, b)| a * b).sum());
        Self { products, mean, n }
    }

    /// `None` if the columns are collinear.
    pub fn fit(&self, columns: &[usize]) -> Option<Fitted> {
        let terms: Vec<usize> = [0].into_iter().chain(columns.iter().map(|column| column + 1)).collect();
        let (k, last) = (terms.len(), self.products.nrows() - 1);
        let factor = DMatrix::from_fn(k, k, |i, j| self.products[(terms[i], terms[j])]).cholesky()?;
        if (0..k).any(|i| factor.l_dirty()[(i, i)].powi(2) < 1e-10 * self.products[(terms[i], terms[i])]) {
            return None;
        }
        let moments = DVector::from_fn(k, |i, _| self.products[(terms[i], last)]);
        let (slopes, total) = (factor.solve(&moments), self.products[(last, last)]);
        // A perfect fit keeps a trace of error, so that its t values are large and not undefined.
        let (residual, freedom) = ((total - slopes.dot(&moments)).max(1e-15 * total), (self.n - k) as f64);
        let mut coefficients: Vec<f64> = slopes.iter().copied().collect();
        coefficients[0] += self.mean;
        Some(Fitted {
            coefficients,
            r_squared: 1.0 - residual / total,
            covariance: factor.inverse() * (residual / freedom),
            freedom,
        })
    }
}

impl Fitted {
    /// A weighted sum of the coefficients, and its standard error.
    pub fn combination(&self, weights: &[f64]) -> (f64, f64) {
        let k = self.coefficients.len();
        let variance: f64 = (0..k * k).map(|i| weights[i / k] * weights[i % k] * self.covariance[(i / k, i % k)]).sum();
        (self.coefficients.iter().zip(weights).map(|(b, weight)| b * weight).sum(), variance.sqrt())
    }

    /// A coefficient and its t value.
    pub fn term(&self, i: usize) -> (f64, f64) {
        (self.coefficients[i], self.coefficients[i] / self.covariance[(i, i)].sqrt())
    }

    /// The chance that Student's t exceeds `t`.
    pub fn tail(&self, t: f64) -> f64 {
        super::student::upper_tail(t, self.freedom)
    }

    /// The t that is exceeded with this chance.
    pub fn critical(&self, chance: f64) -> f64 {
        super::student::critical(2.0 * chance, self.freedom)
    }
}
