// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + u_zz + a*u_x + b*u_y + c*u_z + (d + e/h)*u = f` on 19 points, proved to have order 4.
///
/// Weights: 162 operations a node (387 term by term), from `a a_x a_xx a_y a_yy a_z a_zz b b_x b_xx b_y b_yy b_z b_zz c c_x c_xx c_y c_yy c_z c_zz d d[0,0,1] d[0,0,-1] d[0,1,0] d[0,-1,0] d[1,0,0] d[-1,0,0] e e[0,0,1] e[0,0,-1] e[0,1,0] e[0,-1,0] e[1,0,0] e[-1,0,0]`.
///
/// Right side: 18 operations a node (31 term by term), from `a b c f f[0,0,1] f[0,0,-1] f[0,1,0] f[0,-1,0] f[1,0,0] f[-1,0,0]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mass3d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "mass-3d",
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
                kernel::Input::new("d", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, -1]),
                kernel::Input::new("d", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("d", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [-1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, -1]),
                kernel::Input::new("e", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("e", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [-1, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, -1]),
                kernel::Input::new("f", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("f", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [-1, 0, 0]),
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
        let s0 = 0.5 * h;
        let s1 = 0.08333333333333333 * h;
        let s2 = h * h;
        let s3 = 0.041666666666666664 * s2;
        let s4 = 0.041666666666666664 * (s2 * h);
        let s5 = 0.16666666666666666 * s2;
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
        let r28 = &inputs[28][..len];
        let r29 = &inputs[29][..len];
        let r30 = &inputs[30][..len];
        let r31 = &inputs[31][..len];
        let r32 = &inputs[32][..len];
        let r33 = &inputs[33][..len];
        let r34 = &inputs[34][..len];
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
            let v28 = r28[i];
            let v29 = r29[i];
            let v30 = r30[i];
            let v31 = r31[i];
            let v32 = r32[i];
            let v33 = r33[i];
            let v34 = r34[i];
            let t0 = h * v27;
            let t1 = h * v25;
            let t2 = h * v23;
            let t3 = h * v22;
            let t4 = h * v24;
            let t5 = h * v26;
            let t6 = s1 * v0;
            let t7 = s1 * v7;
            let t8 = s3 * (v0 * v7 + v3 + v8);
            let t9 = s1 * v14;
            let t10 = s3 * (v0 * v14 + v5 + v15);
            let t11 = s1 * (t0 - s0 * (v0 * (t0 + v34)) + v34);
            let t12 = s5 * (v1 + 0.5 * (v0 * v0));
            let t13 = s3 * (v7 * v14 + v12 + v17);
            let t14 = s1 * (t1 - s0 * (v7 * (t1 + v32)) + v32);
            let t15 = s5 * (v10 + 0.5 * (v7 * v7));
            let t16 = s1 * (t2 - s0 * (v14 * (t2 + v30)) + v30);
            let t17 = s5 * (v19 + 0.5 * (v14 * v14));
            let t18 = s1 * (t3 + s0 * (v14 * (t3 + v29)) + v29);
            let t19 = s1 * (t4 + s0 * (v7 * (t4 + v31)) + v31);
            let t20 = s1 * (t5 + s0 * (v0 * (t5 + v33)) + v33);
            let t21 = t6 - t7;
            let t22 = t6 + t7;
            let t23 = t6 - t9;
            let t24 = t6 + t9;
            let t25 = t7 - t9;
            let t26 = t7 + t9;
            let t27 = 2.0
                * (t6 + 0.5 * (s4 * (v0 * v1 + v2 + v3 * v7 + v4 + v5 * v14 + v6)));
            let t28 = 2.0
                * (t7 + 0.5 * (s4 * (v0 * v8 + v7 * v10 + v9 + v11 + v12 * v14 + v13)));
            let t29 = 2.0
                * (t9
                    + 0.5 * (s4 * (v0 * v15 + v7 * v17 + v14 * v19 + v16 + v18 + v20)));
            out[0][i] = t8 - t22 + 0.16666666666666666;
            out[1][i] = t10 - t24 + 0.16666666666666666;
            out[2][i] = t11 + t12 - t27 + 0.3333333333333333;
            out[3][i] = 0.16666666666666666 - (t10 + t23);
            out[4][i] = 0.16666666666666666 - (t8 + t21);
            out[5][i] = t13 - t26 + 0.16666666666666666;
            out[6][i] = t14 + t15 - t28 + 0.3333333333333333;
            out[7][i] = 0.16666666666666666 - (t13 + t25);
            out[8][i] = t16 + t17 - t29 + 0.3333333333333333;
            out[9][i] = s0 * (h * v21 + v28) + (t11 + t14 + t16 + t18 + t19 + t20);
            out[10][i] = t29 + (t17 + t18) + 0.3333333333333333;
            out[11][i] = t25 - t13 + 0.16666666666666666;
            out[12][i] = t28 + (t15 + t19) + 0.3333333333333333;
            out[13][i] = t13 + t26 + 0.16666666666666666;
            out[14][i] = t21 - t8 + 0.16666666666666666;
            out[15][i] = t23 - t10 + 0.16666666666666666;
            out[16][i] = t27 + (t12 + t20) + 0.3333333333333333;
            out[17][i] = t10 + t24 + 0.16666666666666666;
            out[18][i] = t8 + t22 + 0.16666666666666666;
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
        let s0 = 0.5 * h;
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
            let t0 = s0 * (v0 * (v8 - v9) + v1 * (v6 - v7) + v2 * (v4 - v5)) + 6.0 * v3
                + (v8 + v9 + v6 + v7 + v4 + v5);
            out[0][i] = 0.08333333333333333 * t0;
        }
    }
    impl kernel::Kernel for Mass3d {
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
