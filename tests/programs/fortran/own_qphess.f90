! A program that calls QPOPT with a routine of its own called QPHESS, for which H is the identity.
program own_qphess
  implicit none
  external :: qphess, qpopt, qpprm
  double precision :: a(1), h(1), x(2) = 0, obj, ax(1), clamda(2), w(20)
  integer :: istate(2), iter, iw(7), inform
  call qpprm('Print level 0')
  call qpopt(2, 0, 1, 1, a, [-9d0, -9d0], [9d0, 9d0], [-1d0, 2d0], h, qphess, istate, x, inform, iter, &
             obj, ax, clamda, iw, 7, w, 20)
  print *, 'X', x
end program

subroutine qphess(n, ldh, jthcol, h, x, hx, iw, leniw, w, lenw)
  implicit none
  integer :: n, ldh, jthcol, leniw, lenw, iw(leniw)
  double precision :: h(*), x(n), hx(n), w(lenw)
  hx = x
end subroutine
