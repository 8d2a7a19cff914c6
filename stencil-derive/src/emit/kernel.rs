//! Row kernels that implement the trait `Kernel` of `cdr-runtime`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::ir::{Centre, Expr, Program};
use crate::prove::Proved;

use super::rust;

/// A proved stencil, lowered for the trait `Kernel`.
#[derive(Clone, Debug)]
pub struct RuntimeKernel<'a> {
    proved: &'a Proved,
    pub(super) weights: Program,
    rhs: Program,
}

impl<'a> RuntimeKernel<'a> {
    /// Lowers the stencil.
    pub fn new(proved: &'a Proved) -> Self {
        Self { proved, weights: Program::weights(proved, Centre::RowSum), rhs: Program::rhs(proved) }
    }

    /// The operations for each node, in the weights and the right side together.
    pub fn operations(&self) -> usize {
        self.weights.operations() + self.rhs.operations()
    }

    /// The same count if the polynomials were evaluated term by term.
    pub fn term_by_term(&self) -> usize {
        self.weights.term_by_term + self.rhs.term_by_term
    }

    /// Lines that state the equation, the proved order, the inputs and the operation counts.
    pub fn header(&self) -> Vec<String> {
        let (stencil, order) = (self.proved.stencil(), self.proved.proof().order);
        let mut lines = vec![format!(
            "`{}` on {} points, proved to have order {order}.",
            stencil.equation(),
            stencil.offsets().len()
        )];
        for (part, program) in [("Weights", &self.weights), ("Right side", &self.rhs)] {
            let labels: Vec<_> = program.inputs.iter().map(|input| input.label.as_str()).collect();
            let inputs =
                if labels.is_empty() { "no rows".to_owned() } else { format!("`{}`", labels.join(" ")) };
            lines.push(String::new());
            lines.push(format!(
                "{part}: {} operations a node ({} term by term), from {inputs}.",
                program.operations(),
                program.term_by_term
            ));
        }
        lines
    }

    /// A documented unit struct `ident`, and its implementation of the trait.
    ///
    /// `name` is for messages, and `module` is the path to the trait's module, such as `::cdr_runtime::kernel`.
    pub fn tokens(
        &self,
        name: &str,
        visibility: &TokenStream,
        ident: &Ident,
        module: &TokenStream,
    ) -> TokenStream {
        let stencil = self.proved.stencil();
        let header =
            self.header().into_iter().map(|line| if line.is_empty() { line } else { format!(" {line}") });
        let dimension = Literal::usize_unsuffixed(stencil.dimension());
        let order = Literal::i32_unsuffixed(self.proved.proof().order);
        let offsets = stencil.offsets().into_iter().map(triple);
        let (constants, spacings) = (stencil.constants(), stencil.spacings());
        let constants = (!constants.is_empty()).then(|| quote!(.constants(&[#(#constants),*])));
        let spacings = (!spacings.is_empty()).then(|| quote!(.spacings(&[#(#spacings),*])));
        let [weight_inputs, rhs_inputs] = [&self.weights, &self.rhs].map(|program| {
            let inputs = program.inputs.iter().map(|input| {
                let (field, derivative, offset) =
                    (&input.field, triple(input.derivative), triple(input.offset));
                quote!(kernel::Input::new(#field, #derivative, #offset))
            });
            quote!(&[#(#inputs),*])
        });
        let count = Literal::usize_unsuffixed(self.weights.outputs.len());
        let (weights, rhs) =
            (rows(&format_ident!("weights"), &self.weights), rows(&format_ident!("rhs"), &self.rhs));
        quote! {
            #(#[doc = #header])*
            #[derive(Clone, Copy, Debug, Default)]
            #visibility struct #ident;

            const _: () = {
                use #module as kernel;

                static SIGNATURE: kernel::Signature = kernel::Signature::new(#name, #dimension, #order, &[#(#offsets),*])
                    #constants #spacings .weight_inputs(#weight_inputs).rhs_inputs(#rhs_inputs);

                #weights
                #rhs

                impl kernel::Kernel for #ident {
                    fn signature(&self) -> &'static kernel::Signature {
                        &SIGNATURE
                    }

                    fn weights(&self, h: f64, constants: &[f64], inputs: &[&[f64]], len: usize, out: &mut [kernel::Block]) {
                        let out = out.first_chunk_mut::<#count>().expect("one block for each offset");
                        kernel::vectorised(#[inline(always)] || weights(h, constants, inputs, len, out));
                    }

                    fn rhs(&self, h: f64, constants: &[f64], inputs: &[&[f64]], len: usize, out: &mut kernel::Block) {
                        kernel::vectorised(#[inline(always)] || rhs(h, constants, inputs, len, ::core::array::from_mut(out)));
                    }
                }
            };
        }
    }
}

fn triple(values: [impl Into<i32>; 3]) -> TokenStream {
    let values = values.map(|value| Literal::i32_unsuffixed(value.into()));
    quote!([#(#values),*])
}

/// A function that runs `program` along a row.
///
/// It is apart from the closure because only a parameter tells the compiler that `out` overlaps no input.
fn rows(name: &Ident, program: &Program) -> TokenStream {
    let parameter = |name: &str, is_used: bool| format_ident!("{}{name}", if is_used { "" } else { "_" });
    let used: Vec<usize> =
        (0..=u8::MAX.into()).filter(|&index| program.any(|expr| *expr == Expr::Constant(index))).collect();
    let h = parameter("h", program.any(|expr| *expr == Expr::H));
    let (constants, inputs) =
        (parameter("constants", !used.is_empty()), parameter("inputs", !program.inputs.is_empty()));
    let (constant_names, constant_indices) =
        (used.iter().copied().map(rust::constant), used.iter().copied().map(Literal::usize_unsuffixed));

    let indices = |count: usize| (0..count).map(Literal::usize_unsuffixed);
    let rows: Vec<_> = (0..program.inputs.len()).map(|index| format_ident!("r{index}")).collect();
    let (row_indices, values) = (indices(rows.len()), (0..rows.len()).map(rust::input));
    let [setup, body] = rust::statements(program);
    let count = Literal::usize_unsuffixed(program.outputs.len());
    let (output_indices, outputs) =
        (indices(program.outputs.len()), program.outputs.iter().map(rust::expression));
    quote! {
        #[inline(always)]
        #[allow(clippy::needless_range_loop)]
        fn #name(#h: f64, #constants: &[f64], #inputs: &[&[f64]], len: usize, out: &mut [kernel::Block; #count]) {
            assert!(len <= kernel::BLOCK);
            #(let #constant_names = constants[#constant_indices];)*
            #setup
            #(let #rows = &inputs[#row_indices][..len];)*
            for i in 0..len {
                #(let #values = #rows[i];)*
                #body
                #(out[#output_indices][i] = #outputs;)*
            }
        }
    }
}
