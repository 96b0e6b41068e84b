program uses_stub
  use nag_library, only: only_in_the_stub, x02ajf
  implicit none
  print *, 'STUB', only_in_the_stub, exponent(x02ajf())
end program
