! Solves a nonconvex QP with 7 variables and 7 general constraints, as a caller of NAG's E04NFF would.
!     gfortran e04nff.f90 $(pkg-config --cflags --libs denseqp-nag)
program solve_with_e04nff
  use nag_library, only: e04nff, e04nfu, nag_wp
  implicit none
  integer, parameter :: wp = nag_wp, n = 7, nclin = 7
  integer, parameter :: liwork = 2*n + 3, lwork = 2*n**2 + 8*n + 5*nclin
  real(wp), parameter :: none = 1e25_wp
  real(wp) :: a(nclin, n), bl(n + nclin), bu(n + nclin), c(n), h(n, n), x(n)
  real(wp) :: obj, ax(nclin), clamda(n + nclin), work(lwork)
  integer :: istate(n + nclin), iwork(liwork), iter, ifail

  a(1, :) = 1
  a(2, :) = [15, 4, 2, 4, 2, 1, 3]/100.0_wp
  a(3, :) = [3, 5, 8, 2, 6, 1, 0]/100.0_wp
  a(4, :) = [2, 4, 1, 2, 2, 0, 0]/100.0_wp
  a(5, :) = [2, 3, 0, 0, 1, 0, 0]/100.0_wp
  a(6, :) = [70, 75, 80, 75, 80, 97, 0]/100.0_wp
  a(7, :) = [2, 6, 8, 12, 2, 1, 97]/100.0_wp

  ! The bounds on x come first, and then those on Ax.
  bl(:n) = -[1, 10, 1, 4, 10, 1, 1]/100.0_wp
  bu(:n) = [0.01_wp, 0.15_wp, 0.03_wp, 0.02_wp, 0.05_wp, none, none]
  bl(n + 1:) = [-0.13_wp, -none, -none, -none, -none, -0.0992_wp, -0.003_wp]
  bu(n + 1:) = [-0.13_wp, -0.0049_wp, -0.0064_wp, -0.0037_wp, -0.0012_wp, none, 0.002_wp]

  ! Only the upper triangle of H is read.
  c = [-2, -20, -20, -20, -20, 4, 4]/100.0_wp
  h = 0
  h(1, 1) = 2
  h(2, 2) = 2
  h(3:4, 3:4) = 2
  h(5, 5) = 2
  h(6:7, 6:7) = -2

  x = [-1, -3, 0, -1, -10, 2, 1]/100.0_wp
  ifail = 0
  call e04nff(n, nclin, a, nclin, bl, bu, c, h, n, e04nfu, istate, x, iter, obj, ax, clamda, &
              iwork, liwork, work, lwork, ifail)

  print '(/, A, I4)', ' IFAIL ', ifail
  print '(A, F12.8)', ' OBJ   ', obj
  print '(A, 7F12.8)', ' X     ', x
  print '(A, 14I4)', ' ISTATE', istate
  print '(A, 7F12.8)', ' CLAMDA', clamda(:n), ' CLAMDA', clamda(n + 1:)
end program
