stencil_macros::stencil! {
    mod drift {
        equation: u_xx + a*u_x + d*u = f,
        order: 30,
        points: 3,
    }
}

fn main() {}
