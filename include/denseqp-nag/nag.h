/* The part of NAG's header that denseqp is compatible with: e04nfc, e04mfc, e04ncc and their option
 * routines, and the Fortran routines such as e04nff_. Compile and link with
 * `pkg-config --cflags --libs denseqp-nag`. The references are docs/traditional-c.md and docs/e04nf.md.
 *
 * The structures are laid out in denseqp's own way, so the routines' names stand for other symbols:
 * an object compiled against NAG's headers fails to link, and cannot corrupt memory.
 */

#ifndef DENSEQP_NAG_NAG_H
#define DENSEQP_NAG_NAG_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "denseqp_nag.h"

/* For a program that declares the Fortran routines itself, with int, or has a type logical. */
#ifndef DENSEQP_OWN_PROTOTYPES
#include "denseqp_fortran.h"
#endif

#define e04nfc denseqp_nag_e04nfc
#define e04mfc denseqp_nag_e04mfc
#define e04ncc denseqp_nag_e04ncc
#define e04xxc denseqp_nag_e04xxc
#define e04xyc denseqp_nag_e04xyc
#define e04xzc denseqp_nag_e04xzc

#define nag_opt_qp e04nfc
#define nag_opt_qp_dense_solve e04nfc
#define nag_opt_lp e04mfc
#define nag_opt_lp_solve e04mfc
#define nag_opt_lin_lsq e04ncc
#define nag_opt_lsq_lincon_solve e04ncc
#define nag_opt_init e04xxc
#define nag_opt_read e04xyc
#define nag_opt_free e04xzc

#define Nag_FALSE 0
#define Nag_TRUE 1
#ifndef FALSE
#define FALSE 0
#endif
#ifndef TRUE
#define TRUE 1
#endif

/* The calling convention of callbacks, and printf's conversion for an Integer. */
#define NAG_CALL
#define NAG_IFMT "ld"

typedef void *Pointer;

/* Arguments that are left out. Without a NagError, any failure is printed and ends the program. */
#define NULLFN 0
#define E04_DEFAULT ((Nag_E04_Opt *)0)
#define NAGCOMM_NULL ((Nag_Comm *)0)
#define NAGERR_DEFAULT ((NagError *)0)

/* These prepare a NagError for silence, and for printing. */
#define INIT_FAIL(fail) ((void)memset(&(fail), 0, sizeof(NagError)))
#define SET_FAIL(fail) (INIT_FAIL(fail), (void)((fail).print = Nag_TRUE))

#define NAG_ALLOC(count, type) ((type *)calloc((size_t)(count), sizeof(type)))
#define NAG_FREE(pointer) (free(pointer), (void)((pointer) = 0))

#endif
