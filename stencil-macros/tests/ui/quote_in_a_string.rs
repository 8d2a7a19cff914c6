stencil_macros::stencil! {
    mod drift {
        equation: "u_xx = f\"\norder = 2",
        order: 4,
        points: 3,
    }
}

fn main() {}
