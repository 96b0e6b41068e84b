/* The entry points of a Fortran runtime, none of which may be called. */
#include <stdlib.h>

#define ENTRY(name) void name(void) { abort(); }

#ifdef INTEL
ENTRY(for_rtl_init_)
#else
ENTRY(_gfortran_st_read) ENTRY(_gfortran_transfer_character) ENTRY(_gfortran_st_read_done)
ENTRY(_gfortran_st_write) ENTRY(_gfortran_transfer_character_write) ENTRY(_gfortran_st_write_done)
ENTRY(_gfortran_st_open) ENTRY(_gfortran_st_close) ENTRY(_gfortran_st_flush)
#endif
