#include "search/progress.h"

#include <math.h>

#include "table/write.h"

static const double SECONDS_PER_LINE = 0.5;

static bool is_news(const struct moment *last, struct moment now)
{
    return (now.objective != last->objective && !isnan(now.objective)) ||
           (now.bound != last->bound && now.seconds > 1.02 * last->seconds);
}

void progress_note(struct progress *progress, double objective, double bound, const struct context *context)
{
    struct moment now = {context_clock(context), objective, bound};
    if (!progress->moments.count || is_news(&LAST(progress->moments), now))
        PUSH(progress->moments, now);
    if (now.seconds < progress->shown + SECONDS_PER_LINE)
        return;
    progress->shown = now.seconds;
    if (isnan(objective))
        notice(context, NOTICE_PROGRESS, "%.0f s: no point yet, bound %.7g", now.seconds, bound);
    else
        notice(context, NOTICE_PROGRESS, "%.0f s: best %.7g, bound %.7g", now.seconds, objective, bound);
}

void progress_end(struct progress *progress, double objective, double bound, const struct context *context)
{
    PUSH(progress->moments, (struct moment){context_clock(context), objective, bound});
}

bool progress_write(const struct progress *progress, const char *path, struct error *error)
{
    struct output output;
    struct table_writer writer;
    if (!output_open(&output, path, error))
        return false;
    table_write_open(&writer, &output, TABLE_CSV);
    table_write_column(&writer, "seconds");
    table_write_column(&writer, "objective");
    table_write_column(&writer, "bound");
    EACH (moment, progress->moments) {
        table_write_number(&writer, round(1e6 * moment->seconds) / 1e6);
        table_write_number(&writer, moment->objective);
        table_write_number(&writer, moment->bound);
    }
    table_write_close(&writer);
    return output_close(&output, true, error);
}
