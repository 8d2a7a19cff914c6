//! The items of a Rust module: a kernel that needs no other crate and, on request, one for `cdr-runtime`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::error::Error;

use super::routine::{Lowered, Routine, check_range};
use super::{RuntimeKernel, rust, scopes};

/// The items have no inner attributes, so that `include!` takes them.
pub(super) fn items(kernel: &Lowered, runtime: Option<&TokenStream>) -> Result<TokenStream, Error> {
    let dimension = Literal::usize_unsuffixed(kernel.dimension());
    let order = Literal::i32_unsuffixed(kernel.order());
    let offsets = kernel.proved.stencil().offsets();
    let points = Literal::usize_unsuffixed(offsets.len());
    let offsets = offsets.iter().map(|node| array(&node[..kernel.dimension()]));

    let (weight_inputs, rhs_inputs) = (format_ident!("WeightInputs"), format_ident!("RhsInputs"));
    let structures = [(&weight_inputs, "weights", &kernel.weights), (&rhs_inputs, "rhs", &kernel.rhs)]
        .map(|(name, function, routine)| structure(name, function, routine, kernel.dimension()));
    let (weights, rhs) = (function(&kernel.weights, &weight_inputs), function(&kernel.rhs, &rhs_inputs));
    let [(weight_parameters, weight_body), (rhs_parameters, rhs_body)] = [weights, rhs];
    let [weights, rhs] =
        [&kernel.weights, &kernel.rhs].map(|routine| routine.program.outputs.iter().map(rust::expression));

    let (unused, arithmetic) = (may_be_unused(), arithmetic_lints());
    let runtime = runtime.map(|path| runtime_kernel(kernel, path)).transpose()?;
    Ok(scopes::flattened(quote! {
        #[doc = " The number of space dimensions."]
        #unused
        pub const DIMENSION: usize = #dimension;

        #[doc = " The proved order."]
        #unused
        pub const ORDER: u32 = #order;

        #[doc = " The nodes, relative to the centre."]
        #unused
        pub const OFFSETS: [[i8; #dimension]; #points] = [#(#offsets),*];

        #(#structures)*

        #[doc = " The weights at one node, in the order of [`OFFSETS`]."]
        #[inline]
        #[must_use]
        #unused
        #arithmetic
        pub fn weights(#weight_parameters) -> [f64; #points] {
            #weight_body
            [#(#weights),*]
        }

        #[doc = " The right side at one node."]
        #[inline]
        #[must_use]
        #unused
        #arithmetic
        pub fn rhs(#rhs_parameters) -> f64 {
            #rhs_body
            #(#rhs)*
        }

        #runtime
    }))
}

/// The caller chooses the module's visibility, and which of its items to use.
fn may_be_unused() -> TokenStream {
    quote!(#[allow(dead_code, unreachable_pub)])
}

/// Lints on the style of long arithmetic. `mul_add` would round differently, and is slow without FMA.
fn arithmetic_lints() -> TokenStream {
    quote! {
        #[allow(
            clippy::approx_constant,
            clippy::let_and_return,
            clippy::missing_const_for_fn,
            clippy::possible_missing_comma,
            clippy::similar_names,
            clippy::suboptimal_flops,
            clippy::suspicious_operation_groupings,
            clippy::too_many_lines,
            clippy::trivially_copy_pass_by_ref,
            clippy::unreadable_literal
        )]
    }
}

fn array<T: Copy + Into<i32>>(values: &[T]) -> TokenStream {
    let values = values.iter().map(|&value| Literal::i32_unsuffixed(value.into()));
    quote!([#(#values),*])
}

fn structure(name: &Ident, function: &str, routine: &Routine, dimension: usize) -> TokenStream {
    let summary = format!(" What [`{function}`] reads at one node.");
    let arguments = &routine.arguments;
    let fields: Vec<_> = arguments.iter().map(|argument| format_ident!("{}", argument.identifier)).collect();
    let labels = arguments.iter().map(|argument| format!(" `{}`", argument.label));
    let calls = arguments.iter().map(|argument| {
        let (derivative, offset) =
            (array(&argument.derivative[..dimension]), array(&argument.offset[..dimension]));
        let field = &argument.field;
        quote!(value(#field, #derivative, #offset))
    });
    let value = if arguments.is_empty() { quote!(_value) } else { quote!(mut value) };
    let (dimension, unused) = (Literal::usize_unsuffixed(dimension), may_be_unused());
    quote! {
        #[doc = #summary]
        #[derive(Clone, Copy, Debug, Default)]
        #unused
        #[allow(clippy::struct_field_names)]
        pub struct #name {
            #(#[doc = #labels] pub #fields: f64,)*
        }

        #unused
        #[allow(clippy::too_many_lines)]
        impl #name {
            #[doc = " Takes each input from `value(name, derivative, offset)`, with the equation's own names."]
            #[inline]
            #[must_use]
            pub fn from_fn(#value: impl FnMut(&'static str, [u8; #dimension], [i8; #dimension]) -> f64) -> Self {
                Self { #(#fields: #calls),* }
            }
        }
    }
}

/// The parameters and the statements.
fn function(routine: &Routine, structure: &Ident) -> (TokenStream, TokenStream) {
    let h = if routine.uses_h() { quote!(h) } else { quote!(_h) };
    let inputs = if routine.arguments.is_empty() { quote!(_inputs) } else { quote!(inputs) };
    let names = routine.arguments.iter().map(|argument| rust::expression(&argument.expr));
    let fields = routine.arguments.iter().map(|argument| format_ident!("{}", argument.identifier));
    let [setup, body] = rust::statements(&routine.program);
    (quote!(#h: f64, #inputs: &#structure), quote!(#(let #names = inputs.#fields;)* #setup #body))
}

fn runtime_kernel(kernel: &Lowered, path: &TokenStream) -> Result<TokenStream, Error> {
    let rows = RuntimeKernel::new(kernel.proved);
    check_range(&rows.weights)?;
    let (ident, module) = (format_ident!("Kernel"), quote!(#path::kernel));
    let items = rows.tokens(kernel.name, &quote!(pub), &ident, &module);
    let (unused, arithmetic) = (may_be_unused(), arithmetic_lints());
    Ok(quote! {
        #[allow(unreachable_pub, unused_imports)]
        pub use self::rows::Kernel;

        #unused
        #arithmetic
        #[allow(clippy::inline_always, clippy::too_long_first_doc_paragraph)]
        mod rows {
            #items
        }
    })
}
