/* Polling for Ctrl-C in loops over rows whose cost varies by orders of magnitude. */
#ifndef SC_BLOCK_PACE_H
#define SC_BLOCK_PACE_H

#include "runtime.h"

/* Adds `work` steps to *spent, and asks whether to stop after about every million. */
static inline bool sc_should_stop_after(size_t *spent, size_t work) {
    *spent += work;
    if (*spent < 1 << 20)
        return false;
    *spent = 0;
    return sc_should_stop();
}

#endif
