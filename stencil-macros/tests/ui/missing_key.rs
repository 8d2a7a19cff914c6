stencil_macros::stencil! {
    mod drift {
        equation: u_xx + a*u_x = f,
        points: 3,
    }
}

fn main() {}
