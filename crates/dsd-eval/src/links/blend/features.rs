//! The numbers that describe a pair of nodes a and b to the model.
//!
//! z runs over their common neighbours, `k` counts a node's neighbours and `d` sums its weights.

/// A group of features, with their number and their values in the order given.
macro_rules! features {
    ($(#[$doc:meta])* $group:ident { $($(#[$field_doc:meta])* $field:ident,)+ }) => {
        $(#[$doc])*
        pub(super) struct $group {
            $($(#[$field_doc])* pub(super) $field: f32,)+
        }

        impl $group {
            pub(super) const COUNT: usize = [$(stringify!($field)),+].len();

            #[inline]
            pub(super) fn values(self) -> [f32; Self::COUNT] {
                [$(self.$field),+]
            }
        }
    };
}

features! {
    /// Of one end. They come first for the end with fewer neighbours, then for the other.
    EndFeatures {
        log_neighbors,
        log_mean_weight,
        clustering_coefficient,
        /// Its Jaccard similarity to the node that is most like it.
        best_similarity,
        /// The root of the share of its 4 most similar nodes that are joined to the other end.
        twin_vote,
        /// The same for 12.
        near_vote,
        /// The same for 64.
        module_vote,
        /// The share of its neighbours that are common.
        shared_neighbors,
        /// The share of its weight that goes to those.
        shared_weight,
    }
}

features! {
    /// Of any pair: truncated DSD at two scales, and the L3 score.
    GlobalFeatures {
        log_coarse_distance,
        log_coarse_cosine_distance,
        log_fine_distance,
        log_fine_cosine_distance,
        log_l3,
        log_magnified_l3,
        /// L3 over `sqrt(k_a k_b)`.
        normalized_l3,
    }
}

features! {
    /// Of the common neighbours. They are all 0 for a pair that has none.
    LocalFeatures {
        has_common_neighbor,
        log_common_neighbors,
        /// Of the sum of `1 / k_z`.
        log_resource_allocation,
        log_magnified_resource_allocation,
        /// Of the sum of `W_az W_bz / d_z`.
        log_magnified_flow,
        jaccard,
        /// Of the two rows of W.
        weight_cosine,
    }
}

pub(super) const FEATURE_COUNT: usize =
    2 * EndFeatures::COUNT + GlobalFeatures::COUNT + LocalFeatures::COUNT;
pub(super) type Features = [f32; FEATURE_COUNT];
const _: () = assert!(FEATURE_COUNT.is_multiple_of(8), "`dot` takes eight at once");

/// Added to each deviation, so that a feature that hardly varies is not blown up.
const MIN_DEVIATION: f64 = 0.01;

/// The centre and scale that give each feature a mean of 0 and a deviation near 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Standardizer {
    pub(super) means: Features,
    pub(super) scales: Features,
}

impl Standardizer {
    pub(super) fn new<'a>(rows: impl ExactSizeIterator<Item = &'a Features>) -> Self {
        let count = rows.len().max(1) as f64;
        let mut sums = [[0.0; 2]; FEATURE_COUNT];
        for row in rows {
            for ([sum, squares], &value) in sums.iter_mut().zip(row) {
                *sum += f64::from(value) / count;
                *squares += f64::from(value).powi(2) / count;
            }
        }
        let scale = |[mean, squares]: [f64; 2]| {
            ((squares - mean * mean).max(0.0).sqrt() + MIN_DEVIATION).recip()
        };
        Self {
            means: sums.map(|[mean, _]| mean as f32),
            scales: sums.map(|sums| scale(sums) as f32),
        }
    }

    pub(super) fn apply(&self, features: &Features) -> Features {
        std::array::from_fn(|index| (features[index] - self.means[index]) * self.scales[index])
    }
}

/// A dot product in eight running sums, which the compiler can keep in vector registers.
#[inline]
pub(super) fn dot(x: &Features, y: &Features) -> f32 {
    let mut sums = [0.0; 8];
    for (x, y) in x.as_chunks::<8>().0.iter().zip(y.as_chunks::<8>().0) {
        for lane in 0..8 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
}
