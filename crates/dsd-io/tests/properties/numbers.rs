use dsd_io::format_number;
use dsd_synth::strategies::config;
use proptest::prelude::*;

/// C's definition of `%.8g`, through the standard library's exact formatting.
fn by_definition(value: f64) -> String {
    let trim = |digits: &str| {
        if digits.contains('.') {
            digits
                .trim_end_matches('0')
                .trim_end_matches('.')
                .to_owned()
        } else {
            digits.to_owned()
        }
    };
    let scientific = format!("{value:.7e}");
    let (digits, exponent) = scientific.split_once('e').unwrap();
    match exponent.parse::<i32>().unwrap() {
        exponent @ -4..8 => trim(&format!("{value:.*}", (7 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trim(digits)),
    }
}

fn number() -> impl Strategy<Value = f64> {
    let scaled = |digits: BoxedStrategy<f64>| {
        (digits, -30..12).prop_map(|(digits, exponent)| digits * 10_f64.powi(exponent))
    };
    prop_oneof![
        prop::num::f64::NORMAL
            | prop::num::f64::SUBNORMAL
            | prop::num::f64::POSITIVE
            | prop::num::f64::NEGATIVE,
        scaled((1.0..10.0).boxed()),
        scaled((1..1000).prop_map(f64::from).boxed()),
        scaled(
            (10_000_000..100_000_000)
                .prop_map(|digits| f64::from(digits) + 0.5)
                .boxed()
        ),
        scaled((99_999_998.0..100_000_002.0).boxed()),
    ]
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn numbers_are_rounded_correctly_to_8_digits(values in prop::collection::vec(number(), 200)) {
        for value in values {
            prop_assert_eq!(format_number(value), by_definition(value));
        }
    }
}
