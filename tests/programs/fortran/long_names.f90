! Every long name, and DGEMV from the program's own BLAS.
program long_names
  use nag_library, only: dgemv, e04nfu, e54nfu, nag_wp, nagf_file_close, nagf_file_line_write, &
    nagf_file_open, nagf_file_set_unit_advisory, nagf_file_set_unit_error, nagf_opt_nlp1_init, &
    nagf_opt_qp_dense_option_file, nagf_opt_qp_dense_option_file_old, nagf_opt_qp_dense_option_string, &
    nagf_opt_qp_dense_option_string_old, nagf_opt_qp_dense_solve, nagf_opt_qp_dense_solve_old
  implicit none
  real(nag_wp) :: one(1, 1), bl(1), bu(1), x(1), obj, ax(1), clamda(1), work(9), ruser(1), rwsav(475)
  integer :: istate(1), iter, iwork(5), iuser(1), iwsav(610), ifail, inform(3), mode
  logical :: lwsav(120)
  character(80) :: cwsav(1)

  ifail = 0
  call nagf_file_set_unit_error(1, 6)
  call nagf_file_set_unit_advisory(1, -1)
  do mode = 1, 2
    call nagf_file_open(7, 'options', mode, ifail)
    call nagf_file_line_write(7, 'Begin')
    call nagf_file_line_write(7, 'Problem Type = LP')
    call nagf_file_line_write(7, 'End')
    call nagf_file_close(7, ifail)
  end do
  call nagf_file_open(7, 'options', 0, ifail)
  call nagf_opt_nlp1_init('nagf_opt_qp_dense_solve', cwsav, 1, lwsav, 120, iwsav, 610, rwsav, 475, ifail)
  call nagf_opt_qp_dense_option_file(7, lwsav, iwsav, rwsav, inform(1))
  call nagf_opt_qp_dense_option_file_old(7, inform(2))
  call nagf_opt_qp_dense_option_string('Print Level = 0', lwsav, iwsav, rwsav, inform(3))
  call nagf_opt_qp_dense_option_string_old('Problem Type = QP2')
  print *, 'INFORM', inform

  one = 1
  bl = -3
  bu = 3
  x = 0
  call nagf_opt_qp_dense_solve(1, 0, one, 1, bl, bu, one, one, 1, e54nfu, istate, x, iter, obj, ax, &
                               clamda, iwork, 5, work, 9, iuser, ruser, lwsav, iwsav, rwsav, ifail)
  print *, 'X', x
  call nagf_opt_qp_dense_solve_old(1, 0, one, 1, bl, bu, one, one, 1, e04nfu, istate, x, iter, obj, ax, &
                                   clamda, iwork, 5, work, 9, ifail)
  call dgemv('N', 1, 1, 2.0_nag_wp, one, 1, x, 1, 0.0_nag_wp, ax, 1)
  print *, 'X', x, ax
end program

subroutine dgemv(trans, m, n, alpha, a, lda, x, incx, beta, y, incy)
  implicit none
  character(1), intent(in) :: trans
  integer, intent(in) :: m, n, lda, incx, incy
  double precision, intent(in) :: alpha, a(lda, *), x(*), beta
  double precision, intent(inout) :: y(*)
  y(:m) = alpha*matmul(a(:m, :n), x(:n))
end subroutine
