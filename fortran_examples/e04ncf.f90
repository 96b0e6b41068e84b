! Fits y = x1 + x2 t + x3 t**2 with nonnegative coefficients that sum to at most 2, as a caller of
! NAG's E04NCF would, and takes the factor of A'A that covariances are computed from.
!     gfortran e04ncf.f90 $(pkg-config --cflags --libs denseqp-nag)
program fit_with_e04ncf
  use nag_library, only: e04ncf, e04nef, nag_wp
  implicit none
  integer, parameter :: wp = nag_wp, m = 5, n = 3, nclin = 1, lwork = 2*n**2 + 9*n + 6*nclin
  real(wp), parameter :: none = 1e20_wp, t(m) = [-2, -1, 0, 1, 2]
  real(wp) :: a(m, n), b(m), c(nclin, n), bl(n + nclin), bu(n + nclin), x(n)
  real(wp) :: unused(1), obj, clamda(n + nclin), work(lwork)
  integer :: istate(n + nclin), kx(n), iwork(n), iter, ifail, i

  a = reshape([t**0, t, t**2], [m, n])
  b = [7, 3, 1, 1, 3]
  c = 1
  bl = [0.0_wp, 0.0_wp, 0.0_wp, -none]
  bu = [none, none, none, 2.0_wp]
  x = 0

  call e04nef('Hessian = Yes')
  ifail = 0
  call e04ncf(m, n, nclin, nclin, m, c, bl, bu, unused, istate, kx, x, a, b, iter, obj, clamda, &
              iwork, n, work, lwork, ifail)

  print '(/, A, F12.8)', ' OBJ', obj
  print '(A, 3F12.8)', ' X  ', x
  ! Column j of the factor belongs to variable kx(j).
  print '(A, 3I12)', ' KX ', kx
  print '(A, 3F12.8)', (' R  ', a(i, :), i=1, n)
end program
