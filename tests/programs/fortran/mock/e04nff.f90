! The other library's own solver, which must never be reached.
subroutine e04nff()
  error stop 'the wrong E04NFF'
end subroutine
