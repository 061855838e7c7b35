#include "colex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bits.h"

/* Limbs from `size` up are zero. */
typedef struct {
    uint64_t *limbs;
    size_t size;
} number;

static void trim(number *x) {
    while (x->size && !x->limbs[x->size - 1])
        x->size--;
}

static void multiply(number *x, uint64_t factor) {
    uint64_t carry = 0, *limbs = x->limbs;
    for (size_t i = 0, size = x->size; i < size; i++) {
        sc_u128 product = (sc_u128)limbs[i] * factor + carry;
        limbs[i] = (uint64_t)product, carry = (uint64_t)(product >> 64);
    }
    if (carry)
        limbs[x->size++] = carry;
}

/* For a divisor known to divide x: from the low end, by its inverse modulo 2^64. */
static void divide_exactly(number *x, uint64_t divisor) {
    unsigned twos = (unsigned)__builtin_ctzll(divisor);
    uint64_t odd = divisor >> twos, inverse = odd, borrow = 0;
    for (int step = 0; step < 5; step++)
        inverse *= 2 - odd * inverse;
    for (size_t i = 0; i < x->size; i++) {
        uint64_t limb = x->limbs[i] >> twos | x->limbs[i + 1] << 1 << (63 - twos);
        x->limbs[i] = (limb - borrow) * inverse;
        borrow = (uint64_t)((sc_u128)x->limbs[i] * odd >> 64) + (limb < borrow);
    }
    trim(x);
}

/* x += sign · y, for a sign of 1 or -1 and a result that is not negative. */
static void add(number *x, int sign, const number *y) {
    sc_i128 carry = 0;
    x->size = sc_max(x->size, y->size) + 1;
    for (size_t i = 0; i < x->size; i++, carry >>= 64) {
        carry += x->limbs[i] + sign * (sc_i128)y->limbs[i];
        x->limbs[i] = (uint64_t)carry;
    }
    trim(x);
}

static bool at_most(const number *x, const number *y) {
    size_t i = sc_max(x->size, y->size);
    while (i && x->limbs[i - 1] == y->limbs[i - 1])
        i--;
    return !i || x->limbs[i - 1] < y->limbs[i - 1];
}

/* Multiplies or divides by each integer in (low, high], a limb's worth at a time. */
static void apply_range(number *x, uint64_t low, uint64_t high, void (*apply)(number *, uint64_t)) {
    while (low < high) {
        uint64_t batch = ++low, more;
        for (; low < high && !__builtin_mul_overflow(batch, low + 1, &more); low++)
            batch = more;
        apply(x, batch);
    }
}

/* The product of the integers in (low, high]. It slides if that is cheaper than starting over. */
typedef struct {
    number product;
    uint64_t low, high;
} window;

static const number *falling_factorial(window *w, uint64_t c, uint64_t k) {
    uint64_t low = c - k, moved = low > w->low ? low - w->low : w->low - low;
    if (!w->product.size || moved >= k / 8) {
        memset(w->product.limbs, 0, w->product.size * sizeof(uint64_t));
        w->product.limbs[0] = w->product.size = 1;
        w->low = w->high = low;
    }
    apply_range(&w->product, w->low, low, divide_exactly);
    apply_range(&w->product, c, w->high, divide_exactly);
    apply_range(&w->product, low, w->low, multiply);
    apply_range(&w->product, w->high, c, multiply);
    w->low = low, w->high = c;
    return &w->product;
}

sc_status sc_colex_rank(const uint64_t *elements, size_t n, uint64_t *scaled_rank, size_t size) {
    window w = {.product.limbs = sc_alloc_zeroed(size, sizeof(uint64_t))};
    sc_status status = w.product.limbs ? SC_OK : SC_NO_MEMORY;
    number total = {memset(scaled_rank, 0, size * sizeof *scaled_rank), 0};
    for (size_t k = 1; k <= n && !status; k++) {
        multiply(&total, k);
        if (elements[k - 1] >= k)
            add(&total, 1, falling_factorial(&w, elements[k - 1], k));
        if (sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(w.product.limbs);
    return status;
}

/* Near the c whose falling factorial of k terms is x > 0. Only speed depends on it. */
static uint64_t estimate(const number *x, uint64_t k) {
    size_t top = x->size - 1;
    double lead = (double)x->limbs[top] + (top ? ldexp((double)x->limbs[top - 1], -64) : 0);
    double root = exp2((log2(lead) + 64.0 * (double)top) / (double)k), terms = (double)k;
    double c = root + (terms - 1) / 2 + (terms * terms - 1) / (24 * root);
    return c < 0x1p64 ? (uint64_t)c : UINT64_MAX;
}

/* The largest c in [k, limit] whose falling factorial is at most x: gallop out from the estimate,
 * and bisect once it is bracketed. */
static uint64_t largest_fit(window *w, const number *x, uint64_t k, uint64_t limit) {
    uint64_t low = k, high = limit, probe = estimate(x, k);
    for (uint64_t step = 1; low < high; step = step << 1 | step >> 63) {
        probe = probe <= low ? low + 1 : probe > high ? high : probe;
        bool fits = at_most(falling_factorial(w, probe, k), x);
        if (fits)
            low = probe;
        else
            high = probe - 1;
        uint64_t half = (high - low) / 2, reach = step < half ? step : half;
        probe = fits ? low + reach : high + 1 - reach;
    }
    return low;
}

sc_status sc_colex_unrank(uint64_t *scaled_rank, size_t n, uint64_t *elements) {
    window w = {.product.limbs = sc_alloc_zeroed(n + 2, sizeof(uint64_t))};
    sc_status status = w.product.limbs ? SC_OK : SC_NO_MEMORY;
    number left = {scaled_rank, n + 2};
    trim(&left);
    for (size_t k = n; k && !status; k--) {
        uint64_t c = k - 1;
        if (left.size) {
            c = largest_fit(&w, &left, k, k == n ? UINT64_MAX : elements[k] - 1);
            add(&left, -1, falling_factorial(&w, c, k));
            divide_exactly(&left, k);
        }
        elements[k - 1] = c;
        if (sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(w.product.limbs);
    return status;
}
