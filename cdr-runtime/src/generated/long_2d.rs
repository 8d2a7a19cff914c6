// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + a*u_x + b*u_y + (d + e/h)*u = f` on 9 points, proved to have order 4.
///
/// Weights: 716 operations a node (2568 term by term), from `a a_x a_xx a_y a_xy a_yy b b_x b_xx b_y b_yy d d_x d_xx d_y d_yy e e_x e_xx e_xxx e_y e_xy e_xxy e_yy e_xyy e_yyy`.
///
/// Right side: 316 operations a node (724 term by term), from `a a_x a_xx a_y a_xy a_yy b b_x b_y d d_x d_y e e_x e_xx e_y e_xy e_yy f f_x f_xx f_xxx f_y f_xy f_xxy f_yy f_xyy f_yyy`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Long2d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "long-2d",
            2,
            4,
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
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 3, 0], [0, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 3, 0], [0, 0, 0]),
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
        let s0 = 0.16666666666666666 * h;
        let s1 = -6.0;
        let s2 = h * h;
        let s3 = 0.3333333333333333 * s2;
        let s4 = -2.0;
        let s5 = 0.08333333333333333 * s2;
        let s6 = 0.5 * h;
        let s7 = s2 * h;
        let s8 = 0.001388888888888889 * s7;
        let s9 = s7 * h;
        let s10 = 0.013888888888888888 * s9;
        let s11 = 0.016666666666666666 * s9;
        let s12 = 0.005555555555555556 * s9;
        let s13 = 0.041666666666666664 * s7;
        let s14 = 0.08333333333333333 * s7;
        let s15 = 0.004629629629629629 * s7;
        let s16 = 0.006944444444444444 * s7;
        let s17 = 0.011111111111111112 * s2;
        let s18 = 0.005555555555555556 * s7;
        let s19 = 0.022222222222222223 * s9;
        let s20 = 0.041666666666666664 * s9;
        let s21 = 0.07777777777777778 * s9;
        let s22 = 0.05555555555555555 * s9;
        let s23 = 0.030555555555555555 * s9;
        let s24 = 0.16666666666666666 * s7;
        let s25 = 0.125 * s7;
        let s26 = 0.06666666666666667 * s9;
        let s27 = 0.004629629629629629 * s9;
        let s28 = 0.06388888888888888 * s9;
        let s29 = 0.023148148148148147 * s9;
        let s30 = 0.016666666666666666 * s7;
        let s31 = 0.08333333333333333 * s9;
        let s32 = 0.006944444444444444 * s9;
        let s33 = 0.16666666666666666 * s9;
        let s34 = 0.125 * s9;
        let s35 = 0.03333333333333333 * s9;
        let s36 = 0.027777777777777776 * s7;
        let s37 = 0.002777777777777778 * s9;
        let s38 = 0.05 * s7;
        let s39 = 0.013888888888888888 * s7;
        let s40 = 0.027777777777777776 * s2;
        let s41 = 0.041666666666666664 * (s9 * h);
        let s42 = 0.1111111111111111 * s7;
        let s43 = 0.16666666666666666 * s2;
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
            let t0 = v16 * v16;
            let t1 = v0 * t0;
            let t2 = v6 * v20;
            let t3 = v16 * v20;
            let t4 = v8 + v10;
            let t5 = 2.0 * v14 + t4;
            let t6 = v6 * t0;
            let t7 = v0 * v16;
            let t8 = v0 * t7;
            let t9 = v17 * v17;
            let t10 = v16 * v17;
            let t11 = 2.0 * v12;
            let t12 = v2 + v5;
            let t13 = t11 + t12;
            let t14 = v0 * v1;
            let t15 = 0.3333333333333333 * v16;
            let t16 = 2.0 * v1;
            let t17 = v7 * v16;
            let t18 = t4 + v6 * (v9 + v6 * (v0 + t15) - t16)
                + v9 * (v0 + 0.6666666666666666 * v16) - 1.3333333333333333 * t17;
            let t19 = v3 * v6;
            let t20 = v1 + v11;
            let t21 = v6 * v16;
            let t22 = v0 * t21;
            let t23 = v6 * v6;
            let t24 = v3 + v7;
            let t25 = t24 + v11;
            let t26 = v11
                * (t16 - 3.0 * (v0 * (v6 + 0.6666666666666666 * v0)) + (t25 - t23)) - v13
                - v15 + 0.5 * (v0 * (v6 * t21));
            let t27 = v16 * t24;
            let t28 = v6 * v17;
            let t29 = v0 * t23;
            let t30 = v0 * v20;
            let t31 = v0 * v6;
            let t32 = v0 * t31;
            let t33 = v0 * v17;
            let t34 = v0 * v0;
            let t35 = v0 * -(t12 + 0.5 * (v0 * (t34 - v3 - t16)))
                + 0.3333333333333333 * (v1 * v17 + v6 * v21);
            let t36 = 0.3333333333333333 * v20;
            let t37 = t16 - 1.5 * (v0 * (v6 - t15 + 0.26666666666666666 * v0))
                + (t24 - v6 * (v6 + 0.15 * v16)) - 0.7 * v17;
            let t38 = t24 - v6 * (v6 - 0.6 * v16)
                - (5.8 * v1 + 3.6 * v11 + 1.0666666666666667 * v17) + t36 - 0.1 * t0;
            let t39 = 4.5
                * (v6
                    * (v1 + 0.6666666666666666 * v11 - 0.5777777777777777 * v3
                        - 0.4222222222222222 * v20 + 0.17777777777777778 * v17))
                - 1.6 * v12;
            let t40 = t39 + 1.1 * v23 + v0 * (t37 + 0.6 * v11 + t36 + 0.2 * t0)
                + 0.9 * v18 - 0.6 * v5;
            let t41 = 0.25 * v17;
            let t42 = v18 + v23;
            let t43 = 4.0 * (v0 * (v11 - 0.2833333333333333 * v20 - t41))
                + 2.0 * (v14 + v12 + v6 * (v11 - 0.5 * v20 - 0.16666666666666666 * v17));
            let t44 = v13 + v15;
            let t45 = t44 + v11 * (t34 - t25 - 3.0 * v1 - 0.5333333333333333 * v17 - t36)
                + v0 * (v12 - 0.3 * v18 - 0.23333333333333334 * v23);
            let t46 = t45 + 0.8 * (v20 * (v20 + 0.75 * v3 + 0.3333333333333333 * v7))
                - 0.5 * (v6 * (t42 - t43 + 0.26666666666666666 * v21));
            let t47 = t46 - 0.4666666666666667 * v24
                + 0.3333333333333333 * (v16 * (t40 + 0.25 * (v16 * t38) - 0.2 * v2))
                - 0.2 * v19;
            let t48 = v1 - v20 + v11;
            let t49 = 2.0 * (v14 + v4) - 3.0 * v12 - 1.5 * t12
                + (v21 + v6 * (t48 - 1.5 * v3 + 0.5 * v17));
            let t50 = v14 - 0.5 * v23;
            let t51 = 3.5
                * (v20
                    * (t24 - 0.5714285714285714 * t20 - 0.42857142857142855 * v17
                        - 0.2857142857142857 * v9 - 0.14285714285714285 * t23
                        + 0.047619047619047616 * v20));
            let t52 = 3.0
                * (t44 + v11 * (v3 - v17 - v11 - t16)
                    + v6 * (t50 - 0.16666666666666666 * v18)) - t51
                + (t9 + v16 * (t49 - 0.75 * (v16 * (v3 + 0.3333333333333333 * v17)))
                    - v22 - v25);
            let t53 = v7 * t20
                - v17
                    * (v11 - 0.5 * v7 - 0.43333333333333335 * v17
                        - 0.16666666666666666 * v20 + 0.03333333333333333 * t0)
                - 2.0 * (v3 * (1.5 * v20 + t24 - 0.5 * t20 - t41));
            let t54 = v23 - 0.8 * v21 + 0.2 * v18;
            let t55 = v0
                * (t47
                    + 0.16666666666666666
                        * (v17 * (5.6 * v1 + 3.0 * v17 - 2.2 * t34 + t24 + t36)))
                + v11 * t13;
            let t56 = v16
                * (t53 + 0.3333333333333333 * (v20 * (t48 - 6.0 * v7))
                    - 0.25 * (v16 * t13)) - v6 * t52
                + v17 * (4.0 * v12 + t12 - 0.5 * t42);
            let t57 = 0.6666666666666666
                * (v20 * (v14 - 0.4166666666666667 * v23 - 0.08333333333333333 * v18))
                - (t55 + 0.8333333333333334 * (v3 * t54 + v7 * t54));
            let t58 = v0 * v7;
            let t59 = s5 * t42 - s6 * (v11 * (h * (v0 + v6) + s4))
                - 0.5 * (v16 * (s3 * t20 + s0 * (v16 - v6 * (h * v6 + s1)) + s4));
            let t60 = s8 * t1;
            let t61 = s10 * (v3 * v20);
            let t62 = s11 * (v0 * v18);
            let t63 = s12 * (v0 * t2);
            let t64 = s13 * (v0 * v3);
            let t65 = s15 * t3;
            let t66 = s13 * t5;
            let t67 = s16 * t6;
            let t68 = s17 * t7;
            let t69 = s13 * (v6 * v9);
            let t70 = s18 * t8;
            let t71 = s10 * t9;
            let t72 = s10 * (v3 * v17);
            let t73 = s19 * (v0 * v23 + 0.16666666666666666 * (v16 * t10));
            let t74 = s20 * (v7 * v20);
            let t75 = s21 * (v0 * (v1 * v16));
            let t76 = s22 * (v11 * v17 + 0.5 * (v16 * (t13 - 0.1 * t1)));
            let t77 = s23 * (v0 * t8);
            let t78 = s24 * (v6 * v7);
            let t79 = s25 * t14;
            let t80 = s20 * (v7 * v17);
            let t81 = s26 * (v0 * (v11 * v16));
            let t82 = s24 * t19;
            let t83 = s27 * (v20 * v20);
            let t84 = s10 * (v6 * t2);
            let t85 = s11 * (v0 * (v3 * v16));
            let t86 = s19 * (v0 * t17);
            let t87 = s22 * (v6 * (v16 * t20 - 0.5 * v18));
            let t88 = s28 * (v0 * t22);
            let t89 = s29 * (v6 * t3);
            let t90 = s30 * t22;
            let t91 = s31 * t26;
            let t92 = s23 * (v0 * t3);
            let t93 = s32 * (v16 * t27);
            let t94 = s33
                * (v6 * (t14 + 0.3333333333333333 * t28)
                    - 0.1111111111111111 * (v17 * v20));
            let t95 = s34 * (v0 * t29);
            let t96 = s35 * (v0 * t30);
            let t97 = s20 * (v6 * (t11 + (t12 + t19)));
            let t98 = s34 * (v0 * t32);
            let t99 = s20 * (v0 * t28);
            let t100 = s30 * t30;
            let t101 = s36 * t28;
            let t102 = s37 * (v0 * t6);
            let t103 = s20 * (v0 * t19);
            let t104 = s31 * (v0 * (v12 - 0.05 * t1));
            let t105 = s38 * t33;
            let t106 = s13 * t29;
            let t107 = s13 * (v0 * t34);
            let t108 = s14 * t32;
            let t109 = s3 * t31;
            let t110 = s0 * v6;
            let t111 = s10 * (v0 * t33);
            let t112 = s5 * t34;
            let t113 = s0 * (s0 * v17 + v0);
            let t114 = s12 * (v0 * t10);
            let t115 = s39 * t10;
            let t116 = s40 * v20;
            let t117 = s5 * t23;
            let t118 = s41 * (t57 + 0.3333333333333333 * t56);
            let t119 = s36 * t27;
            let t120 = s10 * (v3 * t21);
            let t121 = s20 * (v0 * t58);
            let t122 = s10 * (v6 * t10);
            let t123 = s5 * t24;
            let t124 = s42 * t2;
            let t125 = t65 - t67;
            let t126 = t64 - t66;
            let t127 = t91 - (t82 + t90);
            let t128 = t106 + t110;
            let t129 = t112 - t113;
            let t130 = t69 - t70 - (t125 - (s14 * (v0 * v9) + t68));
            let t131 = t61 - t128;
            let t132 = t62 - t63;
            let t133 = t71 + t72;
            let t134 = t103 - t126;
            let t135 = t116 - t117;
            let t136 = t119 + t120;
            let t137 = s20
                * (v6 * t18 + v0 * (t5 - 0.9333333333333333 * v21)
                    - 0.6666666666666666 * (v9 * v20)) - t83 + (t84 - t85);
            let t138 = t109 - t127 + (t78 - t97 + (t100 + t101));
            let t139 = t60 - t79 - (t105 - t107) + (s13 * t13 + t115 - (t129 - t130));
            let t140 = t76 + t77 - (t81 - t104)
                - (t111 - t114 - (s31 * -t35 + (t73 - t75)));
            let t141 = t86 + t87 - (t88 + t89) - (t92 + t93 + t137);
            let t142 = 3.0 * t108 + t95;
            let t143 = t98 - 3.0 * t122;
            let t144 = t113 + 0.5 * (s43 * (v1 - v9) - (t68 + t112));
            let t145 = 6.0 * (t83 - 0.5 * t84)
                + (t93
                    + s31
                        * (v6 * (t50 - 0.08333333333333333 * t6)
                            - 0.3333333333333333
                                * (v20 * (v11 - 0.08333333333333333 * t0))));
            let t146 = t73 - 0.8571428571428571 * t75
                + 0.8 * (t76 + 0.9090909090909091 * t77)
                - 0.6666666666666666
                    * (t81 + 0.8 * t104 - 2.4 * (t111 - 1.3333333333333333 * t114));
            let t147 = t85 + 0.75 * t86 + 0.6 * (t87 - 0.8695652173913043 * t88)
                - 0.48 * (t89 - 0.3787878787878788 * t92 - 0.8333333333333334 * t145);
            let t148 = t74 - t80 - t94 + t95 - t96 + t98 - t102 - t108 + t118 + t127
                + t131 + t132 - t133;
            let t149 = 2.3333333333333335 * t100 + 2.0 * (t97 + t101)
                - 1.8666666666666667 * t99 + (t148 + t134 - t135 - t139 + t140 - t141);
            let t150 = 1.875 * t146;
            let t151 = 8.0 * t60 - 5.0 * t61 + 4.0 * t129 - 2.5 * t132
                + 2.0 * (t126 - t107 - t128 + t130 + t133);
            let t152 = t151 - t150 - 1.6666666666666667 * t74
                + 1.3333333333333333 * (t80 - t79 + t105)
                + (t103 - t121 + t136 + t138 + t141);
            let t153 = t152 + 0.75 * t94 - 0.6666666666666666 * t142
                + 0.5833333333333334 * t96 - 0.5 * t102 - 0.3333333333333333 * t143
                - 0.13333333333333333 * t99;
            let t154 = s14 * t58 - 1.6666666666666667 * t100
                + (t64 + t66 + t106 - t119 - t123 - t139) - 0.5 * t82 - 0.25 * t78;
            let t155 = s24 * (v6 * (v1 - 0.5 * t23)) - 9.0 * t63 - 6.0 * (t65 + t102)
                + 4.0 * (t131 - t120);
            let t156 = t155 + 3.0 * t117 + 2.5 * t147
                + 2.0 * (t67 - t69 - t116 - t134 - t144)
                + (t71 - t62 - t72 + t99 - t119 + t121 + t124 + t138 - t140);
            let t157 = h * t59 - 45.0 * t68 + 30.0 * (t60 + t70) + 15.0 * t90
                - 7.5 * (t63 + t102) - 6.0 * (t115 + t125);
            let t158 = t157 + 3.0 * (t122 - t136) + 2.5 * (t147 - t62) + 2.0 * t71 - t150
                + 1.6666666666666667 * t105 + (t118 - (t91 + t99));
            out[0][i] = t149 - 0.75 * t78 + 0.5 * t109 + 0.16666666666666666;
            out[1][i] = t153 + 0.6666666666666666;
            out[2][i] = t154 + 0.16666666666666666;
            out[3][i] = t156 + 0.6666666666666666 * (t74 - t143)
                + 0.4166666666666667 * t96 - 0.3333333333333333 * (t80 + t142)
                + 0.25 * t94 + 0.6666666666666666;
            out[4][i] = t158 + 0.75 * t124;
            out[5][i] = 2.0 * (t116 - t144) - t117 + 0.6666666666666666;
            out[6][i] = 0.16666666666666666 - (t110 + t123 + t135);
            out[7][i] = 0.6666666666666666 - 2.0 * t110;
            out[8][i] = 0.16666666666666666;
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
        let s0 = 0.3333333333333333 * h;
        let s1 = 0.26666666666666666 * h;
        let s2 = -2.0;
        let s3 = 0.15 * h;
        let s4 = -6.0;
        let s5 = h * h;
        let s6 = 0.3333333333333333 * s5;
        let s7 = 0.16666666666666666 * s5;
        let s8 = 0.06666666666666667 * s5;
        let s9 = 0.05555555555555555 * s5;
        let s10 = 0.05 * s5;
        let s11 = 0.25 * h;
        let s12 = 0.16666666666666666 * h;
        let s13 = 0.03333333333333333 * h;
        let s14 = 0.6 * h;
        let s15 = 0.9666666666666667 * s5;
        let s16 = 0.4 * s5;
        let s17 = 0.24444444444444444 * s5;
        let s18 = 0.016666666666666666 * h;
        let s19 = 0.5777777777777777 * s5;
        let s20 = 0.17777777777777778 * s5;
        let s21 = 0.6666666666666666 * h;
        let s22 = -4.0;
        let s23 = s5 * h;
        let s24 = 0.12222222222222222 * s23;
        let s25 = 0.05 * s23;
        let s26 = 0.03888888888888889 * s23;
        let s27 = 0.03333333333333333 * s23;
        let s28 = 0.011111111111111112 * s23;
        let s29 = 0.5 * s5;
        let s30 = 0.12222222222222222 * s5;
        let s31 = 0.08333333333333333 * h;
        let s32 = 0.6666666666666666 * s5;
        let s33 = 0.5 * s23;
        let s34 = 0.3333333333333333 * s23;
        let s35 = 0.25 * s23;
        let s36 = 0.16666666666666666 * s23;
        let s37 = 0.125 * h;
        let s38 = -12.0;
        let s39 = 0.25 * s5;
        let s40 = 0.08333333333333333 * s23;
        let s41 = 0.027777777777777776 * s5;
        let s42 = 0.013888888888888888 * s5;
        let s43 = 0.5 * h;
        let s44 = 0.013888888888888888 * h;
        let s45 = 0.7333333333333333 * h;
        let s46 = 0.2 * h;
        let s47 = 0.9333333333333333 * s5;
        let s48 = 0.2 * s5;
        let s49 = 0.8823529411764706 * h;
        let s50 = 0.6470588235294118 * h;
        let s51 = -1.7647058823529411;
        let s52 = 0.13333333333333333 * h;
        let s53 = 0.5714285714285714 * h;
        let s54 = -4.285714285714286;
        let s55 = -3.3333333333333335;
        let s56 = 0.23333333333333334 * s5;
        let s57 = 0.1 * s5;
        let s58 = 0.11666666666666667 * h;
        let s59 = 0.5714285714285714 * s5;
        let s60 = 0.42857142857142855 * s5;
        let s61 = 0.2857142857142857 * s5;
        let s62 = 0.047619047619047616 * s5;
        let s63 = 0.2857142857142857 * h;
        let s64 = 0.14285714285714285 * h;
        let s65 = -2.4;
        let s66 = 0.027777777777777776 * (s23 * h);
        let s67 = 0.027777777777777776 * s23;
        let s68 = 0.08333333333333333 * s5;
        let s69 = 0.034722222222222224 * s5;
        let s70 = 0.006944444444444444 * s5;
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
            let t0 = h * v6;
            let t1 = s0 * v12;
            let t2 = h * v12;
            let t3 = s6 * v1;
            let t4 = v3 + v7;
            let t5 = s7 * t4;
            let t6 = s9 * v15;
            let t7 = t3 + t5 - s8 * v13 + t6 + s10 * v9
                - s11 * (v0 * (t0 - t1 + s1 * v0 + s2));
            let t8 = v0
                * (t7 - s12 * (v6 * (t0 + s3 * v12 + s4)) + s13 * (v12 * (t2 + 1.5))
                    + s2);
            let t9 = s14 * v12;
            let t10 = s17 * v13;
            let t11 = t5 - (s15 * v1 + s16 * v9 + t10) + t6 - s12 * (v6 * (t0 - t9 + s4))
                - s18 * (v12 * (t2 + 12.0));
            let t12 = s5 * v1;
            let t13 = s29 * v1;
            let t14 = s11
                * (v6 * (t12 - s19 * v3 + s6 * v9 + t10 - s20 * v15 + s21 * v6 + s22));
            let t15 = s24 * v10 - s25 * v14 - s26 * v17 + s27 * v5 + s28 * v2 + t13
                + s7 * (t4 + v9);
            let t16 = v0
                * (t15 + s30 * v13 + t6 - s0 * t8 - t14 - s31 * (v12 * (t11 + s2)) + s2);
            let t17 = s5 * v3;
            let t18 = v9 + v13;
            let t19 = v15 - t18;
            let t20 = v2 + v5;
            let t21 = s33 * v10 - s34 * v4 + s35 * t20 - s36 * (v11 + v16) + t12
                + s29 * (v9 - v3 + v13);
            let t22 = t21 - s7 * v15
                + s11 * (v6 * (t17 - s32 * v1 + s6 * t19 - t1 + 4.0))
                + s37 * (v12 * (t17 + s6 * v13 + 4.0));
            let t23 = s5 * t4;
            let t24 = s6 * v15;
            let t25 = s41
                * (v15 * (s5 * v7 - t3 + s7 * t19 + 2.0) - v7 * (t12 + s29 * t18 + s4));
            let t26 = s44
                * (v12
                    * (t23 - (s23 * v10 + s33 * t20) + t24 - s8 * (v13 * (t2 + 15.0))
                        + s38));
            let t27 = s36 * v10 + s40 * t20 + t3 + s7 * v9
                + s9 * (v3 * (s5 * (t4 + v15) - t13 - s39 * t18 + 3.0));
            let t28 = t27 + t25 + s42 * (v13 * (s5 * v9 - s16 * v13 + 12.0)) - s43 * t16
                - s12 * (v6 * (t22 + s4));
            let t29 = s47 * v1 + s29 * v13 + s48 * v9 + t5 + t6
                - s43 * (v0 * (t0 + s45 * v0 + s46 * v12 + s2));
            let t30 = h * v0;
            let t31 = s43 * (v20 + v25);
            let t32 = v6
                * -(t31 + s52 * v23
                    + 0.5666666666666667 * (v22 * (t30 + s49 * v6 + s50 * v12 + s51)));
            let t33 = 0.5
                * (v19
                    * (t29 - s12 * (v6 * (t0 + t9 + s4)) + s13 * (v12 * (t2 + 6.0))
                        + s2));
            let t34 = s56 * v26
                - s16 * (v22 * (v15 + 0.75 * v3 + 0.3333333333333333 * v7)) + s57 * v21
                - s43 * t32;
            let t35 = v0
                * (t34 + s3 * (v20 * (t30 + s55)) + s58 * (v25 * (t30 - s53 * v12 + s54))
                    - t33);
            let t36 = t23 - s59 * v1 - s60 * v13 - s61 * (v9 + v8) + s62 * v15
                - s63 * v12 - s64 * (v6 * (h * (v6 - v12) + 6.0));
            let t37 = s39 * (v6 * (v25 + 0.3333333333333333 * v20))
                + s7 * (v24 - v13 * v19 + v27) - t31
                + 0.5833333333333334 * (v22 * (t36 + 1.7142857142857142));
            let t38 = v19
                * (h * v10 + s43 * t20
                    + 0.11666666666666667 * (v13 * (t2 + 8.571428571428571)))
                + v22 * (v15 - s43 * (v12 * (t4 + 0.16666666666666666 * v15)));
            let t39 = s66 * (v23 * t4) + s67 * t38 + s68 * (t35 + v6 * t37)
                - s69 * (v25 * (t23 + t24 + s48 * v13 + s65));
            let t40 = t39 - s70 * (v20 * (s5 * (t4 + v13) + t24 + s38))
                - 0.5 * (v18 * (t28 - t26 + s2));
            out[0][i] = t40;
        }
    }
    impl kernel::Kernel for Long2d {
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
