//! The lowered programs, run in floating point on functions whose derivatives are known.

use stencil_derive::emit::RuntimeKernel;
use stencil_derive::ir::{Centre, Expr, Operator, Program};
use stencil_derive::{Builtin, Proved};

use crate::builtin;

const RATIOS: [f64; 3] = [1.0, 0.7, 1.3];

/// `scale * exp(rates . x)`
#[derive(Clone, Copy)]
struct Wave(f64, [f64; 3]);

impl Wave {
    fn named(name: &str, dimension: usize) -> Self {
        let seed = f64::from(name.as_bytes()[0]);
        Self(
            1.5 * seed.cos(),
            std::array::from_fn(|axis| if axis < dimension { (seed * (axis + 2) as f64).sin() } else { 0.0 }),
        )
    }

    fn derivative(self, orders: [u8; 3]) -> Self {
        Self((0..3).fold(self.0, |scale, axis| scale * self.1[axis].powi(orders[axis].into())), self.1)
    }

    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0, std::array::from_fn(|axis| self.1[axis] + other.1[axis]))
    }

    fn at(self, point: [f64; 3]) -> f64 {
        self.0 * (0..3).map(|axis| self.1[axis] * point[axis]).sum::<f64>().exp()
    }
}

fn evaluate(expr: &Expr, h: f64, [inputs, setup, body]: [&[f64]; 3]) -> f64 {
    let value = |expr| evaluate(expr, h, [inputs, setup, body]);
    match expr {
        Expr::Number(number) => number.to_f64(),
        Expr::H => h,
        Expr::Constant(index) => RATIOS[*index],
        Expr::Input(index) => inputs[*index],
        Expr::Setup(index) => setup[*index],
        Expr::Body(index) => body[*index],
        Expr::Neg(operand) => -value(operand),
        Expr::Binary(Operator::Add, left, right) => value(left) + value(right),
        Expr::Binary(Operator::Sub, left, right) => value(left) - value(right),
        Expr::Binary(Operator::Mul, left, right) => value(left) * value(right),
        Expr::Binary(Operator::Div, left, right) => value(left) / value(right),
    }
}

/// The truncation error at the origin.
fn residual(proved: &Proved, [weights, rhs]: &[Program; 2], h: f64) -> f64 {
    let stencil = proved.stencil();
    let wave = |name: &str| Wave::named(name, stencil.dimension());
    let u = wave("u");
    let mut source = vec![wave("d").times(u)];
    if stencil.equation().contains("e/h") {
        source.push(wave("e").times(u).times(Wave(1.0 / h, [0.0; 3])));
    }
    for (axis, name) in ["a", "b", "c"].into_iter().enumerate() {
        let once = std::array::from_fn(|other| u8::from(other == axis));
        let velocity =
            if stencil.equation().contains("k_x") { wave("k").derivative(once) } else { wave(name) };
        source.extend([u.derivative(once).derivative(once), velocity.times(u.derivative(once))]);
    }
    let ratios = if stencil.spacings().is_empty() { [1.0; 3] } else { RATIOS };
    let point = |offset: [i8; 3]| std::array::from_fn(|axis| f64::from(offset[axis]) * ratios[axis] * h);
    let run = |program: &Program| -> Vec<f64> {
        let inputs = program.inputs.iter().map(|input| {
            let waves = if input.field == "f" { source.clone() } else { vec![wave(&input.field)] };
            waves.iter().map(|wave| wave.derivative(input.derivative).at(point(input.offset))).sum()
        });
        let (inputs, mut setup, mut body): (Vec<f64>, _, _) = (inputs.collect(), Vec::new(), Vec::new());
        for expr in &program.setup {
            setup.push(evaluate(expr, h, [&[], &setup, &[]]));
        }
        for expr in &program.body {
            body.push(evaluate(expr, h, [&inputs, &setup, &body]));
        }
        program.outputs.iter().map(|expr| evaluate(expr, h, [&inputs, &setup, &body])).collect()
    };
    let term = |(offset, weight): ([i8; 3], f64)| {
        weight * if offset == [0; 3] { u.0 } else { u.at(point(offset)) - u.0 }
    };
    stencil.offsets().into_iter().zip(run(weights)).map(term).sum::<f64>() / (h * h) - run(rhs)[0]
}

#[test]
fn each_kernel_shows_its_proved_order() {
    for builtin in Builtin::ALL {
        let proved = builtin.derive().unwrap().proved;
        let programs = [Program::weights(&proved, Centre::RowSum), Program::rhs(&proved)];
        let h = if proved.proof().order == 6 { 0.1 } else { 0.02 };
        let order = (residual(&proved, &programs, h) / residual(&proved, &programs, h / 2.0)).log2();
        assert!((order - f64::from(proved.proof().order)).abs() < 0.2, "{}: {order}", builtin.name);
    }
}

#[test]
fn the_long_kernels_need_a_third_of_the_operations() {
    for name in ["long-2d", "long-3d"] {
        let proved = builtin(name).proved;
        let kernel = RuntimeKernel::new(&proved);
        assert!(3 * kernel.operations() <= kernel.term_by_term(), "{name}: {:?}", kernel.header());
    }
}

#[test]
fn kernels_read_no_more_than_they_should() {
    let highest = |name: &str, fields: &str| {
        let proved = builtin(name).proved;
        let inputs =
            [Program::weights(&proved, Centre::RowSum).inputs, Program::rhs(&proved).inputs].concat();
        assert!(inputs.iter().all(|input| input.offset.iter().filter(|&&step| step != 0).count() <= 1));
        let chosen = inputs.iter().filter(|input| fields.contains(&input.field));
        chosen.map(|input| input.derivative.iter().sum::<u8>()).max().unwrap()
    };
    for name in ["mass-2d", "mass-3d", "mass-box-2d", "mass-box-3d"] {
        assert_eq!((highest(name, "abc"), highest(name, "def")), (2, 0));
    }
    for name in ["long-2d", "long-3d"] {
        assert_eq!((highest(name, "abcd"), highest(name, "ef")), (2, 3));
    }
}
