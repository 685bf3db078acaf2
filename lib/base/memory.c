#include "base/memory.h"

#include <stdint.h>
#include <string.h>

static void (*on_exhaustion)(void) = abort;

void memory_on_exhaustion(void (*handler)(void))
{
    on_exhaustion = handler;
}

static NEVER_NULL void *checked(void *block)
{
    if (!block) {
        on_exhaustion();
        abort();
    }
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    return checked(calloc(MAX(count, 1), MAX(size, 1)));
}

void *memory_aligned(size_t count, size_t size)
{
    void *block = NULL;
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || posix_memalign(&block, 64, MAX(bytes, 1)))
        return checked(NULL);
    return memset(block, 0, bytes);
}

void *memory_resize(void *block, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return checked(NULL);
    return checked(realloc(block, MAX(bytes, 1)));
}

void *memory_copy(const void *block, size_t count, size_t size)
{
    void *copy = memory_resize(NULL, count, size);
    return count ? memcpy(copy, block, count * size) : copy;
}

void *memory_grow(void *block, size_t *capacity, size_t needed, size_t size)
{
    size_t larger = *capacity + *capacity / 2 + 4;
    *capacity = MAX(needed, larger);
    return memory_resize(block, *capacity, size);
}
