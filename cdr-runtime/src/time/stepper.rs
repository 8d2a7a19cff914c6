//! Advances an unsteady problem one step at a time.

use std::fmt;
use std::sync::Arc;

use ndarray::{ArrayViewD, IxDyn};

use super::history::{History, Level};
use super::schedule::{Adaptive, Fixed, MAX_STEPS, Schedule};
use super::state::{Header, StepperState};
use super::watch::Watch;
use crate::discrete::equation::Implicit;
use crate::discrete::sample;
use crate::error::{Error, ErrorKind, Result};
use crate::linear::solver::Target;
use crate::mesh::domain::Domain;
use crate::mesh::field::Field;
use crate::problem::model::Model;
use crate::problem::options::{Iteration, Startup, Time, TimeMethod};
use crate::report::diagnose;
use crate::report::solution::Solution;
use crate::report::warning::{Warning, short};
use crate::report::work::Work;
use crate::solve::on_threads;
use crate::solve::stage::Stage;

/// The extrapolated guess is wrong by about ten times the step's own error, so this leaves 1% of that.
const STEP_TARGET: Target = Target { absolute: 0.0, relative: 0.0, reduction: 1e-3, ceiling: 1e-6 };
/// While the guess rests on the initial values, which may be rough, its error says nothing about the step's.
const START_TARGET: Target = Target { absolute: 0.0, relative: 0.0, reduction: 1e-7, ceiling: 1e-9 };
/// How often in a run the grid's resolution is checked, at most.
const CHECKS: f64 = 4.0;

/// An unsteady problem part-way to its end time.
///
/// A step that fails leaves the stepper at the last good one.
///
/// ```
/// use cdr_runtime::{Condition, Grid, Problem, Time};
///
/// let problem = Problem::new(Grid::unit_square(16)?)
///     .all_sides(Condition::value(0.0))
///     .time(Time::until(0.1).step(0.01).initial(1.0));
/// let mut stepper = problem.stepper()?;
/// while stepper.values()[[8, 8]] > 0.5 {
///     stepper.step()?;
/// }
/// assert!((0.05..0.08).contains(&stepper.time()));
/// # Ok::<(), cdr_runtime::Error>(())
/// ```
pub struct Stepper {
    stage: Stage,
    settings: Time,
    schedule: Arc<Schedule>,
    history: History,
    time: f64,
    /// The step that an adaptive run tries next.
    next_step: f64,
    watch: Watch,
    warnings: Vec<Warning>,
}

/// A step that has been computed but not yet accepted.
struct Trial {
    u: Field,
    /// The estimated error that it adds.
    error: f64,
    warnings: Vec<Warning>,
}

impl Stepper {
    pub(crate) fn new(model: &Arc<Model>) -> Result<Self> {
        let problem = &model.problem;
        let (Some(settings), Some(initial)) = (problem.time.clone(), model.initial()) else {
            return Err(Error::invalid("a steady problem has no time steps"));
        };
        let domain = Domain::new(problem.grid.clone(), model.periodic, problem.cluster.clone())?;
        let schedule = Schedule::new(model, &settings, problem.grid.h())?;
        let next_step = match &schedule {
            Schedule::Adaptive(adaptive) => 1e-5 * adaptive.longest.min(settings.end),
            Schedule::Fixed(_) => 0.0,
        };
        let u = sample::on_grid("the initial value", initial, &domain, 0.0, None)?;
        let watch = Watch { extremes: u.extremes(), ..Watch::default() };
        let history =
            History { levels: [Level { u, step: 0.0 }].into(), capacity: settings.method.order() + 1 };
        let stage = Stage::new(model, &domain)?;
        Ok(Self {
            stage,
            settings,
            schedule: Arc::new(schedule),
            history,
            time: 0.0,
            next_step,
            watch,
            warnings: Vec::new(),
        })
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The time at which the run ends.
    pub fn end_time(&self) -> f64 {
        self.settings.end
    }

    /// Whether the end time is reached.
    pub fn is_finished(&self) -> bool {
        self.time >= self.settings.end
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.stage.work
    }

    /// The present values, as in [`Solution::values`].
    pub fn values(&self) -> ArrayViewD<'_, f64> {
        self.history.latest().view()
    }

    /// The present solution, with its error and the warnings so far.
    pub fn solution(&self) -> Result<Solution> {
        self.solution_at(self.time)
    }

    /// The solution at a time within the last step, interpolated at the method's order.
    pub fn solution_at(&self, time: f64) -> Result<Solution> {
        let start = self.time - self.history.levels[0].step;
        if !(start - 1e-12 * self.time..=self.time).contains(&time) {
            return Err(Error::invalid(format!(
                "t = {time} is not within the last step, from {start} to {}",
                self.time
            )));
        }
        let warnings = self.warnings.iter().cloned().chain(self.watch.warning()).collect();
        Solution::new(&self.stage, self.history.at(time - self.time), Some(time), warnings, None)
    }

    /// Steps to the end time.
    pub fn finish(&mut self) -> Result<Solution> {
        while !self.is_finished() {
            self.step()?;
        }
        self.solution()
    }

    /// Takes one step, unless the run is finished.
    pub fn step(&mut self) -> Result<()> {
        if self.is_finished() {
            return Ok(());
        }
        let (model, schedule) = (self.stage.model().clone(), self.schedule.clone());
        let (step, end, trial) = on_threads(&model, || match &*schedule {
            Schedule::Fixed(fixed) => self.fixed_step(fixed),
            Schedule::Adaptive(adaptive) => self.adaptive_step(adaptive),
        })
        .map_err(|error| match error.kind() {
            ErrorKind::NoConvergence => error.context(format!("in the step from t = {}", short(self.time))),
            _ => error,
        })?;
        for warning in trial.warnings {
            if !self.warnings.iter().any(|known| known.kind() == warning.kind()) {
                self.warnings.push(warning);
            }
        }
        self.history.push(trial.u, step);
        self.time = end;
        self.stage.work.steps += 1;
        Ok(())
    }

    fn fixed_step(&mut self, schedule: &Fixed) -> Result<(f64, f64, Trial)> {
        let number = self.stage.work.steps;
        let (step, end) = schedule.step(number);
        let method = self.settings.method;
        let as_paper = self.stage.model().startup(&self.settings) == Startup::CrankNicolson;
        let trial = if method == TimeMethod::CrankNicolson && !schedule.is_graded(number) {
            self.crank_nicolson(None, step, end)?
        } else if as_paper && number + 1 < method.order() {
            let half = self.crank_nicolson(None, 0.5 * step, end - 0.5 * step)?;
            self.crank_nicolson(Some(&half.u), 0.5 * step, end)?
        } else {
            self.backward(step, end, schedule.highest_order(number))?
        };
        // Until the levels are past the start, rough initial data inflate the estimate.
        let is_settled = self.time > 3.0 * self.history.span()
            || (number + 1 == schedule.total() && self.time > self.history.span());
        self.watch.widen(trial.u.extremes());
        if is_settled {
            self.watch.step.note(trial.error, end);
        }
        let has_equal_steps = self.history.levels.len() == self.history.capacity
            && self.history.levels.iter().all(|level| level.step == step);
        // What they leave ringing takes longer to die away.
        if self.time > 8.0 * self.history.span() && has_equal_steps && self.is_checked(end, step) {
            self.watch.look_for_oscillation(&self.history, trial.u.distance(&self.history.at(step)), end);
        }
        Ok((step, end, trial))
    }

    fn adaptive_step(&mut self, control: &Adaptive) -> Result<(f64, f64, Trial)> {
        let tolerance = control.tolerance.max(200.0 * f64::EPSILON * self.history.latest().max_abs());
        let (mut wanted, mut cause) = (control.pace.limit(self.time, self.next_step), None);
        loop {
            let left = self.settings.end - self.time;
            // Two even steps rather than a sliver at the end.
            let step = if left <= 1.02 * wanted { left } else { wanted.min(0.5 * left) };
            if step < (1e-13 * self.time).max(1e-20 * self.settings.end)
                || self.stage.work.steps as f64 > MAX_STEPS
            {
                let message = format!(
                    "the time step has shrunk to {step:.1e}: the solution may blow up, or the data jump"
                );
                return Err(cause.unwrap_or_else(|| Error::diverged(message, Vec::new())));
            }
            let end = if step == left { self.settings.end } else { self.time + step };
            // One level is kept in hand, so that the guess measures the step's error.
            match self.backward(step, end, self.history.levels.len() - 1) {
                Ok(trial) => {
                    // The first step has no earlier level to be judged by, and is tiny instead.
                    let excess = if self.history.levels.len() == 1 { 0.0 } else { trial.error / tolerance };
                    wanted = control.next(step, excess, self.history.levels.len() - 1);
                    if excess <= 1.0 {
                        self.next_step = wanted;
                        return Ok((step, end, trial));
                    }
                }
                Err(error) if error.kind() == ErrorKind::NoConvergence => {
                    (wanted, cause) = (0.25 * step, Some(error))
                }
                Err(error) => return Err(error),
            }
            self.stage.work.rejected_steps += 1;
        }
    }

    fn backward(&mut self, step: f64, end: f64, highest_order: usize) -> Result<Trial> {
        let order = self.history.levels.len().min(highest_order).clamp(1, self.settings.method.order());
        let (shift, history) = self.history.backward_difference(order, step);
        let mut trial = self.implicit(Implicit { time: end, shift, history: &history }, step, end)?;
        trial.error *= step / (step + self.history.span());
        Ok(trial)
    }

    /// Half a backward Euler step from `start` or the latest level, and the same again by extrapolation.
    fn crank_nicolson(&mut self, start: Option<&Field>, step: f64, end: f64) -> Result<Trial> {
        let (time, shift) = (end - 0.5 * step, 2.0 / step);
        let history = Field::sum(&[(shift, start.unwrap_or(self.history.latest()))]);
        let mut trial = self.implicit(Implicit { time, shift, history: &history }, time - self.time, end)?;
        trial.u = Field::sum(&[(2.0, &trial.u), (-1.0, start.unwrap_or(self.history.latest()))]);
        trial.error /= 3.0;
        Ok(trial)
    }

    /// Solves for the values a time `ahead`, in a step that ends at `end`. The trial's error is the guess's.
    fn implicit(&mut self, implicit: Implicit<'_>, ahead: f64, end: f64) -> Result<Trial> {
        let model = self.stage.model().clone();
        let target = match model.problem.tolerance {
            Some(tolerance) => Target::relative(tolerance),
            None if self.stage.work.steps < self.history.capacity => START_TARGET,
            None => STEP_TARGET,
        };
        // Halfway through a step, the mean of the values at its ends keeps the next level's exact.
        // The paper takes the values at the half step instead.
        let mut at_end = None;
        if implicit.time < end && model.startup(&self.settings) == Startup::Graded {
            self.stage.impose(at_end.insert(self.history.latest().clone()), end)?;
        }
        let impose = |stage: &mut Stage, mut u: Field| -> Result<Field> {
            stage.impose(&mut u, implicit.time)?;
            at_end.iter().for_each(|at_end| stage.sides.impose_mean(&mut u, self.history.latest(), at_end));
            Ok(u)
        };
        let guess = impose(&mut self.stage, self.history.at(ahead))?;
        let mut solve_from = |start: Option<&Field>| {
            let mut u = match start {
                Some(guess) => guess.clone(),
                None => impose(&mut self.stage, self.history.latest().clone())?,
            };
            self.stage.solve(&mut u, Some(implicit), target).map(|()| u)
        };
        // The paper's iteration starts from the last level. So does a second try: an extrapolation can overshoot.
        let u = match model.nonlinear {
            true if model.problem.iteration != Iteration::Accelerated => solve_from(None),
            true => solve_from(Some(&guess)).or_else(|_| solve_from(None)),
            false => solve_from(Some(&guess)),
        }?;
        let warnings = if self.is_checked(end, ahead) {
            diagnose::resolution(&self.stage, &u, Some(implicit))?
        } else {
            Vec::new()
        };
        Ok(Trial { error: u.distance(&guess), u, warnings })
    }

    /// Whether the step to `end` is one of the few that are examined.
    fn is_checked(&self, end: f64, step: f64) -> bool {
        let part = |time: f64| (CHECKS * time / self.settings.end).floor();
        end == self.settings.end || (part(end) > part(self.time) && self.time > 8.0 * step)
    }

    /// Everything needed to go on from here.
    pub fn state(&self) -> StepperState {
        let header = Header {
            time: self.time,
            next_step: self.next_step,
            unconverged: self.stage.unconverged,
            experience: self.stage.experience,
            work: self.stage.work,
            watch: self.watch,
            steps: self.history.levels.iter().map(|level| level.step).collect(),
            warnings: self.warnings.clone(),
        };
        let levels = self.history.levels.iter().map(|level| level.u.view().as_standard_layout().into_owned());
        StepperState::new(header.write(), levels.collect())
    }

    /// Goes back, or forward, to a state of the same problem. With the same number of threads, the
    /// run then gives the same bits as the one that the state came from.
    pub fn restore(&mut self, state: &StepperState) -> Result<()> {
        let domain = self.stage.domain().clone();
        let header =
            domain.agree(Header::read(state.words()).and_then(|header| self.check(header, state)))?;
        let nodes = &domain.nodes;
        let levels = state.levels().iter().zip(&header.steps).map(|(values, &step)| {
            let mut u = Field::zeros(&domain);
            for node in nodes.nodes() {
                u.values[nodes.index(node)] = values[IxDyn(&node[..nodes.dimension])];
            }
            u.exchange();
            Level { u, step }
        });
        let mut stage = Stage::new(self.stage.model(), &domain)?;
        (stage.work, stage.experience, stage.unconverged) =
            (header.work, header.experience, header.unconverged);
        (self.stage, self.history.levels) = (stage, levels.collect());
        (self.time, self.next_step) = (header.time, header.next_step);
        (self.watch, self.warnings) = (header.watch, header.warnings);
        Ok(())
    }

    fn check(&self, header: Header, state: &StepperState) -> Result<Header> {
        let (levels, steps) = (state.levels(), header.work.steps);
        let on_schedule = match &*self.schedule {
            Schedule::Fixed(_) if steps == 0 => header.time == 0.0,
            Schedule::Fixed(fixed) => steps <= fixed.total() && fixed.step(steps - 1).1 == header.time,
            Schedule::Adaptive(_) => header.time <= self.settings.end && header.next_step > 0.0,
        };
        let fits = on_schedule
            && levels.len() == header.steps.len()
            && levels.len() == self.history.capacity.min(steps + 1)
            && header.steps.iter().take(steps).all(|&step| step > 0.0)
            && levels.iter().all(|level| {
                level.shape() == self.values().shape() && level.iter().all(|value| value.is_finite())
            });
        if fits {
            Ok(header)
        } else {
            Err(Error::invalid("the saved state does not fit this problem's grid and time steps"))
        }
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper")
            .field("time", &self.time)
            .field("work", &self.stage.work)
            .finish_non_exhaustive()
    }
}
