/* The unit tests' harness. Each program lists its tests, and reports in TAP. */
#ifndef MOP_TESTS_CHECK_H
#define MOP_TESTS_CHECK_H

#include "base/context.h"
#include "base/random.h"
#include "base/text.h"

/* A test runs once for each of its seeds, until it fails. MOP_TEST_EFFORT multiplies their number. */
struct test {
    const char *name;
    void (*run)(struct random *random);
    unsigned seeds;
};

int check_main(const struct test *tests, size_t count);

void check_report(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);

static inline bool check_result(bool holds)
{
    return holds;
}

/* Fails the test, with a message, unless the condition holds; and returns the condition. */
#define CHECK(condition, ...) \
    check_result((condition) || (check_report(__FILE__, __LINE__, __VA_ARGS__), false))

/* Keeps a copy of a text, to be shown if this run of the test fails. */
void check_context(const char *text);

/*
 * A context in which about half of the tuning constants are at their least, or small. It lasts until the next
 * call, and its settings become part of what a failure shows.
 */
const struct context *check_odd_tuning(struct random *random);

/* A file of the test's own, removed at the end. */
const char *check_scratch_file(void);

#endif
