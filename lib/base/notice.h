/* What the library has to say short of an error. The tool listens, and decides what to show. */
#ifndef MOP_BASE_NOTICE_H
#define MOP_BASE_NOTICE_H

#include "base/error.h"

enum notice_level {
    NOTICE_WARNING, /* shown unless --quiet */
    NOTICE_DETAIL,  /* shown under --verbose */
    NOTICE_PROGRESS /* one line of a terminal, rewritten in place; an empty one erases it */
};

void notice_listen(void (*listener)(enum notice_level level, const char *message));

/* Call it from one thread at a time. */
void notice(enum notice_level level, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
