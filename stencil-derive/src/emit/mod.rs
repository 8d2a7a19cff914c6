//! Printers, from the [IR](crate::ir) to source code.

mod kernel;
mod rust;

pub use kernel::RuntimeKernel;
pub use rust::format_rust;
