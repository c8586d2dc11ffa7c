//! Every choice of route. A metric lists the [`Routes`] that can compute it, [`plan`] puts them in order
//! without solving anything, and one loop tries them.

pub(crate) mod cost;
mod rules;
mod statistics;
#[cfg(test)]
mod tests;
mod traps;

pub(crate) use rules::{Job, may_refine, plan};
pub(crate) use statistics::Statistics;

use crate::{Result, Settings, Solver, SpectralError};

/// A kind of refusal that another route may overcome.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Failure {
    Inaccuracy,
    Stall,
    Memory,
}

impl Failure {
    fn of(error: &SpectralError) -> Option<Self> {
        match error {
            SpectralError::IllConditioned { .. } => Some(Self::Inaccuracy),
            SpectralError::OutOfMemory { .. } => Some(Self::Memory),
            SpectralError::NoConvergence { .. } => Some(Self::Stall),
            _ => None,
        }
    }
}

/// One route of a plan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    solver: Solver,
    /// Its estimated time, where that was needed to place it.
    seconds: Option<f64>,
    /// Unless it comes first, it runs only if the last refusal was one of these.
    after: &'static [Failure],
}

impl Step {
    fn new(solver: Solver, seconds: impl Into<Option<f64>>) -> Self {
        let (seconds, after) = (seconds.into(), &[Failure::Inaccuracy]);
        Self {
            solver,
            seconds,
            after,
        }
    }

    fn fallback(solver: Solver, after: &'static [Failure]) -> Self {
        let seconds = None;
        Self {
            solver,
            seconds,
            after,
        }
    }
}

type Route<'a, T> = Box<dyn Fn() -> Result<T> + 'a>;

/// The routes that can compute one result, from fast to safe.
pub(crate) struct Routes<'a, T> {
    name: &'static str,
    settings: &'a Settings,
    solvers: Vec<Solver>,
    routes: Vec<Route<'a, T>>,
}

impl<'a, T> Routes<'a, T> {
    /// An empty list for the result that errors call `name`.
    pub(crate) fn new(name: &'static str, settings: &'a Settings) -> Self {
        let (solvers, routes) = (Vec::new(), Vec::new());
        Self {
            name,
            settings,
            solvers,
            routes,
        }
    }

    pub(crate) fn with(mut self, solver: Solver, route: impl Fn() -> Result<T> + 'a) -> Self {
        self.solvers.push(solver);
        self.routes.push(Box::new(route));
        self
    }

    /// Runs the forced route, or else each in turn until one is accurate enough.
    pub(crate) fn in_order(self) -> Result<T> {
        if self.settings.solver != Solver::Auto {
            return self.force(self.settings.solver);
        }
        let steps = self.solvers.iter().map(|&solver| Step::new(solver, None));
        self.try_in_turn(&Vec::from_iter(steps))
    }

    /// Runs the forced route, or else follows the plan for `job`.
    pub(crate) fn planned(self, job: Job, statistics: &Statistics) -> Result<T> {
        let forced = self.settings.solver;
        if forced != Solver::Auto && (self.solvers.contains(&forced) || !job.is_auxiliary()) {
            return self.force(forced);
        }
        let steps = plan(job, &self.solvers, statistics, self.settings)?;
        statistics.keep_for(steps[0].solver);
        self.try_in_turn(&steps)
    }

    fn try_in_turn(&self, steps: &[Step]) -> Result<T> {
        let mut outcome = self.run(steps[0].solver);
        for step in &steps[1..] {
            let failure = outcome.as_ref().err().and_then(Failure::of);
            if failure.is_some_and(|failure| step.after.contains(&failure)) {
                match self.run(step.solver) {
                    // The earlier refusal is the better explanation, unless more memory is sure to help.
                    Err(SpectralError::OutOfMemory { .. })
                        if step.solver != Solver::Extended && failure != Some(Failure::Memory) => {}
                    next => outcome = next,
                }
            }
        }
        outcome
    }

    fn force(&self, solver: Solver) -> Result<T> {
        self.run(solver).map_err(SpectralError::when_forced)
    }

    fn run(&self, solver: Solver) -> Result<T> {
        match self.solvers.iter().position(|&listed| listed == solver) {
            Some(index) => self.routes[index]().map_err(|error| error.of_route(solver)),
            None => Err(SpectralError::unsupported(solver, self.name, &self.solvers)),
        }
    }
}
