! The first release's module, as a program of that time relies on it. Never edit this file.
program first
  use, intrinsic :: iso_c_binding
  use denseqp
  implicit none
  real(c_double), target :: h(1, 1) = 2, c(1) = -4, upper(1) = 1, x(1) = 0
  real(c_double) :: ax(1), y(2), certificate(2), ray(1)
  real(c_double), allocatable :: workspace(:)
  integer(c_int32_t) :: states(2), status
  character(len=10) :: message
  type(denseqp_problem) :: problem
  type(denseqp_options) :: options
  type(denseqp_result) :: result

  problem = denseqp_problem(size=size(transfer(problem, ['a'])), n=1, h=c_loc(h), c=c_loc(c), upper=c_loc(upper))
  result = denseqp_result(size=size(transfer(result, ['a'])), x=c_loc(x))
  options = denseqp_default_options()
  call denseqp_set_option(options=options, text='Method = Primal', status=status, message=message)
  if (status /= 0 .or. options%method /= DENSEQP_METHOD_PRIMAL) stop 1
  if (denseqp_is_solved(denseqp_solve(problem, options, result, c_null_ptr, 0_c_size_t)) /= 1) stop 2
  if (x(1) /= 1 .or. denseqp_message(result) /= denseqp_string(denseqp_status_text(DENSEQP_OPTIMAL))) stop 3
  if (denseqp_version() /= DENSEQP_HEADER_VERSION) stop 4
  if (denseqp_workspace_size(1, 1) /= denseqp_workspace_size(1_c_int64_t, 1_c_int64_t)) stop 5

  allocate (workspace(denseqp_workspace_size(1, 1) / 8))
  call denseqp_minimize(x=x, result=result, h=h, c=c, a=h, lower=c, upper=upper, row_lower=c, row_upper=upper, &
      h_form=DENSEQP_H_LEAST_SQUARES, b=upper, h_user=c_null_ptr, x0=c, states0=[DENSEQP_INACTIVE, DENSEQP_AT_UPPER], &
      reuse=DENSEQP_REUSE_NOTHING, options=options, workspace=workspace, ax=ax, multipliers=y, states=states, &
      certificate=certificate, ray=ray)
  deallocate (workspace)
  if (result%status /= DENSEQP_OPTIMAL .or. abs(x(1) - 0.5d0) > 1d-12) stop 6
end program
