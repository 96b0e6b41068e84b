/* Makes invalid operations, division by zero and overflow end the program, where the processor can. */
#include <fenv.h>

#ifdef _WIN32
#include <xmmintrin.h>
static inline void enable_traps(void) {
    _mm_setcsr(_mm_getcsr() & ~(unsigned)(_MM_MASK_INVALID | _MM_MASK_DIV_ZERO | _MM_MASK_OVERFLOW));
}
#else
static inline void enable_traps(void) { feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); }
#endif
