//! Permutations and positions in lists.

/// The position of each item, given the item at each position.
///
/// # Panics
/// If an item is not below the length.
pub fn inverse_permutation(order: &[usize]) -> Vec<usize> {
    let mut position = vec![0; order.len()];
    for (index, &item) in order.iter().enumerate() {
        position[item] = index;
    }
    position
}

/// The position of the first of the largest values, or 0 if there is none.
pub(crate) fn argmax(values: &[f64]) -> usize {
    let larger = |a: usize, b: usize| if values[b] > values[a] { b } else { a };
    (0..values.len()).fold(0, larger)
}
