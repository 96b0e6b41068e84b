! A program that has moved only its QP to denseqp, and shares a file and the stock routines with
! c/other_runtime.c.
program two_runtimes
  implicit none
  external :: e04nff, e04nfu, e04nhf, e54nfu, other_report, wrapper, x04abf, x04acf, x04adf, x04baf
  double precision :: one(1) = 1, two(1) = 2, x(1) = 0, hx(2), obj, ax(1), clamda(1), work(9)
  integer :: istate(1), iter, iwork(5), iwsav(610) = 5, ifail = 0, mode

  call e04nfu(1, 0, two, 1, one, hx(1))
  call e54nfu(1, 0, two, 1, one, hx(2), [4], one, iwsav)
  call x04abf(1, 9)
  do mode = 1, 2
    call x04acf(9, 'report', mode, ifail)
    write (9, '(A, I2)') 'mine', mode
    call other_report(1)
    call e04nhf('Print Level = 1')
    call other_report(2)
    call e04nff(1, 0, one, 1, -3*one, 3*one, one, two, 1, wrapper, istate, x, iter, obj, ax, clamda, &
                iwork, 5, work, 9, ifail)
    call other_report(3)
    call x04baf(9, 'last')
    call x04adf(9, ifail)
  end do
  print *, 'HX', hx, x
end program

! Within our own solve, the stock routine is ours.
subroutine wrapper(n, jthcol, h, ldh, x, hx)
  implicit none
  external :: e04nfu
  integer :: n, jthcol, ldh
  double precision :: h(*), x(*), hx(*)
  call e04nfu(n, jthcol, h, ldh, x, hx)
end subroutine
