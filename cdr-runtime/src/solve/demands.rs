//! The coarsest grid and steps that see all that the problem's own grid and steps show of the data.
//!
//! Coarser ones could agree with each other just because all of them miss a narrow feature.

use std::sync::Arc;

use ndarray::{Array3, Axis, aview1};

use crate::discrete::equation::{Equation, Implicit, State};
use crate::discrete::sample;
use crate::error::Result;
use crate::mesh::difference;
use crate::mesh::domain::Domain;
use crate::mesh::field::Field;
use crate::problem::model::Model;
use crate::report::diagnose::{ROUGH, roughest, roughness};
use crate::time::pace::{INTERVALS, Pace, levels};

/// The most cells along an axis on which the data are looked at, in 2D and 3D.
const MOST_CELLS: [usize; 2] = [1024, 128];
const MOST_INTERVALS: f64 = 20_000.0;

pub(super) struct Demands {
    /// Along the first axis.
    pub cells: f64,
    pub steps: f64,
    /// Whether the problem's own grid resolves its coefficients and initial values.
    pub is_smooth: bool,
}

impl Demands {
    pub fn of(model: &Arc<Model>) -> Result<Self> {
        let (mut times, mut steps) = (vec![0.0], 0.0);
        if let Some(time) = &model.problem.time {
            let h = model.problem.grid.h();
            let own = time.end / time.step.as_ref().map_or(h, |step| step(h));
            let least = if time.tolerance.is_some() { INTERVALS as f64 } else { 8.0 };
            let pace = Pace::new(model, time.end, own.max(least).min(MOST_INTERVALS) as usize)?;
            steps = time.end / pace.shortest();
            times.extend(pace.peak_times);
            times.sort_by(f64::total_cmp);
            times.dedup();
        }
        let grid = model.problem.grid.coarsened_to(MOST_CELLS[model.dimension() - 2])?;
        let domain = Domain::new(grid.clone(), model.periodic, None)?;
        let end = model.problem.time.as_ref().map_or(0.0, |time| time.end);
        let levels = if model.nonlinear { levels(model, &domain, end) } else { vec![0.0] };
        // The solves themselves report what is wrong with the data.
        let inside = levels
            .iter()
            .flat_map(|&level| roughness_inside(model, &domain, &times, level))
            .fold(0.0, f64::max);
        let sides = model.side_data().flat_map(|datum| {
            let times = if datum.data.depends_on_time() { &times[..] } else { &times[..1] };
            times.iter().map(|&time| roughness_along(&datum.sample(&grid, time))).collect::<Vec<_>>()
        });
        let share = (sides.fold(inside, f64::max) / ROUGH).min(1.0).cbrt();
        Ok(Self { cells: share * grid.cells()[0] as f64, steps, is_smooth: inside <= ROUGH })
    }
}

/// Where the solution is taken to be the constant `level`.
fn roughness_inside(model: &Arc<Model>, domain: &Arc<Domain>, times: &[f64], level: f64) -> Result<f64> {
    let (equation, mut u) = (Equation::new(model, domain)?, Field::zeros(domain));
    u.add_constant(level);
    let initial =
        model.initial().map(|initial| sample::on_grid("the initial value", initial, domain, 0.0, None));
    let mut worst = initial.transpose()?.map_or(0.0, |initial| roughness(&initial).value);
    for &time in times {
        let step = Some(Implicit { time, shift: 0.0, history: &u });
        let snapshot = equation.snapshot(State { u: Some(&u), step, newton: false })?;
        worst = roughest(&snapshot)?.map_or(worst, |(_, peak)| peak.value.max(worst));
    }
    Ok(worst)
}

/// [`roughness`] for the values on a side.
fn roughness_along(values: &Array3<f64>) -> f64 {
    let [first, fourth] = [1, 4].map(|derivative| {
        let weights = aview1(difference::weights(derivative, 5, 2));
        let lanes = (0..3).flat_map(|axis| values.lanes(Axis(axis)));
        lanes.fold(0.0, |most: f64, lane| {
            lane.windows(5).into_iter().fold(most, |most, window| most.max(window.dot(&weights).abs()))
        })
    });
    fourth / (first + 1e-6 * values.fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs())))
}
