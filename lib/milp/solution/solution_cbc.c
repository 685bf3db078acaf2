/*
 * CBC's "solution" file: the status and the objective, then "index name value cost" for each column, or only
 * for those that are not 0. A value beyond its bounds is marked "**". The rows may come first.
 */
#include "milp/solution/solution_reader.h"

#define OBJECTIVE " - objective value"

static bool recognises(const char *start)
{
    const char *found = strstr(start, OBJECTIVE);
    return found && found < start + strcspn(start, "\r\n");
}

static bool read_solution(struct reading *reading)
{
    char *line = reading_line(reading);
    if (!line || !reading_verdict(reading, verdict_of(line)))
        return false;
    reading_objective(reading, line, OBJECTIVE);
    while ((line = reading_line(reading))) {
        reading_split(reading, line + strspn(line, "*"));
        if (reading->word_count < 4)
            return reading_cut_off(reading);
        if (!reading_add_text(reading, reading->words[1], reading->words[2]))
            return false;
    }
    return true;
}

const struct solution_reader CBC_SOLUTION = {"CBC", recognises, read_solution, .resolution = 1e-8};
