#include "search/progress.h"

#include <math.h>

#include "base/deadline.h"
#include "base/notice.h"
#include "table/write.h"

static const double SECONDS_PER_LINE = 0.5;

static bool is_news(const struct moment *last, struct moment now)
{
    return (now.objective != last->objective && !isnan(now.objective)) ||
           (now.bound != last->bound && now.seconds > 1.02 * last->seconds);
}

void progress_note(struct progress *progress, double objective, double bound)
{
    struct moment now = {deadline_clock(), objective, bound};
    if (!progress->moments.count || is_news(&LAST(progress->moments), now))
        PUSH(progress->moments, now);
    if (now.seconds < progress->shown + SECONDS_PER_LINE)
        return;
    progress->shown = now.seconds;
    if (isnan(objective))
        notice(NOTICE_PROGRESS, "%.0f s: no point yet, bound %.7g", now.seconds, bound);
    else
        notice(NOTICE_PROGRESS, "%.0f s: best %.7g, bound %.7g", now.seconds, objective, bound);
}

void progress_end(struct progress *progress, double objective, double bound)
{
    PUSH(progress->moments, (struct moment){deadline_clock(), objective, bound});
}

bool progress_write(const struct progress *progress, const char *path, struct error *error)
{
    struct output output;
    struct sheet sheet;
    if (!output_open(&output, path, error))
        return false;
    sheet_open(&sheet, &output, SHEET_CSV);
    sheet_column(&sheet, "seconds");
    sheet_column(&sheet, "objective");
    sheet_column(&sheet, "bound");
    EACH (moment, progress->moments) {
        sheet_number(&sheet, round(1e6 * moment->seconds) / 1e6);
        sheet_number(&sheet, moment->objective);
        sheet_number(&sheet, moment->bound);
    }
    sheet_close(&sheet);
    return output_close(&output, true, error);
}
