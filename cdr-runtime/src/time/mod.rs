//! Time stepping: backward differences on any sequence of steps, and Crank-Nicolson.

mod history;
pub(crate) mod pace;
pub(crate) mod schedule;
pub(crate) mod state;
pub(crate) mod stepper;
mod watch;
