//! The small least-squares problem of GMRES.
//!
//! The basis is orthogonal but not normalised, which saves a pass over each vector; the scaling
//! is done here.

#[derive(Default)]
pub(super) struct Projection {
    /// The length of each basis vector.
    norms: Vec<f64>,
    /// The columns of the Hessenberg matrix, for the normalised basis.
    columns: Vec<Vec<f64>>,
}

/// The best correction so far, as weights of the basis vectors.
pub(super) struct Best {
    pub correction: Vec<f64>,
    /// The preconditioned residual that remains.
    pub remainder: Vec<f64>,
    /// Its length, relative to the first one's.
    pub reduction: f64,
    /// The correction's length, relative to the first residual's: how far that understated the error.
    pub amplification: f64,
}

impl Projection {
    pub fn new(first_norm: f64) -> Self {
        Self { norms: vec![first_norm], columns: Vec::new() }
    }

    /// The weights that make a new vector orthogonal to the basis, from its products with it.
    pub fn orthogonalise(&self, products: &[f64]) -> Vec<f64> {
        products.iter().zip(&self.norms).map(|(product, norm)| -product / norm / norm).collect()
    }

    /// Records the image of the last basis vector, and the length of what was left of it.
    pub fn push(&mut self, products: &[f64], norm: f64) {
        let source = self.norms[self.norms.len() - 1];
        let column = products.iter().zip(&self.norms).map(|(product, norm)| product / norm).chain([norm]);
        self.columns.push(column.map(|entry| entry / source).collect());
        self.norms.push(norm);
    }

    /// The share of the first vector that one application of the preconditioner alone leaves.
    pub fn plain_rate(&self) -> f64 {
        (1.0 - self.columns[0][0]).hypot(self.columns[0][1])
    }

    pub fn best(&self) -> Best {
        let size = self.columns.len();
        let mut upper = self.columns.clone();
        let mut rhs = vec![0.0; size + 1];
        rhs[0] = 1.0;
        for pivot in 0..size {
            let length = upper[pivot][pivot].hypot(upper[pivot][pivot + 1]);
            let (cos, sin) = (upper[pivot][pivot] / length, upper[pivot][pivot + 1] / length);
            for column in upper[pivot..].iter_mut().chain([&mut rhs]) {
                (column[pivot], column[pivot + 1]) = (
                    cos * column[pivot] + sin * column[pivot + 1],
                    cos * column[pivot + 1] - sin * column[pivot],
                );
            }
        }
        let mut weights = vec![0.0; size];
        for row in (0..size).rev() {
            let known: f64 = (row + 1..size).map(|column| upper[column][row] * weights[column]).sum();
            weights[row] = (rhs[row] - known) / upper[row][row];
        }
        let mut remainder = vec![0.0; size + 1];
        remainder[0] = 1.0;
        for (column, weight) in self.columns.iter().zip(&weights) {
            remainder.iter_mut().zip(column).for_each(|(remainder, entry)| *remainder -= weight * entry);
        }
        let unnormalised = |weights: &[f64]| {
            let scale =
                |(weight, &norm): (&f64, &f64)| if norm > 0.0 { weight * self.norms[0] / norm } else { 0.0 };
            weights.iter().zip(&self.norms).map(scale).collect()
        };
        Best {
            correction: unnormalised(&weights),
            remainder: unnormalised(&remainder),
            reduction: rhs[size].abs(),
            amplification: weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt(),
        }
    }
}
