//! Formulas with exact derivatives and vectorised evaluation.
