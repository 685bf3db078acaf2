/*
 * What lp_solve prints: the objective, and under a heading "name value" with six digits, up to a blank line.
 */
#include "milp/solution/solution_reader.h"

#define OBJECTIVE "Value of objective function:"
#define VERDICT "This problem is"

static bool recognises(const char *start)
{
    return strstr(start, OBJECTIVE) || strstr(start, VERDICT) || text_starts(start, "Timeout");
}

/* With -i it prints each improved solution, and the last is the best. */
static bool read_solution(struct reading *reading)
{
    bool listing = false, listed = false;
    for (char *line; (line = input_line(reading->input));) {
        if (text_starts(line, VERDICT) || text_starts(line, "Timeout"))
            return reading_verdict(reading, text_starts(line, VERDICT) ? verdict_of(line) : VERDICT_NO_POINT);
        if (text_starts(line, "Actual values of the variables")) {
            reading->solution->values.count = 0;
            listing = listed = true;
        } else if (!reading_objective(reading, line, OBJECTIVE)) {
            reading_split(reading, line);
            listing = listing && reading->word_count;
            if (listing && !reading_add_text(reading, reading->words[0], reading->words[1]))
                return false;
        }
    }
    return listed ||
           input_fail(reading->input, "the values of the variables are not here; run lp_solve with -S3");
}

const struct solution_reader LP_SOLVE_SOLUTION = {"lp_solve", recognises, read_solution, .resolution = 1e-8};
