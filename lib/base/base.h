/*
 * lib/base has what every other folder builds on: errors, memory, text, numbers, intervals, containers,
 * threads, the tolerances, and the context of a computation. It knows nothing of files or models.
 *
 * This header has the macros that all of the library uses.
 */
#ifndef MOP_BASE_BASE_H
#define MOP_BASE_BASE_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MUST_CHECK __attribute__((warn_unused_result))
#define NEVER_NULL __attribute__((returns_nonnull))
#define PRINTF_LIKE(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

/* No index: what every look-up in the library returns when it finds nothing. */
#define NONE UINT32_MAX

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* -1, 0 or 1, for the comparison functions of SORT. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#define MIN(a, b) ((b) < (a) ? (b) : (a))
#define MAX(a, b) ((b) > (a) ? (b) : (a))

/*
 * An assertion that is checked only after configure --enable-debug, so it may be slow. It is always compiled.
 */
#ifdef MOP_DEBUG
#define INVARIANTS_CHECKED true
#else
#define INVARIANTS_CHECKED false
#endif
#define INVARIANT(condition) (INVARIANTS_CHECKED ? assert(condition) : (void)0)

#endif
