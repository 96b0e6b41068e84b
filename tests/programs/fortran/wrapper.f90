! A routine for f2py, which minimizes c'x over -1 <= x <= 2.
subroutine solve(n, c, x, ifail)
  use nag_library, only: e04mff, e04mhf
  implicit none
  integer, intent(in) :: n
  double precision, intent(in) :: c(n)
  double precision, intent(out) :: x(n)
  integer, intent(out) :: ifail
  double precision :: bl(n), bu(n), a(1, 1), obj, ax(1), clamda(n), work(7*n + 1)
  integer :: istate(n), iter, iwork(2*n + 3)
  bl = -1
  bu = 2
  x = 0
  ifail = 1
  call e04mhf('Nolist')
  call e04mhf('Print Level = 0')
  call e04mff(n, 0, a, 1, bl, bu, c, istate, x, iter, obj, ax, clamda, iwork, 2*n + 3, work, 7*n + 1, ifail)
end subroutine
