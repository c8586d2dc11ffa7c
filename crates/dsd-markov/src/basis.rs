//! A basis of eigenvectors in real arithmetic, well conditioned inside each repeated eigenvalue.

use dsd_linalg::dense::{multiply, symmetric_eigen};
use dsd_linalg::nalgebra::{Complex, DMatrix, DVector};
use dsd_linalg::stochastic::{general_eigen, gram, invert_general};

use crate::MarkovError;

/// Eigenvalues this close, in a matrix of norm about 1, are taken as one.
const REPEATED: f64 = 1e-10;
/// The most real vectors that are worth orthogonalising one by one.
const MAX_GRAM_SCHMIDT: usize = 32;

/// A conjugate pair has two adjacent places, as in [`general_eigen`].
pub(crate) struct Basis {
    pub(crate) values: Vec<Complex<f64>>,
    pub(crate) right: DMatrix<f64>,
    /// The transposed inverse of `right`, if it has one and the matrix is not symmetric.
    pub(crate) left: Option<DMatrix<f64>>,
}

impl Basis {
    pub(crate) fn of(matrix: DMatrix<f64>, symmetric: bool) -> Result<Self, MarkovError> {
        if symmetric {
            let (values, right) = symmetric_eigen(&matrix)?;
            return Ok(Self {
                values: values.into_iter().map(Complex::from).collect(),
                right,
                left: None,
            });
        }
        let (mut values, right) = general_eigen(&matrix)?;
        for value in values.iter_mut().filter(|value| value.im.abs() < REPEATED) {
            value.im = 0.0;
        }
        let mut basis = Self {
            values,
            right,
            left: None,
        };
        let mut places: Vec<(usize, usize)> = basis.places().collect();
        while let Some(&(first, width)) = places.first() {
            let value = basis.values[first];
            let same = |&mut (other, span): &mut (usize, usize)| {
                span == width && (basis.values[other] - value).norm_sqr() < REPEATED * REPEATED
            };
            let repeats = places.extract_if(.., same).map(|(first, _)| first);
            let group: Vec<usize> = repeats.flat_map(|first| first..first + width).collect();
            if group.len() > width {
                basis.orthonormalize(&matrix, value, &group)?;
            }
        }
        basis.left = invert_general(&basis.right).map(|inverse| inverse.transpose());
        Ok(basis)
    }

    /// A general solver may give nearly parallel vectors for an eigenvalue that has a whole space of
    /// them, as 0 has in a chain of low rank. Those of a Jordan block fail the check and stay as they are.
    fn orthonormalize(
        &mut self,
        matrix: &DMatrix<f64>,
        value: Complex<f64>,
        group: &[usize],
    ) -> Result<(), MarkovError> {
        let (n, real) = (self.values.len(), value.im == 0.0);
        let spans_eigenspace = |space: &DMatrix<f64>| {
            let mut residuals = multiply(matrix, space) - space * value.re;
            for place in (0..group.len()).filter(|_| !real) {
                let sign = if place % 2 == 0 { 1.0 } else { -1.0 };
                let partner = space.column(place ^ 1);
                let mut residual = residuals.column_mut(place);
                residual.axpy(sign * value.im, &partner, 1.0);
            }
            let tolerance = 10.0 * REPEATED * group.len() as f64;
            residuals.iter().all(|residual| residual.abs() <= tolerance)
        };
        let mut space = (!real || group.len() <= MAX_GRAM_SCHMIDT)
            .then(|| gram_schmidt(self.right.select_columns(group), if real { 1 } else { 2 }))
            .flatten()
            .filter(spans_eigenspace);
        if space.is_none() && real {
            let shifted = gram(&(matrix - DMatrix::from_diagonal_element(n, n, value.re)));
            let (_, vectors) = symmetric_eigen(&shifted)?;
            space = Some(vectors.columns(0, group.len()).into_owned()).filter(spans_eigenspace);
        }
        let vectors = space.iter().flat_map(DMatrix::column_iter);
        for (&place, vector) in group.iter().zip(vectors) {
            self.right.set_column(place, &vector);
        }
        Ok(())
    }

    /// The first place of each eigenvector, and its width: 2 for a conjugate pair.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let first = next;
            let real = self.values.get(first)?.im == 0.0;
            next += if real { 1 } else { 2 };
            Some((first, next.min(self.values.len()) - first))
        })
    }

    /// Makes the ascending `places` adjacent, so that any two can become a pair, and returns them.
    pub(crate) fn move_to_front(&mut self, places: &[usize]) -> Vec<usize> {
        let rest = (0..self.values.len()).filter(|place| places.binary_search(place).is_err());
        let order: Vec<usize> = places.iter().copied().chain(rest).collect();
        self.values = order.iter().map(|&place| self.values[place]).collect();
        self.right = self.right.select_columns(&order);
        self.left = self.left.take().map(|left| left.select_columns(&order));
        (0..places.len()).collect()
    }
}

/// Orthonormalises vectors of `width` columns each: a real part, and perhaps an imaginary one.
fn gram_schmidt(mut columns: DMatrix<f64>, width: usize) -> Option<DMatrix<f64>> {
    let n = columns.nrows();
    // As real vectors, the complex multiples of (u, v) are spanned by it and (-v, u).
    let mut done: Vec<DVector<f64>> = Vec::new();
    for slot in columns.as_mut_slice().chunks_exact_mut(n * width) {
        let mut vector = DVector::from_column_slice(slot);
        for earlier in done.iter().chain(&done) {
            vector.axpy(-earlier.dot(&vector), earlier, 1.0);
        }
        let vector = vector.try_normalize(0.0)?;
        slot.copy_from_slice(vector.as_slice());
        if width == 2 {
            let (real, imaginary) = slot.split_at(n);
            let turned = imaginary.iter().map(|v| -v).chain(real.iter().copied());
            done.push(DVector::from_iterator(2 * n, turned));
        }
        done.push(vector);
    }
    Some(columns)
}
