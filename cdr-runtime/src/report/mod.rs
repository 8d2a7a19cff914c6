//! What a solve hands back, and the checks behind its warnings.

pub(crate) mod diagnose;
mod exact;
pub(crate) mod solution;
pub(crate) mod warning;
pub(crate) mod work;
