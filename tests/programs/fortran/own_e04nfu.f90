! A program with a routine of its own called E04NFU, for which H is the identity whatever the array holds.
program own_e04nfu
  implicit none
  external :: e04nff, e04nfu, e04nhf
  double precision :: a(1), h(1), x(2), obj, ax(1), clamda(2), work(20)
  integer :: istate(2), iter, iwork(7), ifail
  call e04nhf('Nolist')
  call e04nhf('Print Level = 0')
  x = 0
  ifail = 0
  call e04nff(2, 0, a, 1, [-9d0, -9d0], [9d0, 9d0], [-1d0, 2d0], h, 1, e04nfu, istate, x, iter, obj, &
              ax, clamda, iwork, 7, work, 20, ifail)
  print *, 'X', x
end program

subroutine e04nfu(n, jthcol, h, ldh, x, hx)
  implicit none
  integer :: n, jthcol, ldh
  double precision :: h(ldh, *), x(n), hx(n)
  hx = x
end subroutine
