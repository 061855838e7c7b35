/* Scratch memory that grows on demand, and is reused from word to word. It starts as zeros. */
#ifndef SC_INDEL_BUFFER_H
#define SC_INDEL_BUFFER_H

#include <stdlib.h>

#include "runtime.h"

typedef struct {
    void *data;
    size_t capacity;
} buffer;

static inline bool reserve(buffer *memory, size_t count, size_t size) {
    size_t bytes = count * size;
    if (bytes <= memory->capacity)
        return true;
    void *grown = realloc(memory->data, bytes + bytes / 4);
    if (!grown)
        return false;
    *memory = (buffer){grown, bytes + bytes / 4};
    return true;
}

static inline void release_buffers(const buffer *each, size_t count) {
    while (count--)
        free(each++->data);
}

#define RELEASE(...)                                                                               \
    release_buffers((buffer[]){__VA_ARGS__}, sizeof((buffer[]){__VA_ARGS__}) / sizeof(buffer))

#endif
