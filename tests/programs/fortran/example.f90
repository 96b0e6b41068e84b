! The published 7 by 7 problem, and calls of both solvers on it.
module example
  use nag_library, only: e04nfa, e04nff, e04nfu, e54nfu, nag_wp, nagf_opt_nlp1_init
  implicit none
  integer, parameter :: wp = nag_wp, n = 7, m = 7, liwork = 17, lwork = 189
  real(wp), parameter :: a(m, n) = reshape([100, 100, 100, 100, 100, 100, 100, 15, 4, 2, 4, 2, 1, 3, &
    3, 5, 8, 2, 6, 1, 0, 2, 4, 1, 2, 2, 0, 0, 2, 3, 0, 0, 1, 0, 0, 70, 75, 80, 75, 80, 97, 0, &
    2, 6, 8, 12, 2, 1, 97], [m, n], order=[2, 1])/1d2
  real(wp), parameter :: bl(n + m) = -[1d-2, 1d-1, 1d-2, 4d-2, 1d-1, 1d-2, 1d-2, &
    0.13d0, 1d25, 1d25, 1d25, 1d25, 992d-4, 3d-3]
  real(wp), parameter :: bu(n + m) = [1d-2, 0.15d0, 3d-2, 2d-2, 5d-2, 1d25, 1d25, &
    -0.13d0, -49d-4, -64d-4, -37d-4, -12d-4, 1d25, 2d-3]
  real(wp), parameter :: c(n) = [-2, -20, -20, -20, -20, 4, 4]/1d2
  real(wp), parameter :: h(n, n) = reshape([2, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, &
    0, 0, 2, 2, 0, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, -2, -2, &
    0, 0, 0, 0, 0, -2, -2], [n, n])*1d0

  type answer
    real(wp) :: x(n) = [-1, -3, 0, -1, -10, 2, 1]/1d2, obj = 0, ax(m) = 0, clamda(n + m) = 0
    integer :: istate(n + m) = 0, iter = 0, ifail = -1
  end type

  type options
    character(80) :: cwsav(1)
    logical :: lwsav(120)
    integer :: iwsav(610)
    real(wp) :: rwsav(475)
  end type

contains

  recursive subroutine initialize(o)
    type(options), intent(out) :: o
    integer :: ifail
    ifail = 0
    call nagf_opt_nlp1_init('E04NFA', o%cwsav, 1, o%lwsav, 120, o%iwsav, 610, o%rwsav, 475, ifail)
  end subroutine

  recursive subroutine solve_f(r, qphess)
    type(answer), intent(inout) :: r
    external :: qphess
    integer :: iwork(liwork)
    real(wp) :: work(lwork)
    call e04nff(n, m, a, m, bl, bu, c, h, n, qphess, r%istate, r%x, r%iter, r%obj, r%ax, r%clamda, &
                iwork, liwork, work, lwork, r%ifail)
  end subroutine

  ! IWSAV doubles as IUSER, and WORK as RUSER.
  recursive subroutine solve_a(r, qphess, o)
    type(answer), intent(inout) :: r
    external :: qphess
    type(options), intent(inout) :: o
    integer :: iwork(liwork)
    real(wp) :: work(lwork)
    call e04nfa(n, m, a, m, bl, bu, c, h, n, qphess, r%istate, r%x, r%iter, r%obj, r%ax, r%clamda, &
                iwork, liwork, work, lwork, o%iwsav, work, o%lwsav, o%iwsav, o%rwsav, r%ifail)
  end subroutine

  pure function bits(r)
    type(answer), intent(in) :: r
    integer(selected_int_kind(18)) :: bits(3*(n + m) + 3)
    bits(:2*(n + m) + 1) = transfer([r%x, r%ax, r%clamda, r%obj], bits)
    bits(2*(n + m) + 2:) = [r%istate, r%iter, r%ifail]
  end function

  subroutine show(r)
    type(answer), intent(in) :: r
    print '(A, 14I5)', 'IFAIL', r%ifail
    print '(A, 14I5)', 'ITER', r%iter
    print '(A, 14I5)', 'ISTATE', r%istate
    print '(A, 14ES25.16E3)', 'OBJ', r%obj
    print '(A, 14ES25.16E3)', 'X', r%x
    print '(A, 14ES25.16E3)', 'AX', r%ax
    print '(A, 14ES25.16E3)', 'CLAMDA', r%clamda
  end subroutine
end module
