stencil_macros::stencil! {
    mod drift {
        equation: u_xx + 2 a*u = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
