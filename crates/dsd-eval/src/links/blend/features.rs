//! The numbers that describe a pair of nodes a and b to the model.
//!
//! z runs over their common neighbours, `k` counts a node's neighbours and `d` sums its weights.

use crate::logistic::FEATURE_COUNT;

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

const _: () =
    assert!(2 * EndFeatures::COUNT + GlobalFeatures::COUNT + LocalFeatures::COUNT == FEATURE_COUNT);
