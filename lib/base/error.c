#include "base/error.h"

#include <stdio.h>

#include "base/text.h"

void error_vrecord(struct error *error, enum fault fault, const char *file, size_t line, const char *format,
                   va_list arguments)
{
    if (error->fault != FAULT_NONE)
        return;
    error->fault = fault;

    int used = 0;
    if (file && line)
        used = snprintf(error->message, sizeof error->message, "%.400s:%zu: ", file, line);
    else if (file)
        used = snprintf(error->message, sizeof error->message, "%.400s: ", file);
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, arguments);
    text_make_printable(error->message);
}

void error_record(struct error *error, enum fault fault, const char *file, size_t line, const char *format,
                  ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_vrecord(error, fault, file, line, format, arguments);
    va_end(arguments);
}
