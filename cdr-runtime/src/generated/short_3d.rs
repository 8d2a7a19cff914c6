// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + u_zz + a*u_x + b*u_y + c*u_z + d*u = f` on 19 points, proved to have order 4.
///
/// Weights: 189 operations a node (598 term by term), from `a a_x a_xx a_y a_yy a_z a_zz b b_x b_xx b_y b_yy b_z b_zz c c_x c_xx c_y c_yy c_z c_zz d d_x d_xx d_y d_yy d_z d_zz`.
///
/// Right side: 10 operations a node (15 term by term), from `a b c f f_x f_xx f_y f_yy f_z f_zz`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Short3d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "short-3d",
            3,
            4,
            &[
                [-1, -1, 0],
                [-1, 0, -1],
                [-1, 0, 0],
                [-1, 0, 1],
                [-1, 1, 0],
                [0, -1, -1],
                [0, -1, 0],
                [0, -1, 1],
                [0, 0, -1],
                [0, 0, 0],
                [0, 0, 1],
                [0, 1, -1],
                [0, 1, 0],
                [0, 1, 1],
                [1, -1, 0],
                [1, 0, -1],
                [1, 0, 0],
                [1, 0, 1],
                [1, 1, 0],
            ],
        )
        .weight_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 2], [0, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 2], [0, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 19],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = 0.08333333333333333 * h;
        let s1 = h * h;
        let s2 = s1 * h;
        let s3 = 0.08333333333333333 * (s2 * h);
        let s4 = 0.08333333333333333 * s2;
        let s5 = 0.08333333333333333 * s1;
        let s6 = 0.041666666666666664 * s2;
        let s7 = 0.16666666666666666 * s1;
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
        let r18 = &inputs[18][..len];
        let r19 = &inputs[19][..len];
        let r20 = &inputs[20][..len];
        let r21 = &inputs[21][..len];
        let r22 = &inputs[22][..len];
        let r23 = &inputs[23][..len];
        let r24 = &inputs[24][..len];
        let r25 = &inputs[25][..len];
        let r26 = &inputs[26][..len];
        let r27 = &inputs[27][..len];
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
            let v18 = r18[i];
            let v19 = r19[i];
            let v20 = r20[i];
            let v21 = r21[i];
            let v22 = r22[i];
            let v23 = r23[i];
            let v24 = r24[i];
            let v25 = r25[i];
            let v26 = r26[i];
            let v27 = r27[i];
            let t0 = s0 * v0;
            let t1 = s3 * (v14 * v26);
            let t2 = s0 * v7;
            let t3 = s3 * (v0 * v22);
            let t4 = s4 * (v0 * v1);
            let t5 = s0 * v14;
            let t6 = s5 * (v0 * v14 + v5 + v15);
            let t7 = s4 * (v7 * v17);
            let t8 = s6 * (v7 * (v10 + v21));
            let t9 = s5 * (v3 + v0 * v7 + v8);
            let t10 = s5 * v21;
            let t11 = s6 * (2.0 * v22 + (v2 + v4 + v6));
            let t12 = s6 * (v5 * v14);
            let t13 = s5 * (v17 + v7 * v14 + v12);
            let t14 = s4 * (2.0 * v24 + (v9 + v11));
            let t15 = s3 * (v7 * v24);
            let t16 = s6 * v13;
            let t17 = s6 * (v0 * v8 + v12 * v14);
            let t18 = s3 * v23;
            let t19 = s3 * (v25 + v27);
            let t20 = t11 + 0.5 * (s4 * (2.0 * v26 + (v16 + v18 + v20)));
            let t21 = t6 + t10;
            let t22 = t8 + 0.5 * (s4 * (v0 * v21 + v3 * v7));
            let t23 = t12 + 0.5 * (s4 * (v14 * (v21 + v19) + v0 * v15));
            let t24 = t3 + t19;
            let t25 = t5 - t16;
            let t26 = 2.0 * t22 + t7;
            let t27 = t13 - 2.0 * t20;
            let t28 = t0 + t2;
            let t29 = t1 + t9;
            let t30 = t2 + t5;
            let t31 = t2 - t25;
            let t32 = t8 - (t0 - t2);
            let t33 = t10 + s7 * (v10 + 0.5 * (v7 * v7));
            let t34 = s7 * (v1 + 0.5 * (v0 * v0)) + t21;
            let t35 = t13 - t15;
            let t36 = s7 * (v19 + 0.5 * (v14 * v14)) + t21;
            let t37 = t18 + t24;
            let t38 = t0 - t5 + (t11 + t12);
            let t39 = t0 + 0.5 * t26;
            let t40 = 0.5 * (2.0 * (t4 - t17) + t14);
            let t41 = t23 - t40;
            let t42 = 0.5 * t4;
            out[0][i] = 0.16666666666666666 - (t1 + t3 + t28 + t42);
            out[1][i] = 0.16666666666666666 - (t0 + t5);
            out[2][i] = t29 + t34 - 2.0 * t39 + 0.3333333333333333;
            out[3][i] = t7 - t6 + t22 - t38 + 0.16666666666666666;
            out[4][i] = t32 - t9 + 0.16666666666666666;
            out[5][i] = 0.16666666666666666 - t30;
            out[6][i] = 2.0 * (t3 - t2) + (t15 - t14 + t27 + t29 + t33)
                + 0.3333333333333333;
            out[7][i] = t40 - (t27 + t31) + 0.16666666666666666;
            out[8][i] = t35 + t36 - 2.0 * t5 + 0.3333333333333333;
            out[9][i] = 12.0 * t10 + (t1 + t15 + t37);
            out[10][i] = 2.0 * (t5 + t16 + t41) + (t18 - t26 + t27 + t36)
                + 0.3333333333333333;
            out[11][i] = t31 - (t20 + t23) - t35 + t37 + 0.16666666666666666;
            out[12][i] = 2.0 * (t2 + t17 + t23) + (t9 - t4 + t13 - t18 + t33)
                + 0.3333333333333333;
            out[13][i] = t20 + t30 - t41 + 0.16666666666666666;
            out[14][i] = t19 - t9 - t32 - t42 + 0.16666666666666666;
            out[15][i] = t38 - (t6 + t16 + t24) - 0.5 * t7 + 0.16666666666666666;
            out[16][i] = 2.0 * (t0 + t16) + (t4 + t9 + t34) + 0.3333333333333333;
            out[17][i] = t25 + t39 + 0.16666666666666666;
            out[18][i] = t28 + 0.16666666666666666;
        }
    }
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn rhs(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 1],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = 0.08333333333333333 * (h * h);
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
            out[0][i] = s0 * (v0 * v4 + v1 * v6 + v2 * v8 + v5 + v7 + v9) + v3;
        }
    }
    impl kernel::Kernel for Short3d {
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
            let out = out.first_chunk_mut::<19>().expect("one block for each offset");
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
