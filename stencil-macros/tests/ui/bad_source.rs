stencil_macros::stencil! {
    mod drift {
        equation: u_xx + a*u_x = f,
        order: 4,
        points: 3,
        source: value,
    }
}

fn main() {}
