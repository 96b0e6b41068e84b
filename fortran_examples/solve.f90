! Minimize (x1 - 1)**2 + (x2 - 2)**2 subject to x >= 0 and x1 + x2 <= 2.
!
!     gfortran solve.f90 $(pkg-config --cflags --libs denseqp)
program solve
  use denseqp
  implicit none
  double precision :: h(2, 2), a(1, 2), x(2)
  type(denseqp_result) :: result

  h = reshape([2, 0, 0, 2], shape(h))
  a = 1
  call denseqp_minimize(x, result, h=h, c=[-2d0, -4d0], lower=[0d0, 0d0], a=a, row_upper=[2d0])
  print '(a)', denseqp_message(result)
  if (result%status /= DENSEQP_OPTIMAL) stop 1
  print '(a, 2f8.4)', 'x', x
end program
