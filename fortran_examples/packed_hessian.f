C     Fortran 77 style: the problem of e04nff.f90, with H packed and
C     applied by the program's own routine, and with options.
C         gfortran packed_hessian.f $(pkg-config --libs denseqp-nag)
      PROGRAM PACKED
      INTEGER N, NCLIN, LDA, LDH, LIWORK, LWORK
      PARAMETER (N=7, NCLIN=7, LDA=10, LDH=N*(N+1)/2)
      PARAMETER (LIWORK=1000, LWORK=10000)
      DOUBLE PRECISION A(LDA,N), BL(N+NCLIN), BU(N+NCLIN), C(N), H(LDH)
      DOUBLE PRECISION X(N), OBJ, AX(NCLIN), CLAMDA(N+NCLIN)
      DOUBLE PRECISION WORK(LWORK)
      INTEGER ISTATE(N+NCLIN), IWORK(LIWORK), ITER, IFAIL, I, J
      EXTERNAL E04NFF, E04NHF, QPHESS
      SAVE WORK
      DATA ((A(I,J), J=1,N), I=1,NCLIN) / 7*1D0,
     &     .15D0, .04D0, .02D0, .04D0, .02D0, .01D0, .03D0,
     &     .03D0, .05D0, .08D0, .02D0, .06D0, .01D0, 0D0,
     &     .02D0, .04D0, .01D0, .02D0, .02D0, 0D0, 0D0,
     &     .02D0, .03D0, 0D0, 0D0, .01D0, 0D0, 0D0,
     &     .70D0, .75D0, .80D0, .75D0, .80D0, .97D0, 0D0,
     &     .02D0, .06D0, .08D0, .12D0, .02D0, .01D0, .97D0 /
      DATA BL / -.01D0, -.1D0, -.01D0, -.04D0, -.1D0, -.01D0, -.01D0,
     &     -.13D0, 4*-1D25, -.0992D0, -.003D0 /
      DATA BU / .01D0, .15D0, .03D0, .02D0, .05D0, 2*1D25,
     &     -.13D0, -.0049D0, -.0064D0, -.0037D0, -.0012D0, 1D25, .002D0/
      DATA C / -.02D0, 4*-.2D0, 2*.04D0 /
C     The lower triangle, column after column.
      DATA H / 2D0, 6*0D0, 2D0, 5*0D0, 2*2D0, 3*0D0, 2D0, 3*0D0,
     &     2D0, 2*0D0, 3*-2D0 /
      DATA X / -.01D0, -.03D0, 0D0, -.01D0, -.1D0, .02D0, .01D0 /
C
      CALL E04NHF('Print Level = 1')
      CALL E04NHF('Check Frequency = 10')
      CALL E04NHF('Crash Tolerance = 0.05')
      CALL E04NHF('Infinite Bound Size = 1.0D+25')
      CALL E04NHF('Feasibility Phase Iteration Limit = 5')
      CALL E04NHF('Optimality Phase Iteration Limit = 10')
      IFAIL = -1
      CALL E04NFF(N, NCLIN, A, LDA, BL, BU, C, H, LDH, QPHESS, ISTATE,
     &     X, ITER, OBJ, AX, CLAMDA, IWORK, LIWORK, WORK, LWORK, IFAIL)
C
      WRITE (*,10) ' IFAIL ', IFAIL
      WRITE (*,20) ' OBJ   ', OBJ
      WRITE (*,20) ' X     ', X
      WRITE (*,10) ' ISTATE', ISTATE
      WRITE (*,20) ' CLAMDA', CLAMDA
   10 FORMAT (A, 14I4)
   20 FORMAT (A, 14F12.8)
      END
C
C     HX = H*X. If JTHCOL is positive, X is that column of the identity,
C     so only that row and column of H count.
      SUBROUTINE QPHESS(N, JTHCOL, H, LDH, X, HX)
      INTEGER N, JTHCOL, LDH, I, J, K
      DOUBLE PRECISION H(LDH), X(N), HX(N)
      DO 20 I = 1, N
         HX(I) = 0
         DO 10 J = 1, N
            IF (JTHCOL .GT. 0 .AND. J .NE. JTHCOL) GO TO 10
            K = MIN(I, J)
            HX(I) = HX(I) + H(MAX(I, J) + (2*N - K)*(K - 1)/2)*X(J)
   10    CONTINUE
   20 CONTINUE
      END
