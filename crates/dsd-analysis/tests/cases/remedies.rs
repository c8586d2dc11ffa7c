//! Each remedy for a nearly disconnected graph works when it is followed.

use dsd_analysis::dsd_spectral::{Diffusion, Sketched, Solver, Truncated};
use dsd_analysis::{Context, Metric, Network, Parameter, ReadOptions, Result, Sigma, Source};

/// Two paths of 150 nodes, joined by `bridge`.
fn edges(bridge: f64) -> String {
    let edge = |k: usize| {
        format!(
            "n{} n{k} {:e}\n",
            k - 1,
            if k == 150 { bridge } else { 1.0 }
        )
    };
    (1..300).map(edge).collect()
}

/// Two rows of 150 points, `gap` apart.
fn points(gap: f64) -> String {
    let point = |k: usize| {
        format!(
            "n{k} {} 0\n",
            k as f64 + if k < 150 { 0.0 } else { gap - 1.0 }
        )
    };
    (0..300).map(point).collect()
}

#[derive(Clone, Debug)]
struct Request {
    text: String,
    options: ReadOptions,
    context: Context,
    metric: Metric,
}

impl Request {
    fn run(&self) -> Result<()> {
        let network = Network::read(Source::bytes("input.txt", self.text.clone()), &self.options)?;
        network.distances(&self.metric, &self.context).map(drop)
    }

    /// Asserts that it is refused, follows the remedies for its kind of input, and returns those of them named.
    fn follow_remedies(&self) -> Vec<Parameter> {
        let Err(error) = self.run() else {
            panic!("{} was not refused under {:?}", self.metric, self.context);
        };
        let (mut mended, mut followed) = (self.clone(), Vec::new());
        for remedy in error.message().remedies() {
            match (
                remedy.parameter,
                remedy.value.as_deref(),
                self.options.points,
            ) {
                (Parameter::Solver, Some(name), _) => {
                    let mut rerouted = self.clone();
                    rerouted.context = rerouted.context.solver(name.parse().unwrap());
                    rerouted.run().unwrap();
                }
                (Parameter::MinWeight, None, false) => mended.options.file.min_weight = Some(1e-3),
                (Parameter::Sigma, Some("auto"), true) => mended.options.sigma = Some(Sigma::Auto),
                (Parameter::Knn, Some(k), true) => mended.options.knn = Some(k.parse().unwrap()),
                (Parameter::MinWeight, _, true) | (Parameter::Sigma | Parameter::Knn, _, false) => {
                    continue;
                }
                _ => panic!("{remedy:?} is not followed here: {error}"),
            }
            followed.push(remedy.parameter);
        }
        mended
            .run()
            .unwrap_or_else(|again| panic!("after {error}: {again}"));
        followed
    }
}

/// Asks `metric` of edges and of points, each with one link of weight `weak`.
fn check(weak: f64, metric: &Metric, context: &Context, first: &[Parameter]) {
    for (text, is_points, last) in [
        (edges(weak), false, &[Parameter::MinWeight][..]),
        (
            points((-weak.ln()).sqrt()),
            true,
            &[Parameter::Sigma, Parameter::Knn],
        ),
    ] {
        let request = Request {
            text,
            options: ReadOptions::default().points(is_points),
            context: context.clone(),
            metric: metric.clone(),
        };
        assert_eq!(request.follow_remedies(), [first, last].concat());
    }
}

fn spectral_metrics() -> [Metric; 3] {
    let map = Metric::Diffusion(Diffusion::at(1).dims(2));
    [
        Metric::Truncated(Truncated::dims(2)),
        Metric::Eigenmap { dims: 2 },
        map,
    ]
}

#[test]
fn beyond_every_route_the_input_is_mended_and_no_route_is_named() {
    let others = [
        Metric::default(),
        Metric::Commute,
        Metric::Sketched(Sketched::dims(8)),
    ];
    for metric in spectral_metrics().iter().chain(&others) {
        check(1e-300, metric, &Context::default(), &[]);
    }
}

#[test]
fn a_forced_route_also_names_the_automatic_one() {
    let [truncated, eigenmap, _] = spectral_metrics();
    for (metric, solver) in [
        (Metric::default(), Solver::Gram),
        (Metric::Sketched(Sketched::dims(8)), Solver::Cholesky),
        (truncated.clone(), Solver::Dense),
        (truncated, Solver::Multigrid),
        (eigenmap, Solver::Cholesky),
    ] {
        check(
            1e-160,
            &metric,
            &Context::default().solver(solver),
            &[Parameter::Solver],
        );
    }
}

#[test]
fn with_no_room_for_the_extended_route_the_mended_input_fits() {
    let metric = Metric::Sketched(Sketched::dims(8));
    let request = Request {
        text: edges(1e-60),
        options: ReadOptions::default(),
        context: Context::default().max_memory(600_000),
        metric,
    };
    assert_eq!(request.follow_remedies(), [Parameter::MinWeight]);
}
