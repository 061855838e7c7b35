/* What every kernel shares: status codes, allocation, and a way to be interrupted. */
#ifndef SC_RUNTIME_H
#define SC_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Compiles a function again with BMI2, LZCNT and POPCNT, where the loader can pick between them. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12
#define SC_BIT_TWIDDLING __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define SC_BIT_TWIDDLING
#endif

/* For a body that is compiled anew for each caller's constant arguments and instruction set. */
#define SC_INLINE static inline __attribute__((always_inline))

typedef enum {
    SC_OK = 0,
    SC_FAILED,      /* the input has no answer, such as a word too far from the code */
    SC_NO_MEMORY,   /* an allocation failed; nothing is leaked */
    SC_INTERRUPTED, /* the stop hook asked to stop; outputs are unspecified */
} sc_status;

/* Uninitialised or zeroed room for `count` items, to be released with free(). NULL if the size
 * overflows or memory runs out, and never for a size of zero. */
void *sc_alloc(size_t count, size_t size);
void *sc_alloc_zeroed(size_t count, size_t size);

/* For memory that starts on a page. It changes nothing but speed, and may do nothing. */
void sc_advise_huge_pages(void *pages, size_t bytes);

/* Returns `memory`. On a large block, small pages cost a fault each, and a TLB miss an access. */
void *sc_prefer_huge_pages(void *memory, size_t bytes);

/* Set once, before any kernel runs. The hook returns nonzero to stop the calling thread's kernel,
 * which must then return SC_INTERRUPTED without asking again. */
void sc_set_stop_hook(int (*hook)(void));

/* Reads the clock, and asks the hook at most 20 times a second on each thread. */
bool sc_should_stop(void);

/* For a loop with a cheap body: asks once in 2^16 steps. */
static inline bool sc_should_stop_at(size_t step) {
    return (step & 0xffff) == 0xffff && sc_should_stop();
}

static inline size_t sc_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t sc_max(size_t a, size_t b) {
    return a > b ? a : b;
}

#endif
