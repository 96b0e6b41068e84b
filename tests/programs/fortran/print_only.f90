! The least that a program can link of its runtime: one kind of PRINT.
subroutine print_only() bind(c)
  use nag_library, only: x04acf, x04adf, x04baf
  implicit none
  integer :: ifail
  print *, 'one'
  call x04baf(6, ' two')
  print *, 'three'
  ifail = 0
  call x04acf(8, 'note', 1, ifail)
  call x04baf(8, 'four')
  call x04adf(8, ifail)
end subroutine

program main
  interface
    subroutine print_only() bind(c)
    end subroutine
  end interface
  call print_only()
end program
