/* The Fortran routines as nag.h declares them, which is the header to include.
 *
 * Integer is long, whatever the width of Fortran's INTEGER. So e04nff_ stands for the symbol
 * denseqp_long_e04nff, which both libraries have, and likewise for the other routines.
 */

#ifndef DENSEQP_FORTRAN_H
#define DENSEQP_FORTRAN_H

#include "denseqp_nag.h"

typedef Integer logical;
typedef size_t Charlen;

/* Where denseqp_legacy.h is included too, before or after, the routines take its integers. */
#ifndef DENSEQP_LEGACY_H

#ifdef __cplusplus
#define DENSEQP_LINKAGE extern "C"
#else
#define DENSEQP_LINKAGE extern
#endif

#if defined(__cplusplus) && defined(__GNUC__)

/* Overloads and templates, which leave room for a program's own prototypes with int. */
#define DENSEQP_QUOTE(text) #text
#define DENSEQP_LABEL(prefix, name) __asm__(DENSEQP_QUOTE(prefix) "denseqp_long_" name)
#define DENSEQP_DECLARE(name, PARAMETERS) \
    extern "C++" void name##_ PARAMETERS(Integer) DENSEQP_LABEL(__USER_LABEL_PREFIX__, #name);
#define DENSEQP_DECLARE_STRING(name)                                                 \
    DENSEQP_LINKAGE void denseqp_long_##name(const char *option, Charlen option_len); \
    extern "C++" template <class Length> void name##_(const char *option, Length len) { \
        denseqp_long_##name(option, static_cast<Charlen>(len));                      \
    }

#else

#define DENSEQP_ROUTINE(name) denseqp_long_##name
#define DENSEQP_DECLARE(name, PARAMETERS)                          \
    DENSEQP_LINKAGE void denseqp_long_##name PARAMETERS(Integer); \
    DENSEQP_LINKAGE void denseqp_int32_##name PARAMETERS(int32_t);
#define DENSEQP_DECLARE_STRING(name) \
    DENSEQP_LINKAGE void denseqp_long_##name(const char *option, Charlen option_len);

/* C only warns of a pointer to the wrong integer, and a program that was written for a 32-bit Integer
 * may pass int. So the first integer of a call chooses the symbol. */
#if defined(__GNUC__) && defined(__STDC_VERSION__)
#define DENSEQP_BY_WIDTH(name, integer)                                                    \
    __extension__ /* A program with its own prototypes needs -DDENSEQP_OWN_PROTOTYPES. */ \
    _Generic((integer), int32_t *: denseqp_int32_##name, const int32_t *: denseqp_int32_##name, \
             default: denseqp_long_##name)
#endif

#endif

#include "denseqp_prototypes.h"

#endif
#endif
