/*
 * CPLEX's SOL file, or the first solution of a pool. It is XML, but laid out in one way: a line for each
 * attribute of the header, and for each variable. The names that mop2lp gives need no escapes.
 */
#include "milp/solution/solution_reader.h"

static bool recognises(const char *start)
{
    return *start == '<' && strstr(start, "<CPLEXSolution");
}

/* A copy of the quoted text after `opening`, which the caller frees. Empty if the line has none. */
static char *attribute(const char *line, const char *opening)
{
    const char *at = strstr(line, opening);
    at = at ? at + strlen(opening) : "";
    return text_copy_part(at, strcspn(at, "\""));
}

static bool read_line(struct reading *reading, const char *line)
{
    bool is_variable = text_starts(line, "<variable ");
    char *text = attribute(line, is_variable ? " name=\"" : "solutionStatusString=\"");
    char *value = attribute(line, " value=\"");
    bool ok =
        is_variable ? reading_add_text(reading, text, value) : reading_verdict(reading, verdict_of(text));
    reading_objective(reading, line, "objectiveValue=\"");
    free(text);
    free(value);
    return ok;
}

static bool read_solution(struct reading *reading)
{
    for (const char *line; (line = reading_line(reading));) {
        if (text_starts(line, "</CPLEXSolution>"))
            return true;
        if (!read_line(reading, line))
            return false;
    }
    return reading_cut_off(reading);
}

const struct solution_reader CPLEX_SOLUTION = {"CPLEX", recognises, read_solution};
