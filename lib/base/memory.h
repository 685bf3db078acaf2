/*
 * Allocation, and growable arrays. Nothing here returns NULL: when memory runs out the tool's handler is
 * called, and it ends the process with a message. What is allocated is released with free().
 */
#ifndef MOP_BASE_MEMORY_H
#define MOP_BASE_MEMORY_H

#include <assert.h>
#include <stddef.h>
#include <stdlib.h>

#include "base/base.h"

/* `handler` must not return. */
void memory_on_exhaustion(void (*handler)(void));

NEVER_NULL void *memory_zeroed(size_t count, size_t size);
NEVER_NULL void *memory_aligned(size_t count, size_t size); /* zeroed, and at the start of a cache line */
NEVER_NULL void *memory_resize(void *block, size_t count, size_t size);
NEVER_NULL void *memory_copy(const void *block, size_t count, size_t size);

/* Grows `*capacity` geometrically to at least `needed`, and returns the moved block. */
NEVER_NULL void *memory_grow(void *block, size_t *capacity, size_t needed, size_t size);

#define NEW(type, count) ((type *)memory_zeroed(count, sizeof(type)))

/* A zeroed vector is empty. The macros take the vector itself, and may evaluate it more than once. */
#define VECTOR(type)            \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

#define RESERVE(vector, needed)                                                                          \
    ((needed) > (vector).capacity || !(vector).items                                                     \
         ? (void)((vector).items =                                                                       \
                      memory_grow((vector).items, &(vector).capacity, (needed), sizeof *(vector).items)) \
         : (void)0)

/* The new item is evaluated before the count changes. */
#define PUSH(vector, ...)                                                                 \
    (RESERVE(vector, (vector).count + 1), (vector).items[(vector).count] = (__VA_ARGS__), \
     (void)(vector).count++)

#define LAST(vector) ((vector).items[(vector).count - 1])

/* Points `item` at each element in turn. The vector must not grow meanwhile. */
#define EACH(item, vector)                                                              \
    for (__typeof__(*(vector).items) *item = (vector).items,                            \
                                     *item##_end = item ? item + (vector).count : item; \
         item != item##_end; item++)

#define SORT(vector, compare) \
    ((vector).count > 1 ? qsort((vector).items, (vector).count, sizeof *(vector).items, compare) : (void)0)

#endif
