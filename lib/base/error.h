/* Errors travel back to the tool, which prints them as "tool: file:line: what is wrong; what to do". */
#ifndef MOP_BASE_ERROR_H
#define MOP_BASE_ERROR_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/base.h"

/* Each value is the tool's exit status. */
enum fault { FAULT_NONE, FAULT_INPUT, FAULT_USAGE, FAULT_NO_POINT };

/* Starts zeroed. The first fault recorded is the cause, and later ones are ignored. */
struct error {
    enum fault fault;
    char message[1024];
};

/* Records one line. `file` may be NULL and `line` 0. Control characters become '?'. */
void error_record(struct error *error, enum fault fault, const char *file, size_t line, const char *format,
                  ...) PRINTF_LIKE(5, 6);
void error_vrecord(struct error *error, enum fault fault, const char *file, size_t line, const char *format,
                   va_list arguments) PRINTF_LIKE(5, 0);

/* Takes the place of a bare `false`, which compilers call a useless statement. */
static inline bool error_false(void)
{
    return false;
}

/* All are false, so that a failing function ends with `return fail(...)`. */
#define fail_as(error, fault, ...) (error_record(error, fault, NULL, 0, __VA_ARGS__), error_false())
#define fail_at(error, file, line, ...) \
    (error_record(error, FAULT_INPUT, file, line, __VA_ARGS__), error_false())
#define fail(error, ...) fail_as(error, FAULT_INPUT, __VA_ARGS__)

#endif
