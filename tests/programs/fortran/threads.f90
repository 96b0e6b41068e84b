! E04NFA from four threads, each with its own options, and from within its own callback.
module callbacks
  use example
  use nag_library, only: e04nha, e04nhf
  implicit none
  character(24), parameter :: variants(4) = [character(24) :: 'Problem Type = QP2', &
    'Problem Type = LP', 'Hessian Rows = 4', 'Problem Type = QP4']
contains
  recursive subroutine solve_variant(k, qphess, r)
    integer, intent(in) :: k
    external :: qphess
    type(answer), intent(out) :: r
    type(options) :: o
    integer :: inform
    call initialize(o)
    call e04nha(variants(k), o%lwsav, o%iwsav, o%rwsav, inform)
    if (inform /= 0) error stop 'option refused'
    r%ifail = 1
    call solve_a(r, qphess, o)
  end subroutine

  recursive subroutine wrapping(nn, jthcol, hh, ldh, x, hx, iuser, ruser, iwsav)
    integer :: nn, jthcol, ldh, iuser(*), iwsav(*)
    real(wp) :: hh(ldh, *), x(nn), hx(nn), ruser(*)
    call e54nfu(nn, jthcol, hh, ldh, x, hx, iuser, ruser, iwsav)
  end subroutine

  recursive subroutine nesting(nn, jthcol, hh, ldh, x, hx, iuser, ruser, iwsav)
    integer :: nn, jthcol, ldh, iuser(*), iwsav(*)
    real(wp) :: hh(ldh, *), x(nn), hx(nn), ruser(*)
    type(answer) :: inner
    call solve_variant(4, wrapping, inner)
    if (inner%ifail /= 0) error stop 'the inner solve failed'
    call e54nfu(nn, jthcol, hh, ldh, x, hx, iuser, ruser, iwsav)
  end subroutine

  ! E04NFU must still serve the outer QP, although the options have changed.
  recursive subroutine nesting_f(nn, jthcol, hh, ldh, x, hx)
    integer :: nn, jthcol, ldh
    real(wp) :: hh(ldh, *), x(nn), hx(nn)
    type(answer) :: inner
    call e04nhf('Problem Type = QP4')
    call solve_f(inner, e04nfu)
    call e04nfu(nn, jthcol, hh, ldh, x, hx)
  end subroutine
end module

program threads
  use callbacks
  use omp_lib, only: omp_get_num_threads, omp_get_thread_num
  implicit none
  type(answer) :: stock(4), wrapped(4), r
  integer :: k, round, different, team

  do k = 1, 4
    call solve_variant(k, e54nfu, stock(k))
    call solve_variant(k, wrapping, wrapped(k))
  end do
  different = 0
  team = 0
  !$omp parallel num_threads(4) private(k, round, r) reduction(+:different) reduction(max:team)
  team = omp_get_num_threads()
  k = omp_get_thread_num() + 1
  do round = 1, 200
    call solve_variant(k, e54nfu, r)
    if (any(bits(r) /= bits(stock(k)))) different = different + 1
    call solve_variant(k, nesting, r)
    if (any(bits(r) /= bits(wrapped(k)))) different = different + 1
  end do
  !$omp end parallel
  print '(A, 2I6)', 'THREADS', team, different
  print '(A, 4ES25.16E3)', 'STOCK', stock%obj
  print '(A, 4ES25.16E3)', 'WRAPPED', wrapped%obj

  call e04nhf('Nolist')
  call e04nhf('Print Level = 0')
  r = answer()
  call solve_f(r, nesting_f)
  call show(r)
end program
