# Multiplies three doubles by f2, from the last to the first.
      li     x1, 24
loop: fld    f0, 0(x1)
      fmul.d f4, f0, f2
      fsd    f4, 0(x1)
      addi   x1, x1, -8
      bnez   x1, loop
