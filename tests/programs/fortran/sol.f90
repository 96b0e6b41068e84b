! The published 7 by 7 problem through QPOPT, and a fit through LSSOL. The first argument is the
! solver, and the others are option strings. An options file follows on unit 5.
program sol
  use example, only: a, answer, bl, bu, c, h, liwork, lwork, m, n, show, wp
  implicit none
  external :: lsfile, lsopti, lsoptn, lsoptr, lssol, qphess, qpopt, qpprm, qpprmi, qpprmr, qpprms
  character(80) :: solver, option
  type(answer) :: r
  real(wp) :: w(lwork), fit(3, 2), b(3), none(1)
  integer :: iw(liwork), kx(2), inform, i

  call get_command_argument(1, solver)
  if (solver == 'qpopt') call qpprms(5, inform)
  if (solver == 'lssol') call lsfile(5, inform)
  print '(A, I5)', 'INFORM', inform
  do i = 2, command_argument_count()
    call get_command_argument(i, option)
    if (solver == 'qpopt') call qpprm(option)
    if (solver == 'lssol') call lsoptn(option)
  end do
  call qpprmi('Optimality phase iterations =', 33)
  call qpprmr('Crash Tolerance', 0.5d0)
  call lsopti('Optimality phase iterations', 44)
  call lsoptr('Infinite bound size = ', 1d11)

  r%ifail = 0
  if (solver == 'qpopt') then
    call qpopt(n, m, m, n, a, bl, bu, c, h, qphess, r%istate, r%x, r%ifail, r%iter, r%obj, r%ax, &
               r%clamda, iw, liwork, w, lwork)
  else
    fit = reshape([1, 0, 1, 0, 1, 1], [3, 2])
    b = [1, -2, 0]
    call lssol(3, 2, 0, 1, 3, none, [0d0, 0d0], [1d11, 1d11], none, r%istate, kx, r%x, fit, b, &
               r%ifail, r%iter, r%obj, r%clamda, iw, 2, w, 18)
  end if
  call show(r)
end program
