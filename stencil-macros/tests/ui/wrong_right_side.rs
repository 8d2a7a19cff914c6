stencil_macros::stencil! {
    mod drift {
        equation: u_xx + a*u_x = 2*g,
        order: 4,
        points: 3,
    }
}

fn main() {}
