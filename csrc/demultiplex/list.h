/* A list that grows as items are added. All zeros is an empty one; free() its items. */
#ifndef SC_DEMULTIPLEX_LIST_H
#define SC_DEMULTIPLEX_LIST_H

#include <stdlib.h>
#include <string.h>

#include "runtime.h"

typedef struct {
    void *items;
    size_t size, room; /* in bytes */
    bool failed;       /* memory ran out, and items are missing */
} sc_list;

/* Room for one more item, or NULL. Moves the others. */
static inline void *sc_list_grow(sc_list *list, size_t size) {
    if (list->size + size > list->room) {
        size_t room = 2 * (list->size + size);
        void *items = realloc(list->items, room);
        if (!items) {
            list->failed = true;
            return NULL;
        }
        list->items = items;
        list->room = room;
    }
    list->size += size;
    return (uint8_t *)list->items + list->size - size;
}

static inline void sc_list_add(sc_list *list, const void *item, size_t size) {
    void *room = sc_list_grow(list, size);
    if (room)
        memcpy(room, item, size);
}

/* Empties the list, and says whether it was whole. */
static inline bool sc_list_release(sc_list *list) {
    bool failed = list->failed;
    free(list->items);
    *list = (sc_list){0};
    return !failed;
}

#endif
