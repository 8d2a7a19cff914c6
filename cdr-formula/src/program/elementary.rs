//! Elementary functions without branches or tables, so that loops over them vectorise. Each reduces its
//! argument and sums a Taylor series, and is good to a few units in the last place.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

/// Adding this rounds a small number to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Up to here the multiples of the leading parts of pi are exact.
pub(super) const MAX_ANGLE: f64 = 1e6;

/// The leading 30 bits, whose product with a small integer is exact.
const fn head(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & !((1 << 23) - 1))
}

// The last term of each is what rounding the constant to f64 lost.
const PI_PARTS: [f64; 3] = [head(PI), PI - head(PI), 1.224_646_799_147_353_2e-16];
const LN_2_PARTS: [f64; 2] = [head(LN_2), LN_2 - head(LN_2) + 2.319_046_813_846_299_6e-17];

/// `sign^i / (first + step*i)!`
const fn inverse_factorials<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut i, mut n, mut factorial) = (0, 1, 1.0);
    while i < N {
        while n < first + step * i {
            n += 1;
            factorial *= n as f64;
        }
        terms[i] = 1.0 / factorial;
        factorial *= sign;
        i += 1;
    }
    terms
}

/// `a*b + c`. Without the instruction, `mul_add` would be a slow library call.
#[inline(always)]
pub(super) fn mul_add<const FMA: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FMA { a.mul_add(b, c) } else { a * b + c }
}

/// Sums the even and the odd powers apart, which halves the chain of dependent operations.
#[inline(always)]
fn polynomial<const FMA: bool, const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let (mut even, mut odd) = (coefficients[N - 2], coefficients[N - 1]);
    for i in (0..N / 2 - 1).rev() {
        even = mul_add::<FMA>(even, x * x, coefficients[2 * i]);
        odd = mul_add::<FMA>(odd, x * x, coefficients[2 * i + 1]);
    }
    mul_add::<FMA>(odd, x, even)
}

/// Gives `k` and `m` with `exp(x) = 2^k * (1 + m)`.
#[inline(always)]
fn reduce_exp<const FMA: bool>(x: f64) -> (f64, f64) {
    let k = mul_add::<FMA>(x, LOG2_E, ROUNDER) - ROUNDER;
    let r = mul_add::<FMA>(k, -LN_2_PARTS[1], mul_add::<FMA>(k, -LN_2_PARTS[0], x));
    let series = polynomial::<FMA, 12>(r, &const { inverse_factorials(2, 1, 1.0) });
    (k, mul_add::<FMA>(r * r, series, r))
}

#[inline(always)]
fn power_of_two(k: f64) -> f64 {
    f64::from_bits((k + (ROUNDER + 1023.0)).to_bits() << 52)
}

#[inline(always)]
pub(super) fn exp<const FMA: bool>(x: f64) -> f64 {
    let (k, m) = reduce_exp::<FMA>(x.clamp(-750.0, 750.0));
    // In two halves, the scaling overflows and underflows as it should.
    let half = mul_add::<FMA>(k, 0.5, ROUNDER) - ROUNDER;
    (1.0 + m) * power_of_two(half) * power_of_two(k - half)
}

#[inline(always)]
pub(super) fn tanh<const FMA: bool>(x: f64) -> f64 {
    let (k, m) = reduce_exp::<FMA>(2.0 * x.abs().clamp(0.0, 20.0));
    let exp_minus_one = mul_add::<FMA>(power_of_two(k), m, power_of_two(k) - 1.0);
    (exp_minus_one / (exp_minus_one + 2.0)).copysign(x)
}

#[inline(always)]
pub(super) fn sech_squared<const FMA: bool>(x: f64) -> f64 {
    let decay = exp::<FMA>(-2.0 * x.abs());
    4.0 * decay / ((1.0 + decay) * (1.0 + decay))
}

/// `sin(x + shift*pi)`, for a shift of 0 or 1/2 and `|x| <= MAX_ANGLE`.
#[inline(always)]
pub(super) fn shifted_sin<const FMA: bool>(x: f64, shift: f64) -> f64 {
    let rounded = mul_add::<FMA>(x, FRAC_1_PI, shift) + ROUNDER;
    let turns = shift - (rounded - ROUNDER);
    let mut r = x;
    for part in PI_PARTS {
        r = mul_add::<FMA>(turns, part, r);
    }
    let series = polynomial::<FMA, 10>(r * r, &const { inverse_factorials(3, 2, -1.0) });
    let value = mul_add::<FMA>(-r * (r * r), series, r).clamp(-1.0, 1.0);
    f64::from_bits(value.to_bits() ^ (rounded.to_bits() << 63))
}

#[inline(always)]
pub(super) fn is_positive_normal(x: f64) -> bool {
    (f64::MIN_POSITIVE..=f64::MAX).contains(&x)
}

/// For a positive normal `x`.
#[inline(always)]
pub(super) fn ln<const FMA: bool>(x: f64) -> f64 {
    const ODD_RECIPROCALS: [f64; 10] = {
        let (mut terms, mut i) = ([0.0; 10], 0);
        while i < terms.len() {
            terms[i] = 1.0 / (2 * i + 3) as f64;
            i += 1;
        }
        terms
    };
    // x = 2^k * m, with m between sqrt(1/2) and sqrt(2).
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let k = f64::from_bits(ROUNDER.to_bits() | (shifted >> 52)) - (ROUNDER + 1023.0);
    let m = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let s = (m - 1.0) / (m + 1.0);
    let atanh = mul_add::<FMA>(s * (s * s), polynomial::<FMA, 10>(s * s, &ODD_RECIPROCALS), s);
    mul_add::<FMA>(k, LN_2_PARTS[0], mul_add::<FMA>(k, LN_2_PARTS[1], 2.0 * atanh))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<const FMA: bool>() {
        let close = |name: &str, x: f64, ours: f64, exact: f64| {
            let agrees = ours == exact || (ours - exact).abs() <= 4.0 * f64::EPSILON * exact.abs() + 1e-320;
            assert!(agrees, "{name}({x}) = {ours}, not {exact}");
        };
        for scale in [1e-200, 1e-8, 1.0, 30.0, 800.0, MAX_ANGLE] {
            for x in (-4000..=4000).map(|i| f64::from(i) / 4000.0 * scale) {
                close("exp", x, exp::<FMA>(x), x.exp());
                close("tanh", x, tanh::<FMA>(x), x.tanh());
                close("sin", x, shifted_sin::<FMA>(x, 0.0), x.sin());
                close("cos", x, shifted_sin::<FMA>(x, 0.5), x.cos());
                if x > 0.0 {
                    close("ln", x, ln::<FMA>(x), x.ln());
                }
            }
        }
        close("sin", PI, shifted_sin::<FMA>(PI, 0.0), PI.sin());
        assert_eq!([exp::<FMA>(0.0), shifted_sin::<FMA>(0.0, 0.5), tanh::<FMA>(1e9)], [1.0; 3]);
        assert!([exp::<FMA>, tanh::<FMA>, sech_squared::<FMA>].iter().all(|f| f(f64::NAN).is_nan()));
    }

    #[test]
    fn agree_with_the_standard_library_with_and_without_fused_multiply_add() {
        check::<true>();
        check::<false>();
    }
}
