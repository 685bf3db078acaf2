/* Prints the front, with the recommended formula first. */
#ifndef MOP_SYMREG_REPORT_H
#define MOP_SYMREG_REPORT_H

#include "symreg/regression/regression.h"
#include "table/write.h"

enum report_format {
    REPORT_CSV,
    REPORT_JSON,
    REPORT_TABLE,
    REPORT_LATEX,
    REPORT_C,
    REPORT_DOT,
    REPORT_MOP,
    REPORT_AUTO
};

/* The names that --format takes. */
extern const char *const REPORT_FORMATS[];

/* For the formats that are tables. */
static inline enum table_format report_table_format(enum report_format format)
{
    return format <= REPORT_TABLE ? (enum table_format)format : TABLE_AUTO;
}

/* The front must have a chosen formula. */
void report_write(const struct regression *regression, const struct pareto_front *front,
                  struct output *output);

#endif
