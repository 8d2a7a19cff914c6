stencil_macros::stencil! {
    mod drift {
        equation: u_xx + a*u_x = f,
        order: 4,
        points: 3,
        pins: { "1: a*h": 3, "-1: a*h": 3 },
    }
}

fn main() {}
