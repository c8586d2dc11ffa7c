//! A multilayer perceptron with one hidden layer of rectified units, which learns the regression's errors.

use dsd_progress::Cancelled;
use dsd_spectral::Settings;
use rand::RngExt;

use crate::logistic::{Example, FEATURE_COUNT, Features, Standardizer, dot, sigmoid};
use crate::random::{Purpose, stream};

/// As many hidden units as features, so that every row of parameters has one type.
const UNITS: usize = FEATURE_COUNT;
/// Row f holds feature f's weight in each unit. Then come the units' biases and their output weights.
type Parameters = [Features; FEATURE_COUNT + 2];
const BIASES: usize = FEATURE_COUNT;
const OUTPUTS: usize = FEATURE_COUNT + 1;
const ZEROS: Parameters = [[0.0; UNITS]; FEATURE_COUNT + 2];

const BATCH: usize = 128;
const EPOCHS: usize = 8;
const MAX_STEPS: usize = 8000;
const LEARNING_RATE: f32 = 0.01;
const WEIGHT_DECAY: f32 = 0.1;
/// Adam's `1 - beta_1`, `1 - beta_2` and `epsilon`.
const MEAN_RATE: f32 = 0.1;
const SQUARE_RATE: f32 = 0.01;
const EPSILON: f32 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Perceptron {
    standardizer: Standardizer,
    parameters: Parameters,
}

impl Perceptron {
    /// Trains by AdamW (Loshchilov and Hutter 2019) on a fixed schedule, from a correction of 0. Each
    /// example's offset includes the regression's log-odds.
    pub(super) fn fit(mut examples: Vec<Example>, settings: &Settings) -> Result<Self, Cancelled> {
        let standardizer = Standardizer::new(examples.iter().map(|example| &example.features));
        for example in &mut examples {
            example.features = standardizer.apply(&example.features);
        }
        let mut rng = stream(settings.seed, Purpose::BlendPerceptron, 0);
        let mut model = Self {
            standardizer,
            parameters: ZEROS,
        };
        let bound = (3.0 / FEATURE_COUNT as f32).sqrt();
        for weight in model.parameters[..BIASES].as_flattened_mut() {
            *weight = rng.random_range(-bound..bound);
        }
        let steps = (EPOCHS * examples.len() / BATCH).min(MAX_STEPS);
        let stage = settings.progress.stage("refining the blend", steps);
        let mut moments = vec![(0.0_f32, 0.0_f32); ZEROS.as_flattened().len()];
        for step in 0..steps {
            let mut gradient = ZEROS;
            for _ in 0..BATCH {
                let example = &examples[rng.random_range(0..examples.len())];
                model.add_gradient(example, &mut gradient);
            }
            let rate = LEARNING_RATE * (1.0 - step as f32 / steps as f32);
            let bias_correction = 1.0 - (1.0 - SQUARE_RATE).powi(step as i32 + 1);
            let values = model.parameters.as_flattened_mut().iter_mut();
            let slopes = values.zip(gradient.as_flattened());
            for ((value, slope), (mean, square)) in slopes.zip(&mut moments) {
                *mean += MEAN_RATE * (slope - *mean);
                *square += SQUARE_RATE * (slope * slope - *square);
                let direction = *mean / ((*square / bias_correction).sqrt() + EPSILON);
                *value -= rate * (direction + WEIGHT_DECAY * *value);
            }
            stage.advance(1)?;
        }
        Ok(model)
    }

    /// What to add to the regression's log-odds.
    pub(super) fn correction(&self, features: &Features) -> f32 {
        let inputs = self.standardizer.apply(features);
        dot(&self.activations(&inputs), &self.parameters[OUTPUTS])
    }

    fn activations(&self, inputs: &Features) -> Features {
        let mut sums = self.parameters[BIASES];
        for (&input, weights) in inputs.iter().zip(&self.parameters) {
            add_scaled(&mut sums, input, weights);
        }
        sums.map(|sum| sum.max(0.0))
    }

    fn add_gradient(&self, example: &Example, gradient: &mut Parameters) {
        let activations = self.activations(&example.features);
        let outputs = &self.parameters[OUTPUTS];
        let chance = sigmoid(f64::from(example.offset + dot(&activations, outputs))) as f32;
        let error = chance - f32::from(u8::from(example.is_hidden));
        let deltas: Features = std::array::from_fn(|unit| {
            let active = activations[unit] > 0.0;
            if active { error * outputs[unit] } else { 0.0 }
        });
        add_scaled(&mut gradient[OUTPUTS], error, &activations);
        add_scaled(&mut gradient[BIASES], 1.0, &deltas);
        for (&input, row) in example.features.iter().zip(gradient) {
            add_scaled(row, input, &deltas);
        }
    }
}

fn add_scaled(sums: &mut Features, scale: f32, terms: &Features) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += scale * term;
    }
}
