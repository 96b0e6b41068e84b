! denseqp_minimize with the arrays that Fortran programs have. Prints one report, between two lines.
module helpers
  use, intrinsic :: iso_c_binding
  use denseqp
  implicit none
  integer, parameter :: n = 4
  double precision, parameter :: target_x(n) = [-1d0, 0.5d0, 2d0, 3d0]
contains
  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(len=*), intent(in) :: what
    if (holds) return
    print *, 'failed: ', what
    stop 1
  end subroutine

  logical function near(values, expected)
    double precision, intent(in) :: values(:), expected(:)
    near = all(abs(values - expected) < 1d-10)
  end function

  ! H is the identity, times the number that user points to.
  integer(c_int32_t) function scaled(n, x, column, hx, user) bind(c)
    integer(c_int64_t), value :: n, column
    real(c_double), intent(in) :: x(n)
    real(c_double), intent(out) :: hx(n)
    type(c_ptr), value :: user
    real(c_double), pointer :: factor
    call c_f_pointer(user, factor)
    if (column >= 0) call check(x(column) == 1, 'columns count from 1')
    hx = factor * x
    scaled = 0
  end function

  integer(c_int32_t) function stop_at_once(progress, user) bind(c)
    type(denseqp_progress), intent(in) :: progress
    type(c_ptr), value :: user
    stop_at_once = merge(1, 0, progress%iteration >= 0)
  end function
end module

program arrays
  use helpers
  implicit none
  double precision :: big(2 * n, n + 1), table(3, n), x(n), y(n + 1), ones(1, n), ax(1), none(0, n)
  double precision, allocatable :: workspace(:)
  double precision, target :: factor = 2
  double precision, parameter :: zeros(n) = 0, clipped(n) = max(target_x, 0d0)
  integer :: j, states(n + 1), status
  character(len=DENSEQP_MESSAGE_SIZE) :: reason
  type(denseqp_result) :: result
  type(denseqp_options) :: options
  type(denseqp_perturbation) :: perturbation
  type(denseqp_gradients) :: gradients
  double precision, target :: dc(n) = [4d0, 0d0, 0d0, 0d0], by_bound(1)

  big = 0
  do j = 1, n
    big(2 * j, j) = 1
  end do
  ones = 1
  table = 7

  associate (identity => big(2::2, :n))
    call denseqp_minimize(table(2, :), result, h=identity, c=-target_x, lower=zeros, a=none)
    call check(near(table(2, :), clipped) .and. all(table(1::2, :) == 7), 'sections')
    call check(denseqp_message(result) == 'optimal' .and. len(denseqp_message(result)) == 7, 'message')

    call denseqp_minimize(x, result, h=big(:, :n), h_form=DENSEQP_H_LEAST_SQUARES, lower=zeros, &
        b=matmul(big(:, :n), target_x))
    call check(near(x, clipped) .and. near([result%objective], [0.5d0]), 'least squares')

    allocate (workspace(denseqp_workspace_size(n, 1) / 8))
    call denseqp_minimize(x, result, h=identity, c=-target_x, a=ones, row_upper=[0.5d0], ax=ax, &
        multipliers=y, states=states, workspace=workspace)
    call check(near(x, target_x - 1) .and. near([ax, y(n + 1)], [0.5d0, -1d0]), 'a row')
    call check(states(n + 1) == DENSEQP_AT_UPPER, 'states')
    call denseqp_minimize(x, result, h=identity, c=-target_x, a=ones, row_upper=[2.5d0], &
        workspace=workspace, reuse=DENSEQP_REUSE_FACTORS)
    call check(result%status == DENSEQP_OPTIMAL .and. near(x, target_x - 0.5d0), 'a re-solve')

    perturbation%c = c_loc(dc)
    gradients%row_upper = c_loc(by_bound)
    call denseqp_minimize(x, result, h=identity, c=-target_x, a=ones, row_upper=[2.5d0], workspace=workspace, &
        perturbation=perturbation, dx=table(1, :), w=target_x, gradients=gradients, regularity=status)
    call check(status == DENSEQP_REGULAR .and. near([table(1, :), by_bound], [1 - dc, 1.125d0]), 'derivatives')
    call denseqp_minimize(x, result, c=target_x, workspace=workspace, w=zeros, gradients=gradients, regularity=status)
    call check(result%status == DENSEQP_UNBOUNDED .and. status == DENSEQP_ERROR_NO_SOLUTION, 'no derivative')
    call check(index(denseqp_message(result), 'no solution to differentiate') > 0, 'the reason')
    call denseqp_minimize(x, result, w=zeros)
    call check(denseqp_message(result) == 'w and gradients go together', 'half a pair')

    call denseqp_minimize(x, result, h=identity, c=-target_x, a=identity, row_upper=zeros, row_l1=[1d0], &
        row_l2=[1d0, 1d0, 0d0, 1d0], violations=table(1, :))
    call check(near([x, table(1, :)], [-1d0, 0d0, 1d0, 1d0, 0d0, 0d0, 1d0, 1d0]), 'soft rows')
    call check(result%is_global == 1, 'a global minimum')
    call denseqp_minimize(x, result, a=identity, row_l2=[1d0, 1d0])
    call check(denseqp_message(result) == 'size(row_l2) is 2, but must be 4', 'too few weights')

    call denseqp_minimize(x, result, a=ones, workspace=workspace(2:))
    call check(result%status == DENSEQP_ERROR_WORKSPACE, 'a short workspace')
    deallocate (workspace)
  end associate

  call denseqp_minimize(x, result, h_product=scaled, h_user=c_loc(factor), c=-target_x, x0=zeros)
  call check(near(x, target_x / 2), 'a callback')
  call denseqp_minimize(x, result, a=ones, lower=zeros, row_upper=[-1d0], certificate=y)
  call check(result%status == DENSEQP_INFEASIBLE .and. y(1) > 0 .and. near(y(:n), -y(n + 1) * ones(1, :)), 'a proof')

  x = 7
  call denseqp_minimize(x, result, c=[1d0])
  call check(denseqp_message(result) == 'size(c) is 1, but must be 4', 'a wrong size')
  call denseqp_minimize(x, result, lower=zeros, upper=target_x)
  call check(denseqp_message(result) == 'lower[1] = 0.0 is above upper[1] = -1.0', 'crossed bounds')
  call check(result%status == DENSEQP_ERROR_BOUNDS .and. all(x == 7), 'outputs are untouched')
  call denseqp_minimize(x, result, options=options)
  call check(result%status == DENSEQP_ERROR_ARGUMENT, 'options that were never initialized')

  call check(len(denseqp_method(result)) == 0, 'no method after an error')

  options = denseqp_default_options()
  call denseqp_set_option(options, 'Measure Time = Yes', status)
  options%method = DENSEQP_METHOD_PRIMAL
  call denseqp_minimize(x, result, c=target_x, lower=zeros - 1, upper=zeros + 1, options=options)
  call check(denseqp_method(result) // '.' == 'primal.' .and. result%solve_time > 0, 'the method and the time')

  options = denseqp_default_options()
  call denseqp_set_option(options, 'Crash Tolerance = 2', status, reason)
  call check(status == DENSEQP_ERROR_OPTION .and. index(reason, 'from 0 to 1') > 0, 'a bad option')
  call denseqp_set_option(options, 'Print Level = 1    ', status)
  options%progress = c_funloc(stop_at_once)
  print '(a)', 'before'
  call denseqp_minimize(x, result, c=target_x, lower=zeros - 1, upper=zeros + 1, options=options)
  print '(a)', 'after'
  call check(denseqp_string(denseqp_status_text(result%status)) == 'stopped by a callback', 'a stop')
end program
