! A program that has moved only its QP to denseqp.
program two_libraries
  use nag_library, only: e04nff, e04nfu, e04uca, e04wbf, nag_wp, x04aaf, x04abf, x04acf, x04adf
  implicit none
  real(nag_wp) :: one(1), x(1), obj, ax(1), clamda(1), work(9), rwsav(475)
  integer :: istate(1), iter, iwork(5), iwsav(610), ifail, unit
  logical :: lwsav(120)
  character(80) :: cwsav(1)

  ifail = 0
  call x04acf(9, 'report', 1, ifail)
  call x04aaf(1, 0)
  call x04abf(1, 9)
  one = 1
  x = 0
  call e04nff(1, 0, one, 1, -3*one, 3*one, one, one, 1, e04nfu, istate, x, iter, obj, ax, clamda, &
              iwork, 5, work, 9, ifail)
  call x04adf(9, ifail)
  call x04abf(0, unit)
  print *, 'OURS', x, unit

  cwsav = 'untouched'
  call e04wbf('E04NFA', cwsav, 1, lwsav, 120, iwsav, 610, rwsav, 475, ifail)
  print *, 'for E04NFA: ', trim(cwsav(1))
  call e04wbf('E04UCA', cwsav, 1, lwsav, 120, iwsav, 610, rwsav, 475, ifail)
  print *, 'for E04UCA: ', trim(cwsav(1))
  call e04uca(iwsav)
end program
