// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + k_x*u_x + k_y*u_y + d*u = f` on 9 points, proved to have order 6.
///
/// Weights: 425 operations a node (1504 term by term), from `d d_x d_xx d_xxx d_xxxx d_y d_xy d_xxy d_yy d_xyy d_xxyy d_yyy d_yyyy k_x k_xx k_xxx k_xxxx k_xxxxx k_y k_xy k_xxy k_xxxy k_xxxxy k_yy k_xyy k_xxyy k_xxxyy k_yyy k_xyyy k_xxyyy k_yyyy k_xyyyy k_yyyyy`.
///
/// Right side: 74 operations a node (107 term by term), from `d d_x d_y k_x k_xx k_xxx k_y k_xy k_xxy k_yy k_xyy k_yyy f f_x f_xx f_xxx f_xxxx f_y f_xy f_xxy f_yy f_xyy f_xxyy f_yyy f_yyyy`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sixth2d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "sixth-2d",
            2,
            6,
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
        .weight_inputs(
            &[
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [4, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 4, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [4, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [5, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [4, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 4, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 4, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 5, 0], [0, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [4, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 4, 0], [0, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 9],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = h * h;
        let s1 = 0.2857142857142857 * s0;
        let s2 = 0.07142857142857142 * s0;
        let s3 = 0.25 * s0;
        let s4 = 0.23333333333333334 * s0;
        let s5 = 0.05 * s0;
        let s6 = 0.03333333333333333 * s0;
        let s7 = 0.7142857142857143 * s0;
        let s8 = 0.14285714285714285 * s0;
        let s9 = 0.13333333333333333 * s0;
        let s10 = 0.125 * s0;
        let s11 = 0.1 * s0;
        let s12 = 0.025 * s0;
        let s13 = s0 * h;
        let s14 = 0.0125 * s13;
        let s15 = 0.03194444444444444 * s13;
        let s16 = 0.019444444444444445 * s0;
        let s17 = 0.019444444444444445 * s13;
        let s18 = 0.08333333333333333 * h;
        let s19 = 0.004166666666666667 * s13;
        let s20 = 0.002777777777777778 * s13;
        let s21 = 0.08333333333333333 * s0;
        let s22 = s13 * h;
        let s23 = 0.03333333333333333 * s22;
        let s24 = 0.022222222222222223 * s22;
        let s25 = 0.016666666666666666 * s22;
        let s26 = 0.011111111111111112 * s22;
        let s27 = 0.013888888888888888 * s22;
        let s28 = s22 * h;
        let s29 = 0.001388888888888889 * s28;
        let s30 = 0.002777777777777778 * (s28 * h);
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
            let t0 = v18 * v18;
            let t1 = v23 + 0.5 * t0;
            let t2 = v13 * v13;
            let t3 = v14 + 0.5 * t2;
            let t4 = v13 * v19;
            let t5 = s0 * v0;
            let t6 = v23 + v14;
            let t7 = s3 * v20 + s4 * v5 + s5 * v27 + s6 * t4
                + 0.11666666666666667
                    * (v18 * (t5 + s1 * t6 - s2 * (t0 + t2) + 8.571428571428571));
            let t8 = s9 * v6 + s10 * (v18 * (v24 + 0.9333333333333333 * v1 + 0.2 * v15))
                + s11 * (v21 + v28) + 0.5 * (v13 * t7);
            let t9 = 0.25 * (v19 * v19);
            let t10 = 1.5 * v2 + (v25 + v8 + v18 * (v20 + v5)) + 0.5 * (v16 - v14 * v14)
                + 0.375 * (v0 * (v0 - 0.3333333333333333 * v14));
            let t11 = 4.0 * v6;
            let t12 = t11 + 2.0 * v21
                + 1.25 * (v19 * (v0 - 0.8 * v23 + 0.4 * v14 - 0.2 * t0)) + v28;
            let t13 = v13
                * (t10 + t9 - 0.125 * (v13 * (v13 * (v0 + v14) - v15 - 2.0 * v1))) + v3
                + v26;
            let t14 = 14.0
                * (v19 * (v5 + 0.6428571428571429 * v20 - 0.07142857142857142 * v27))
                + 9.0
                    * (v0 * (v1 + 0.2777777777777778 * v24 + 0.05555555555555555 * v15));
            let t15 = t14 + 8.0 * (v14 * (v1 + 0.125 * v24) + v9) + 4.0 * t13
                - 2.0 * (v18 * -(t12 + 0.25 * (v18 * v24)));
            let t16 = 0.5 * v14;
            let t17 = 0.25 * t2;
            let t18 = 1.5 * v8 + (v2 + v25 + v13 * (v24 + v1)) + 0.5 * (v30 - v23 * v23)
                + 0.375 * (v0 * (v0 - 0.3333333333333333 * v23));
            let t19 = t11 + 2.0 * v28
                + 1.25 * (v19 * (v0 - 0.8 * v14 + 0.4 * v23 - 0.2 * t2)) + v21;
            let t20 = v18
                * (t18 + t9 - 0.125 * (v18 * (v18 * (v23 + v0) - v27 - 2.0 * v5))) + v11
                + v29;
            let t21 = 14.0
                * (v19 * (v1 + 0.6428571428571429 * v24 - 0.07142857142857142 * v15))
                + 9.0
                    * (v0 * (v5 + 0.2777777777777778 * v20 + 0.05555555555555555 * v27));
            let t22 = t21 + 8.0 * (v5 * v23 + v7) + 4.0 * t20
                - 2.0 * (v13 * -(t19 + 0.25 * (v13 * v20)));
            let t23 = 0.5 * v23;
            let t24 = 0.25 * t0;
            let t25 = 0.75 * v0;
            let t26 = v9 + v6 * v18 + 0.5 * (v3 - v1 * (v14 - t25 + t17))
                + 0.25 * (v5 * v19) + 0.125 * (v2 * v13);
            let t27 = v5 * (v23 - t25 + t24) - v11 - 2.0 * v7 - 0.5 * (v1 * v19)
                - 0.25 * (v8 * v18);
            let t28 = v1 * (v15 - v24 - 6.0 * v1) - v5 * (6.0 * v5 + (v20 - v27))
                - v2 * v14 - v4;
            let t29 = 2.0 * (v18 * t27) - (8.0 * (v6 * v19) + 4.0 * (v13 * t26 + v10))
                - 1.5 * (v0 * (v2 + v8));
            let t30 = s12 * t1;
            let t31 = s14 * (v13 * (t1 - 0.05555555555555555 * t2));
            let t32 = s15 * (v18 * v19 + v24);
            let t33 = s16 * v0;
            let t34 = s17 * (v1 + 0.5 * (v0 * v13));
            let t35 = s18 * v13;
            let t36 = s12 * t3;
            let t37 = s19 * v15;
            let t38 = s20 * (v13 * v14);
            let t39 = s14 * (v18 * (t3 - 0.05555555555555555 * t0));
            let t40 = s15 * (t4 + v20);
            let t41 = s17 * (v5 + 0.5 * (v0 * v18));
            let t42 = s18 * v18;
            let t43 = s19 * v27;
            let t44 = s20 * (v18 * v23);
            let t45 = s21
                * (t8
                    + 0.11666666666666667
                        * (v19 * (t5 + s7 * t6 + s8 * t0 + 8.571428571428571)));
            let t46 = s23 * (v1 * v13);
            let t47 = s24 * (v18 * v20);
            let t48 = s25 * v2;
            let t49 = s26 * v8;
            let t50 = s27 * (v13 * v24);
            let t51 = s26 * (v5 * v18);
            let t52 = s26
                * (1.25 * (v13 * (v15 + 0.4 * (v13 * (v0 - t16 - t17))))
                    + (v16 + v14 * (v0 + t16)));
            let t53 = s26
                * (1.25 * (v18 * (v27 + 0.4 * (v18 * (v0 - t23 - t24))))
                    + (v30 + v23 * (v0 + t23)));
            let t54 = t36 + (t30 + t33);
            let t55 = t37 + t38 + (t31 + t32 + (t34 + t35));
            let t56 = t43 + t44 + (t39 + t40 + (t41 + t42));
            let t57 = t33
                + 0.4375
                    * (s24
                        * (v19 * (v19 + 0.625 * (v13 * v18)) + v25
                            + 0.1875 * (v0 * v0)));
            let t58 = t49 + t51;
            let t59 = 2.0 * t48 + t46;
            let t60 = t45 - t54;
            let t61 = t45 + t54;
            let t62 = t55 - t56;
            let t63 = t55 + t56;
            let t64 = 2.2857142857142856
                * (3.5 * (1.625 * t38 + t37) + (1.75 * t35 + t34))
                + (s29 * (t15 + (v17 + v23 * v24 + v31))
                    - 2.0 * (t31 + 0.34782608695652173 * t32));
            let t65 = 2.2857142857142856
                * (3.5 * (1.625 * t44 + t43) + (1.75 * t42 + t41))
                + (s29 * (t22 + (v20 * t6 + v22 + v32))
                    - 2.0 * (t39 + 0.34782608695652173 * t40));
            let t66 = 1.6
                * (2.2857142857142856 * t57 + t53
                    + 0.3333333333333333
                        * (14.0 * (t30 - 0.42857142857142855 * t36) + t59))
                + (2.56 * (1.875 * t51 + t50) + (2.4 * t49 + t47));
            let t67 = 2.0
                * (t30 - 2.3333333333333335 * t36
                    - 1.1428571428571428
                        * (t57 + 0.4375 * (t52 + t58 + (t46 + t47 + (t48 + t50)))));
            let t68 = 0.625 * t66;
            out[0][i] = t61 - t63 + 0.16666666666666666;
            out[1][i] = 0.6666666666666666 - (t67 + t64);
            out[2][i] = 0.16666666666666666 - (t60 + t62);
            out[3][i] = t68 - t65 + 0.6666666666666666;
            out[4][i] = 51.42857142857143 * t33 - s30 * (t29 + (t28 - v8 * v23 - v12))
                + 7.5 * t58 + 2.5 * t59;
            out[5][i] = t65 + t68 + 0.6666666666666666;
            out[6][i] = t62 - t60 + 0.16666666666666666;
            out[7][i] = t64 - t67 + 0.6666666666666666;
            out[8][i] = t61 + t63 + 0.16666666666666666;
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
        let s0 = h * h;
        let s1 = 0.75 * s0;
        let s2 = 0.25 * s0;
        let s3 = -15.0;
        let s4 = 0.13333333333333333 * s0;
        let s5 = 0.06666666666666667 * s0;
        let s6 = 0.03333333333333333 * s0;
        let s7 = 0.016666666666666666 * s0;
        let s8 = 0.6666666666666666 * s0;
        let s9 = s0 * h * h;
        let s10 = 0.022222222222222223 * s9;
        let s11 = 0.011111111111111112 * s9;
        let s12 = 0.002777777777777778 * s9;
        let s13 = 0.08333333333333333 * s0;
        let s14 = 0.004166666666666667 * s0;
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
            let t0 = s1 * v0;
            let t1 = s4 * (v6 * v18 + v21) + s5 * v15 + s6 * (v7 * v17) + s7 * (v3 * v14)
                - 0.06666666666666667 * (v13 * (s0 * v4 - t0 + s2 * (v3 * v3) + s3));
            let t2 = s4 * v19 + s5 * v23 + s6 * (v7 * v13) + s7 * (v6 * v20)
                - 0.06666666666666667 * (v17 * (s0 * v9 - t0 + s2 * (v6 * v6) + s3));
            let t3 = s0 * v0;
            let t4 = s12
                * (v17 * (6.0 * v2 + (v8 - v11)) - v13 * (v5 - v10 - 6.0 * v1) + v16
                    + v24);
            let t5 = s10 * (v7 * v18) + s11 * v22 + t4 + s13 * (v3 * t1 + v6 * t2)
                + s14 * (v14 * (t3 + s8 * v4 + 20.0) + v20 * (t3 + s8 * v9 + 20.0));
            out[0][i] = t5 + v12;
        }
    }
    impl kernel::Kernel for Sixth2d {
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
