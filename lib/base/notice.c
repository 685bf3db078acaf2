#include "base/notice.h"

#include <stdio.h>

#include "base/text.h"

static void (*current_listener)(enum notice_level level, const char *message);

void notice_listen(void (*listener)(enum notice_level level, const char *message))
{
    current_listener = listener;
}

void notice(enum notice_level level, const char *format, ...)
{
    if (!current_listener)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    text_make_printable(message);
    current_listener(level, message);
}
