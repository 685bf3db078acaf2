/* The solution files of HiGHS: raw, which may be sparse, and pretty. Its other two styles are GLPK's. */
#include "milp/solution/solution_reader.h"

static bool recognises_raw(const char *start)
{
    return text_starts(start, "Model status");
}

/* After "# Columns N", each is "name value". N is negated if those that are 0 are left out. */
static bool read_raw_columns(struct reading *reading, char *line)
{
    double count = 0;
    reading_split(reading, line);
    if (!number_parse(reading->words[2], &count))
        return input_fail(reading->input, "expected the number of columns");
    while ((double)reading->solution->values.count < fabs(count)) {
        line = reading_line(reading);
        if (!line)
            return reading_cut_off(reading);
        reading_split(reading, line);
        if (!reading_add_text(reading, reading->words[0], reading->words[1]))
            return false;
    }
    return true;
}

/* The model's status comes first, and then the point's. */
static bool read_raw(struct reading *reading)
{
    bool primal = false;
    for (char *line; (line = reading_line(reading));) {
        if (text_starts(line, "# Columns"))
            return read_raw_columns(reading, line);
        bool absent = text_starts(line, "None") || text_starts(line, "Infeasible");
        if (!reading_verdict(reading, !primal ? verdict_of(line) : absent ? VERDICT_NO_POINT : VERDICT_POINT))
            return false;
        primal = primal || text_starts(line, "# Primal");
        reading_objective(reading, line, "Objective ");
    }
    return reading_cut_off(reading);
}

static bool recognises_pretty(const char *start)
{
    return text_starts(start, "Columns") && strstr(start, "Index Status");
}

/* "index [status] lower upper [value] ... name". The status comes last in the file. */
static bool read_pretty(struct reading *reading)
{
    bool in_columns = true, valued = true;
    for (char *line; (line = reading_line(reading));) {
        in_columns = in_columns && !text_starts(line, "Rows");
        if (text_starts(line, "Model status") &&
            !(reading_verdict(reading, verdict_of(line)) &&
              reading_verdict(reading, valued ? VERDICT_POINT : VERDICT_NO_POINT)))
            return false;
        if (reading_objective(reading, line, "Objective value:"))
            return true;
        if (!in_columns || !text_is_digit(*line))
            continue;
        double value = 0;
        reading_split(reading, line);
        valued =
            valued && number_parse(reading->words[number_parse(reading->words[1], &value) ? 3 : 4], &value);
        if (valued && !reading_add(reading, reading->words[reading->word_count - 1], value))
            return false;
    }
    return reading_cut_off(reading);
}

const struct solution_reader HIGHS_SOLUTION = {"HiGHS", recognises_raw, read_raw};
const struct solution_reader HIGHS_PRETTY_SOLUTION = {"HiGHS", recognises_pretty, read_pretty};
