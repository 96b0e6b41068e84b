/* The entry points of a Fortran runtime that the library must not use. */
#include <stdlib.h>

#define ENTRY(name) void name(void) { abort(); }

#ifdef INTEL
ENTRY(for_rtl_init_)
#else
/* It refuses a unit that does not exist, as any would, but its IOSTAT is in a place of its own. */
struct block {
    int flags, unit;
    void *others[5];
    int *iostat;
};
void _gfortran_st_write(struct block *block) { block->unit < 0 ? (void)(*block->iostat = 5002) : abort(); }
void _gfortran_st_write_done(struct block *block) { (void)block; }
ENTRY(_gfortran_st_read) ENTRY(_gfortran_transfer_character) ENTRY(_gfortran_st_read_done)
ENTRY(_gfortran_transfer_character_write) ENTRY(_gfortran_st_open) ENTRY(_gfortran_st_close)
#endif
