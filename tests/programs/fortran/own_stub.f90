! A program's own nag_library, with a name that denseqp's lacks.
module nag_library
  implicit none
  double precision, external :: x02ajf
  integer, parameter :: only_in_the_stub = 7
end module
