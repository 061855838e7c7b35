#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "runtime.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

enum { HUGE_FROM = 3 << 20, PAGE_MASK = 0xffff, POLL_NANOSECONDS = 50 * 1000 * 1000 };

void sc_advise_huge_pages(void *pages, size_t bytes) {
#ifdef MADV_HUGEPAGE
    madvise(pages, bytes, MADV_HUGEPAGE);
#else
    (void)pages, (void)bytes;
#endif
}

void *sc_prefer_huge_pages(void *memory, size_t bytes) {
    if (memory && bytes >= HUGE_FROM) {
        size_t skip = -(uintptr_t)memory & PAGE_MASK;
        sc_advise_huge_pages((char *)memory + skip, bytes - skip);
    }
    return memory;
}

void *sc_alloc(size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes))
        return NULL;
    return sc_prefer_huge_pages(malloc(sc_max(bytes, 1)), bytes);
}

void *sc_alloc_zeroed(size_t count, size_t size) {
    return sc_prefer_huge_pages(calloc(sc_max(count, 1), sc_max(size, 1)), count * size);
}

static int (*stop_hook)(void);

void sc_set_stop_hook(int (*hook)(void)) {
    stop_hook = hook;
}

bool sc_should_stop(void) {
    static _Thread_local int64_t next_poll;
    if (!stop_hook)
        return false;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    int64_t now = (int64_t)clock.tv_sec * 1000000000 + clock.tv_nsec;
    if (now < next_poll)
        return false;
    next_poll = now + POLL_NANOSECONDS;
    return stop_hook() != 0;
}
