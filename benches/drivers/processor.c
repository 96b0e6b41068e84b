/* The kernels that denseqp chooses at run time, by the features that it asks the processor for. */
const char *instruction_set(void) {
#if defined(__x86_64__)
#define HAS __builtin_cpu_supports
    if (!(HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2"))) return "portable";
    if (HAS("avx512f") && HAS("avx512bw") && HAS("avx512cd") && HAS("avx512dq") && HAS("avx512vl"))
        return "AVX-512";
    return "AVX2";
#elif defined(__aarch64__)
    return "NEON";
#else
    return "portable";
#endif
}
