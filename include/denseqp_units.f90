! Unit I/O for a compiler whose runtime denseqp does not know, which is any but gfortran 8 or later
! and flang, and on Windows also any runtime that is linked statically.
! Compile this file into the program, and before any other call of the library:
!     call denseqp_use_fortran_units()

subroutine denseqp_use_fortran_units()
  use, intrinsic :: iso_c_binding, only: c_char, c_funloc, c_funptr, c_int
  implicit none
  interface
    subroutine denseqp_set_unit_handler(handler) bind(c)
      import :: c_funptr
      type(c_funptr), value :: handler
    end subroutine
    integer(c_int) function denseqp_unit_handler(request, unit, text, length) bind(c)
      import :: c_char, c_int
      integer(c_int), value :: request, unit
      character(kind=c_char) :: text(*)
      integer(c_int) :: length
    end function
  end interface
  call denseqp_set_unit_handler(c_funloc(denseqp_unit_handler))
end subroutine

! The requests are described in denseqp_legacy.h.
recursive function denseqp_unit_handler(request, unit, text, length) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_char, c_int
  use, intrinsic :: iso_fortran_env, only: iostat_eor
  implicit none
  integer(c_int), value :: request, unit
  character(kind=c_char) :: text(*)
  integer(c_int) :: length, status, i
  character(:), allocatable :: line

  allocate (character(length) :: line)
  do i = 1, length
    line(i:i) = text(i)
  end do
  select case (request)
  case (0)
    open (unit, file=line, status='old', action='read', iostat=status)
  case (1)
    open (unit, file=line, status='replace', iostat=status)
  case (2)
    open (unit, file=line, position='append', iostat=status)
  case (3)
    close (unit, iostat=status)
  case (4)
    length = 0
    read (unit, '(A)', advance='no', size=length, iostat=status) line
    if (status == iostat_eor .or. (status < 0 .and. length > 0)) status = 0
    do i = 1, length
      text(i) = line(i:i)
    end do
  case default
    write (unit, '(A)', iostat=status) line
  end select
end function
