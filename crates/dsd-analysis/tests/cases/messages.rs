//! Notes have severities, errors have kinds, and both name their remedies as typed options.

use std::sync::Arc;

use dsd_analysis::dsd_spectral::{Dims, Norm};
use dsd_analysis::{
    Components, Context, ErrorKind, Message, Metric, MetricOptions, Network, Observer, Parameter,
    ReadOptions, Severity, Source, Spelling,
};

use crate::pieces;

fn names(message: &Message, parameter: Parameter) -> bool {
    message
        .remedies()
        .any(|remedy| remedy.parameter == parameter)
}

#[test]
fn leaving_nodes_out_is_a_warning_with_a_remedy() {
    let network = pieces(Components::Largest);
    let note = network.notes().last().unwrap();
    assert_eq!(note.severity, Severity::Warning);
    assert!(names(&note.message, Parameter::Components));
    assert_eq!(network.notes()[0].severity, Severity::Information);

    let error = network.find("x").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownNode);
    assert!(error.to_string().ends_with("add components=\"all\""));
    assert!(
        error
            .message()
            .spell(Spelling::Flag)
            .ends_with("add --components all")
    );
}

struct Impatient;

impl Observer for Impatient {
    fn is_cancelled(&self) -> bool {
        true
    }
}

#[test]
fn each_failure_has_its_kind() {
    let network = pieces(Components::Largest);
    let fail = |context: Context| network.distances(&Metric::default(), &context).unwrap_err();
    let short = fail(Context::default().max_memory(1));
    assert_eq!(short.kind(), ErrorKind::Memory);
    assert!(names(short.message(), Parameter::Dims));
    assert_eq!(fail(Context::default().threads(0)).kind(), ErrorKind::Usage);
    let stopped = fail(Context::default().observer(Arc::new(Impatient)));
    assert_eq!(stopped.kind(), ErrorKind::Cancelled);

    let read = |source: Source| {
        Network::read(source, &ReadOptions::default())
            .unwrap_err()
            .kind()
    };
    assert_eq!(
        read("absent.tsv".into()),
        ErrorKind::Read(std::io::ErrorKind::NotFound)
    );
    assert_eq!(
        read(Source::bytes("minus.tsv", "a b 1\nb c -1\n")),
        ErrorKind::Input
    );

    let clash = MetricOptions::default()
        .dims(Dims::Auto)
        .norm(Norm::L1)
        .build()
        .unwrap_err();
    assert_eq!(clash.kind(), ErrorKind::Usage);
    assert!(names(clash.message(), Parameter::Norm));
}
