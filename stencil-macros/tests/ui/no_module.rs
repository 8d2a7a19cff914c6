stencil_macros::stencil! {
    equation: u_xx + a*u_x = f,
}

fn main() {}
