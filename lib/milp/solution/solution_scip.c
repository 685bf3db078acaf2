/* SCIP's solution file: a status if its shell wrote it, the objective, and "name value (obj:cost)". */
#include "milp/solution/solution_reader.h"

#define STATUS "solution status:"
#define OBJECTIVE "objective value:"
#define NO_POINT "no solution available"

static bool recognises(const char *start)
{
    return text_starts(start, STATUS) || text_starts(start, OBJECTIVE) || text_starts(start, NO_POINT);
}

static bool read_solution(struct reading *reading)
{
    for (char *line; (line = reading_line(reading));) {
        if (text_starts(line, STATUS) || text_starts(line, NO_POINT)) {
            if (!reading_verdict(reading, verdict_of(line)))
                return false;
        } else if (!reading_objective(reading, line, OBJECTIVE)) {
            reading_split(reading, line);
            if (!reading_add_text(reading, reading->words[0], reading->words[1]))
                return false;
        }
    }
    return true;
}

const struct solution_reader SCIP_SOLUTION = {"SCIP", recognises, read_solution};
