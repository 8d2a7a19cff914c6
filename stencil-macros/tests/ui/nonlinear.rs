stencil_macros::stencil! {
    mod drift {
        equation: u_xx + u*u_x + d*u = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
