// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + a*u_x + b*u_y + (d + e/h)*u = f` on 9 points, proved to have order 2.
///
/// Weights: 90 operations a node (182 term by term), from `a a_x a_xx a_y a_yy b b_x b_xx b_y b_yy d d[0,1] d[0,-1] d[1,0] e e[0,1] e[0,-1] e[1,0]`.
///
/// Right side: 14 operations a node (19 term by term), from `a b f f[0,1] f[0,-1] f[1,0]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Outflow2d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "outflow-2d",
            2,
            2,
            &[
                [-1, -1, 0],
                [-1, 0, 0],
                [-1, 1, 0],
                [0, -1, 0],
                [0, 0, 0],
                [0, 1, 0],
                [1, -1, 0],
                [1, 0, 0],
                [1, 1, 0],
            ],
        )
        .constants(&["rx", "ry"])
        .spacings(&["rx", "ry"])
        .weight_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("d", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("e", [0, 0, 0], [1, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("f", [0, 0, 0], [1, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 9],
    ) {
        assert!(len <= kernel::BLOCK);
        let c0 = constants[0];
        let c1 = constants[1];
        let s0 = h * c1;
        let s1 = 0.5 * s0;
        let s2 = c0 * c0;
        let s3 = s2 / c1;
        let s4 = h * c0;
        let s5 = 0.16666666666666666 * s4;
        let s6 = 0.25 * s4;
        let s7 = 0.5 * s4;
        let s8 = 0.25 * (s0 * c1 / c0);
        let s9 = 0.08333333333333333 * h;
        let s10 = h * h;
        let s11 = 0.041666666666666664 * (s10 * h);
        let s12 = 0.08333333333333333 * (s10 * c1 / c0);
        let s13 = 0.3333333333333333 * (h / c1);
        let s14 = 0.08333333333333333 * (s10 * c0 / c1);
        let s15 = 0.16666666666666666 * s10;
        let s16 = 0.08333333333333333 * (h / c0);
        let s17 = c1 * c1;
        let s18 = 0.08333333333333333 * (s4 / s17);
        let s19 = 0.3333333333333333 * h;
        let s20 = 1.0 / s17;
        let s21 = 0.6666666666666666 * s20;
        let s22 = 0.5 * h;
        let s23 = 0.3333333333333333 * s20;
        let s24 = 0.3333333333333333 * s10;
        let s25 = 2.0 * (1.0 / s2) - s21;
        let r0 = &inputs[0][..len];
        let r1 = &inputs[1][..len];
        let r2 = &inputs[2][..len];
        let r3 = &inputs[3][..len];
        let r4 = &inputs[4][..len];
        let r5 = &inputs[5][..len];
        let r6 = &inputs[6][..len];
        let r7 = &inputs[7][..len];
        let r8 = &inputs[8][..len];
        let r9 = &inputs[9][..len];
        let r10 = &inputs[10][..len];
        let r11 = &inputs[11][..len];
        let r12 = &inputs[12][..len];
        let r13 = &inputs[13][..len];
        let r14 = &inputs[14][..len];
        let r15 = &inputs[15][..len];
        let r16 = &inputs[16][..len];
        let r17 = &inputs[17][..len];
        for i in 0..len {
            let v0 = r0[i];
            let v1 = r1[i];
            let v2 = r2[i];
            let v3 = r3[i];
            let v4 = r4[i];
            let v5 = r5[i];
            let v6 = r6[i];
            let v7 = r7[i];
            let v8 = r8[i];
            let v9 = r9[i];
            let v10 = r10[i];
            let v11 = r11[i];
            let v12 = r12[i];
            let v13 = r13[i];
            let v14 = r14[i];
            let v15 = r15[i];
            let v16 = r16[i];
            let v17 = r17[i];
            let t0 = h * v12;
            let t1 = 0.5 * (v0 * v5);
            let t2 = h * v10;
            let t3 = h * v11;
            let t4 = h * v13;
            let t5 = s9 * (t0 - s1 * (v5 * (t0 + v16)) + v16);
            let t6 = s12 * (v3 + t1);
            let t7 = s13 * v5;
            let t8 = s14 * (v6 + t1);
            let t9 = s16 * v0;
            let t10 = s18 * v0;
            let t11 = s9 * (s1 * (v5 * (t3 + v15)) + t3 + v15);
            let t12 = s19 * (s6 * (v0 * (t4 + v17)) + t4 + v17);
            let t13 = t9 + t10;
            let t14 = t10 + (s15 * (v8 + 0.5 * (v5 * v5)) - t9);
            let t15 = s11 * (c1 * (v5 * v8 + v9) + s3 * (v0 * v6 + v7)) - t6 + (t7 + t8);
            let t16 = 0.5 * (2.0 * (t6 + t8) + t7);
            let t17 = s24
                * (s6 * v2 + s8 * (v3 * v5 + v4) + v1 + 0.5 * (v0 * (s7 * v1 + v0)));
            out[0][i] = 0.0;
            out[1][i] = 0.0;
            out[2][i] = 0.0;
            out[3][i] = t5 + t14 - t15 + s21;
            out[4][i] = s22 * (s5 * (v0 * (t2 + v14)) + t2 + v14) + (t5 + t11 + t12);
            out[5][i] = t11 + t14 + t15 + s21;
            out[6][i] = t13 - t16 + s23;
            out[7][i] = t17 + 10.0 * t9 - 2.0 * t10 + t12 + s25;
            out[8][i] = t13 + t16 + s23;
        }
    }
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn rhs(
        h: f64,
        constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 1],
    ) {
        assert!(len <= kernel::BLOCK);
        let c0 = constants[0];
        let c1 = constants[1];
        let s0 = 0.5 * (h * c1);
        let s1 = h * c0;
        let r0 = &inputs[0][..len];
        let r1 = &inputs[1][..len];
        let r2 = &inputs[2][..len];
        let r3 = &inputs[3][..len];
        let r4 = &inputs[4][..len];
        let r5 = &inputs[5][..len];
        for i in 0..len {
            let v0 = r0[i];
            let v1 = r1[i];
            let v2 = r2[i];
            let v3 = r3[i];
            let v4 = r4[i];
            let v5 = r5[i];
            let t0 = s0 * (v1 * (v3 - v4)) + s1 * (v0 * (v2 + v5)) + 6.0 * v2 + 4.0 * v5
                + (v3 + v4);
            out[0][i] = 0.08333333333333333 * t0;
        }
    }
    impl kernel::Kernel for Outflow2d {
        fn signature(&self) -> &'static kernel::Signature {
            &SIGNATURE
        }
        fn weights(
            &self,
            h: f64,
            constants: &[f64],
            inputs: &[&[f64]],
            len: usize,
            out: &mut [kernel::Block],
        ) {
            let out = out.first_chunk_mut::<9>().expect("one block for each offset");
            kernel::vectorised(
                #[inline(always)]
                || weights(h, constants, inputs, len, out),
            );
        }
        fn rhs(
            &self,
            h: f64,
            constants: &[f64],
            inputs: &[&[f64]],
            len: usize,
            out: &mut kernel::Block,
        ) {
            kernel::vectorised(
                #[inline(always)]
                || rhs(h, constants, inputs, len, ::core::array::from_mut(out)),
            );
        }
    }
};
