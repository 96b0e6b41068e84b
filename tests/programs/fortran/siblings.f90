! The published examples of E04MF and E04NC. The arguments are lp, ls or qp; f or a, for the form of
! the routines; and option strings. An options file follows on unit 5.
program siblings
  use example, only: lp_a => a, lp_bl => bl, lp_bu => bu, lp_c => c, answer, options, show, wp
  use nag_library
  implicit none
  real(wp), parameter :: none = 1d25
  real(wp), parameter :: c(3, 9) = reshape([1, 1, 1, 1, 1, 1, 1, 1, 4, 1, 2, 3, 4, -2, 1, 1, 1, 1, &
    1, -1, 1, -1, 1, 1, 1, 1, 1], [3, 9], order=[2, 1])*1d0
  character(80) :: name, form, option
  type(options) :: o
  integer :: i, inform, ifail

  call get_command_argument(1, name)
  call get_command_argument(2, form)
  ifail = 0
  call e04wbf(merge('E04MFA', 'E04NCA', name == 'lp'), o%cwsav, 1, o%lwsav, 120, o%iwsav, 610, &
              o%rwsav, 475, ifail)
  select case (merge('mf', 'nc', name == 'lp')//form)
  case ('mff')
    call e04mgf(5, inform)
  case ('mfa')
    call nagf_opt_lp_option_file(5, o%lwsav, o%iwsav, o%rwsav, inform)
  case ('ncf')
    call nagf_opt_lsq_lincon_option_file_old(5, inform)
  case ('nca')
    call e04nda(5, o%lwsav, o%iwsav, o%rwsav, inform)
  end select
  do i = 3, command_argument_count()
    if (inform /= 0) exit
    call get_command_argument(i, option)
    select case (merge('mf', 'nc', name == 'lp')//form)
    case ('mff')
      call nagf_opt_lp_option_string_old(option)
    case ('mfa')
      call e04mha(option, o%lwsav, o%iwsav, o%rwsav, inform)
    case ('ncf')
      call e04nef(option)
    case ('nca')
      call nagf_opt_lsq_lincon_option_string(option, o%lwsav, o%iwsav, o%rwsav, inform)
    end select
  end do
  print '(A, I5)', 'INFORM', inform
  if (name == 'lp') then
    call linear()
  else
    call least_squares()
  end if

contains

  subroutine linear()
    type(answer) :: r
    integer :: iwork(17)
    real(wp) :: work(182)
    if (form == 'f') then
      call e04mff(7, 7, lp_a, 7, lp_bl, lp_bu, lp_c, r%istate, r%x, r%iter, r%obj, r%ax, r%clamda, &
                  iwork, 17, work, 182, r%ifail)
    else
      call nagf_opt_lp_solve(7, 7, lp_a, 7, lp_bl, lp_bu, lp_c, r%istate, r%x, r%iter, r%obj, r%ax, &
                             r%clamda, iwork, 17, work, 182, o%lwsav, o%iwsav, o%rwsav, r%ifail)
    end if
    call show(r)
  end subroutine

  ! What the problem type does not use is left unset.
  subroutine least_squares()
    real(wp) :: a(12, 9), b(10), bl(12), bu(12), cvec(9), x(9), obj, clamda(12), work(270)
    integer :: m, lwork, istate(12), kx(9), iwork(9), iter, j
    if (name == 'ls') then
      m = 10
      lwork = 261
      a(:m, :) = reshape([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 2, 0, 0, &
        1, 1, 3, 1, 1, 1, -1, -1, -3, 1, 1, 1, 4, 1, 1, 1, 1, 1, 1, 1, 1, 3, 1, 1, 1, 1, 1, &
        1, 1, 2, 1, 1, 0, 0, 0, -1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, &
        1, 1, 0, 1, 1, 1, 2, 2, 3, 1, 0, 1, 1, 1, 1, 0, 2, 2], [10, 9], order=[2, 1])
      b = 1
      bl = [0d0, 0d0, -none, (0d0, j=4, 9), 2d0, -none, 1d0]
      bu = [(2d0, j=1, 9), none, 2d0, 4d0]
      x = [10000, 5000, 3333, 2500, 2000, 1667, 1428, 1250, 1111]/1d4
    else
      m = 9
      lwork = 270
      do j = 1, 9
        a(:j, j) = merge(1, 0, j <= 5)
        a(j, j) = 2*a(j, j)
      end do
      cvec = -[4d0, (1d0, j=2, 7), 0.1d0, 0.3d0]
      bl = -2
      bu = [(2d0, j=1, 9), 1.5d0, 1.5d0, 4d0]
      x = 0
    end if
    ifail = -1
    if (form == 'f') then
      call e04ncf(m, 9, 3, 3, 12, c, bl, bu, cvec, istate, kx, x, a, b, iter, obj, clamda, &
                  iwork, 9, work, lwork, ifail)
    else
      call nagf_opt_lsq_lincon_solve(m, 9, 3, 3, 12, c, bl, bu, cvec, istate, kx, x, a, b, iter, obj, &
                                     clamda, iwork, 9, work, lwork, o%lwsav, o%iwsav, o%rwsav, ifail)
    end if
    print '(A, I5)', 'IFAIL', ifail, 'ITER', iter
    if (ifail > 5) return
    print '(A, 12I5)', 'ISTATE', istate
    print '(A, ES25.16E3)', 'OBJ', obj
    print '(A, 9ES25.16E3)', 'X', x
    print '(A, 12ES25.16E3)', 'CLAMDA', clamda
  end subroutine
end program
