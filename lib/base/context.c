#include "base/context.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/text.h"

const struct context DEFAULT_CONTEXT = {
    .time_limit = INFINITY, .threads = 1, .seed = 1, .tuning = &DEFAULT_TUNING};

struct context context_start(void)
{
    struct context context = DEFAULT_CONTEXT;
    context.start = context_clock(&DEFAULT_CONTEXT);
    return context;
}

double context_clock(const struct context *context)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9 - context->start;
}

bool context_interrupted(const struct context *context)
{
    return context->interrupt && *context->interrupt;
}

bool context_cancelled(const struct context *context)
{
    return context->cancel && *context->cancel;
}

bool context_expired(const struct context *context)
{
    return context_interrupted(context) || context_cancelled(context) ||
           context_clock(context) >= context->time_limit;
}

struct context context_until(const struct context *context, double time_limit)
{
    struct context copy = *context;
    copy.time_limit = time_limit;
    return copy;
}

void notice(const struct context *context, enum notice_level level, const char *format, ...)
{
    if (!context->listener)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    text_make_printable(message);
    context->listener(context->listener_data, level, message);
}
