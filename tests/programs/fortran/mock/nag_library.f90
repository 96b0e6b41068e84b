! The other library's own module, which declares routines that denseqp's does not.
module nag_library
  integer, parameter :: nag_wp = kind(1d0)
  external :: e04nfa, e04nff, e04nfu, e04uca, e04wbf, e54nfu, x04aaf, x04abf, x04acf, x04adf
end module
