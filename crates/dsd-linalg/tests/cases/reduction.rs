//! State reduction against closed forms on paths, whose links span hundreds of orders.

use dsd_linalg::LinalgError;
use dsd_linalg::nalgebra::{DMatrix, DVector};
use dsd_linalg::nalgebra_sparse::CsrMatrix;
use dsd_linalg::reduction::{ExtendedPowers, Frame, Precision, StateReduction};
use dsd_progress::Progress;

const PRECISIONS: [Precision; 2] = [Precision::Double, Precision::DoubleDouble];

fn l1(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}

fn path(forth: &[f64], back: &[f64]) -> CsrMatrix<f64> {
    let n = forth.len() + 1;
    let rate = |i: usize, j: usize| {
        if j == i + 1 {
            forth[i]
        } else if i == j + 1 {
            back[j]
        } else {
            0.0
        }
    };
    CsrMatrix::from(&DMatrix::from_fn(n, n, rate))
}

fn degrees(weights: &CsrMatrix<f64>) -> Vec<f64> {
    weights
        .row_iter()
        .map(|row| row.values().iter().sum())
        .collect()
}

/// 150 nodes, with a weak link of its own scale after every 13th.
fn links() -> Vec<f64> {
    let link = |k: i32| {
        if k % 13 == 12 {
            10f64.powi(-(k * k % 199))
        } else {
            1.0 + f64::from(k % 5)
        }
    };
    (0..149).map(link).collect()
}

fn difference(frames: &[Frame], a: usize, b: usize) -> DVector<f64> {
    let slots = |frame: &Frame| {
        frame
            .members
            .binary_search(&a)
            .ok()
            .zip(frame.members.binary_search(&b).ok())
    };
    let (frame, (a, b)) = frames
        .iter()
        .rev()
        .find_map(|frame| Some((frame, slots(frame)?)))
        .unwrap();
    let high = frame.points.column(a) - frame.points.column(b);
    frame
        .low_parts
        .iter()
        .fold(high, |high, low| high + (low.column(a) - low.column(b)))
}

fn assert_close(found: f64, expected: f64) {
    assert!(
        (found / expected - 1.0).abs() < 1e-9,
        "{found:e} against {expected:e}"
    );
}

#[test]
fn commute_times_add_resistances_in_series() {
    let (links, progress) = (links(), Progress::default());
    let weights = path(&links, &links);
    let degrees = degrees(&weights);
    for precision in PRECISIONS {
        let reduction = StateReduction::new(&weights, &degrees, precision, &progress).unwrap();
        let frames = reduction.commute_points(&progress).unwrap();
        assert_eq!(
            frames
                .iter()
                .map(|frame| frame.members.len())
                .sum::<usize>(),
            reduction.point_count()
        );
        for (a, b) in (0..150).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let resistance: f64 = links[a..b].iter().map(|link| link.recip()).sum();
            assert_close(
                difference(&frames, a, b).norm_squared(),
                l1(&degrees) * resistance,
            );
        }
    }
}

/// Across a link, `(e_k - e_k+1) Z` is the stationary law on each side, times the share of the other side,
/// over the flow through the link.
#[test]
fn a_birth_death_chain_has_its_closed_form() {
    let progress = Progress::default();
    let forth: Vec<f64> = links().iter().map(|link| link / 16.0).collect();
    let back: Vec<f64> = forth
        .iter()
        .zip([0.5, 1.5, 1.25].iter().cycle())
        .map(|(rate, bias)| rate * bias)
        .collect();
    let mut law = vec![1.0];
    (0..149).for_each(|k| law.push(law[k] * forth[k] / back[k]));
    let law: Vec<f64> = law.iter().map(|share| share / l1(&law)).collect();
    for precision in PRECISIONS {
        let reduction =
            StateReduction::new(&path(&forth, &back), &[1.0; 150], precision, &progress).unwrap();
        reduction
            .stationary()
            .iter()
            .zip(&law)
            .for_each(|(&found, &expected)| assert_close(found, expected));
        let frames = reduction
            .fundamental_rows(&[1.0; 150], l1, &progress)
            .unwrap();
        for k in 0..149 {
            let (left, right, flow) = (l1(&law[..=k]), l1(&law[k + 1..]), law[k] * forth[k]);
            let expected = DVector::from_fn(150, |j, _| {
                law[j] * if j <= k { right } else { -left } / flow
            });
            let error = (difference(&frames, k, k + 1) - &expected).lp_norm(1);
            assert!(error < 1e-9 * expected.lp_norm(1), "link {k}: {error:e}");
        }
    }
}

/// On three nodes of mass 1 the two eigenvalues have the sum 2 (a + b) and the product 3 a b.
#[test]
fn slow_modes_are_unmixed_at_any_ratio() {
    let progress = Progress::default();
    let basis = DMatrix::from_columns(
        &[[1.0, 0.0, -1.0], [1.0, -2.0, 1.0]].map(|v| DVector::from_row_slice(&v).normalize()),
    );
    for (a, b) in [(0.3, 0.2), (1e-3, 1e-20), (1e-250, 1e-30)] {
        let reduction = StateReduction::new(
            &path(&[a, b], &[a, b]),
            &[1.0; 3],
            Precision::Double,
            &progress,
        )
        .unwrap();
        let (values, rotation) = reduction.slow_modes(&basis, &progress).unwrap();
        assert_close(values[0] + values[1], 2.0 * (a + b));
        assert_close(values[0] * values[1], 3.0 * a * b);
        let fast = (&basis * rotation).column(1).into_owned();
        assert_close(
            a * (fast[0] - fast[1]).powi(2) + b * (fast[1] - fast[2]).powi(2),
            values[1],
        );
    }
}

/// Two states that swap with chance p have `lambda = 1 - 2 p`.
#[test]
fn powers_of_two_sticky_states_do_not_drift() {
    let (p, progress) = (1e-17, Progress::default());
    let weights = CsrMatrix::from(&DMatrix::from_row_slice(2, 2, &[1.0, p, p, 1.0]));
    for steps in [0, 1, 1_000_003, 77_777_777_777_777_777, u64::MAX - 1] {
        let gap = |powers: ExtendedPowers<'_>| {
            difference(&[powers.rows(0, &[1.0; 2], l1, &progress).unwrap()], 0, 1)[0]
        };
        assert_close(
            gap(ExtendedPowers::power(&weights, steps)),
            (-2.0 * p * steps as f64).exp(),
        );
        assert_close(
            gap(ExtendedPowers::sum(&weights, steps)),
            -(-2.0 * p * (steps + 1) as f64).exp_m1() / (2.0 * p),
        );
    }
}

#[test]
fn links_that_are_missing_or_too_weak_are_refused() {
    for link in [0.0, 1e-300] {
        let weights = path(&[1.0, link, 1.0], &[1.0, link, 1.0]);
        let result =
            StateReduction::new(&weights, &[1.0; 4], Precision::Double, &Progress::default());
        assert_eq!(result.err(), Some(LinalgError::OutOfRange));
    }
}
