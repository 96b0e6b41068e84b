! A stand-in for a library with other solvers, whose support routines keep state of their own.
module mock_state
  integer :: units(2) = 6, opened = 0, closed = 0
end module

subroutine x04aaf(iflag, nerr)
  use mock_state
  if (iflag == 0) nerr = units(1)
  if (iflag == 1) units(1) = nerr
end subroutine

subroutine x04abf(iflag, nadv)
  use mock_state
  if (iflag == 0) nadv = units(2)
  if (iflag == 1) units(2) = nadv
end subroutine

subroutine x04acf(iounit, file, mode, ifail)
  use mock_state
  character(*) :: file
  opened = iounit
  open (iounit, file=file, iostat=ifail)
end subroutine

subroutine x04adf(iounit, ifail)
  use mock_state
  closed = iounit
  close (iounit, iostat=ifail)
end subroutine

subroutine e04wbf(rname, cwsav, lcwsav, lwsav, llwsav, iwsav, liwsav, rwsav, lrwsav, ifail)
  character(*) :: rname, cwsav(lcwsav)
  logical :: lwsav(llwsav)
  integer :: iwsav(liwsav)
  double precision :: rwsav(lrwsav)
  cwsav(1) = rname
  iwsav(1) = len(cwsav)
  ifail = 0
end subroutine

! The other solver, which reports what its library has seen.
subroutine e04uca(iwsav)
  use mock_state
  integer :: iwsav(*)
  print *, 'MOCK', iwsav(1), units, opened, closed
end subroutine
