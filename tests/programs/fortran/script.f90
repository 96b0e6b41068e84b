! Carries out its arguments in turn. Each is an option string, or `@command [unit [text]]`.
program script
  use example
  use nag_library
  implicit none
  external :: denseqp_use_fortran_units
  character(200) :: argument, text
  character(20) :: command
  type(answer) :: r
  type(options) :: o
  integer :: i, unit, status, entry_ifail
  logical :: thread_safe

  thread_safe = .false.
  entry_ifail = -1
  do i = 1, command_argument_count()
    call get_command_argument(i, argument)
    if (argument(1:1) /= '@') then
      if (thread_safe) then
        call e04nha(argument, o%lwsav, o%iwsav, o%rwsav, status)
        if (status /= 0) print '(A, I5)', 'INFORM', status
      else
        call e04nhf(argument)
      end if
      cycle
    end if
    text = ''
    read (argument(2:), *, iostat=status) command, unit, text
    status = entry_ifail
    select case (command)
    case ('hooks')
      call denseqp_use_fortran_units()
    case ('thread-safe')
      thread_safe = .true.
      call initialize(o)
    case ('ifail')
      entry_ifail = unit
    case ('solve', 'again')
      if (command == 'solve') r = answer()
      r%ifail = entry_ifail
      if (thread_safe) then
        call solve_a(r, e54nfu, o)
      else
        call solve_f(r, e04nfu)
      end if
    case ('show')
      call show(r)
    case ('options', 'newunit')
      if (command == 'newunit') open (newunit=unit, file=text, status='old')
      if (thread_safe) then
        call e04nga(unit, o%lwsav, o%iwsav, o%rwsav, status)
      else
        call e04ngf(unit, status)
      end if
      print '(A, I5)', 'INFORM', status
    case ('open')
      open (unit, file=text)
    case ('read')
      read (unit, '(A)') text
      print '(2A)', 'read: ', trim(text)
    case ('write')
      write (unit, '(A)') trim(text)
    case ('x04acf0', 'x04acf1', 'x04acf2', 'x04acf3')
      call x04acf(unit, text, iachar(command(7:7)) - iachar('0'), status)
      if (status /= 0) print '(A, I5)', 'IFAIL', status
    case ('x04adf')
      call x04adf(unit, status)
      if (status /= 0) print '(A, I5)', 'IFAIL', status
    case ('x04baf')
      call x04baf(unit, text)
    case ('x04aaf')
      call x04aaf(1, unit)
    case ('x04abf')
      call x04abf(1, unit)
    case ('constants')
      call x04aaf(0, unit)
      call x04abf(0, status)
      print '(A, 2I5, ES25.16E3)', 'CONSTANTS', unit, status, x02ajf()
    case ('layout')
      call layout()
    case default
      error stop 'unknown command'
    end select
  end do

contains

  ! The numbers of the last solve in the report's edit descriptors, as this compiler writes them.
  subroutine layout()
    real(wp) :: values(n + m)
    integer :: j
    values = [r%x, r%ax]
    do j = 1, n + m
      print '(A, 1P, 3G14.6, 2G12.4)', 'FIELDS', values(j), bl(j), bu(j), r%clamda(j), &
        min(values(j) - bl(j), bu(j) - values(j))
    end do
  end subroutine
end program
