//! What a program may move to, and share between, threads.

// The compiler checks these.
const _: () = {
    const fn require<T: Send + Sync>() {}
    require::<(
        dsd_graph::ConnectedGraph,
        dsd_graph::LabelSets,
        dsd_graph::Partition,
        dsd_graph::GraphError,
    )>();
    require::<(
        dsd_io::NetworkOptions,
        dsd_io::LabelOptions,
        dsd_io::Report,
        dsd_io::IoError,
    )>();
    require::<(dsd_markov::MarkovChain, dsd_markov::MarkovError)>();
    require::<(
        dsd_spectral::Embedding,
        dsd_spectral::Spectrum,
        dsd_spectral::Settings,
        dsd_spectral::SpectralError,
    )>();
    require::<(
        dsd_eval::function::Predictor,
        dsd_eval::links::Blend,
        dsd_eval::EvalError,
    )>();
    require::<(dsd_synth::Planted, dsd_synth::SynthError, dsd_plot::Figure)>();
};
