/* GLPK's report (glpsol -o), with six digits, and its raw solution (glpsol -w), with all and no names. */
#include "milp/solution/solution_reader.h"

static bool recognises_report(const char *start)
{
    return text_starts(start, "Problem:") && strstr(start, "Status:");
}

/* "number name [mark] value ...", where a long name has a line to itself. */
static bool read_report_column(struct reading *reading)
{
    char *line = reading_line(reading), name[NAME_SIZE + 1] = "";
    if (!line)
        return reading_cut_off(reading);
    reading_split(reading, line);
    strncat(name, reading->words[1], NAME_SIZE);
    size_t at = 2;
    if (reading->word_count == 2 && (line = reading_line(reading))) {
        reading_split(reading, line);
        at = 0;
    }
    at += *reading->words[at] && strchr("*BN", *reading->words[at]);
    return reading_add_text(reading, name, reading->words[at]);
}

static bool read_report(struct reading *reading)
{
    double columns = 0;
    char *line = NULL;
    while ((line = reading_line(reading)) && !strstr(line, "Column name")) {
        if (text_starts(line, "Status:") && !reading_verdict(reading, verdict_of(line)))
            return false;
        if (text_starts(line, "Objective:"))
            reading_objective(reading, line, " = ");
        if (text_starts(line, "Columns:")) {
            reading_split(reading, line);
            if (!number_parse(reading->words[1], &columns))
                return input_fail(reading->input, "expected the number of columns");
        }
    }
    if (!line || !reading_line(reading)) /* the rule under the heading */
        return reading_cut_off(reading);
    while ((double)reading->solution->values.count < columns)
        if (!read_report_column(reading))
            return false;
    return reading_line(reading) || reading_cut_off(reading);
}

static bool recognises_raw(const char *start)
{
    return text_starts(start, "c Problem:") || text_starts(start, "s mip ") || text_starts(start, "s bas ") ||
           text_starts(start, "s ipt ");
}

/* "s kind rows columns primal [dual] objective". Only a basic solution has the dual status. */
static bool read_raw_status(struct reading *reading, bool basic)
{
    char primal = *reading->words[4];
    bool feasible = primal == 'o' || primal == 'f';
    reading_objective(reading, reading->words[5 + basic], "");
    return reading_verdict(reading, primal == 'n'                        ? VERDICT_INFEASIBLE
                                    : !feasible                          ? VERDICT_NO_POINT
                                    : basic && *reading->words[5] == 'n' ? VERDICT_UNBOUNDED
                                                                         : VERDICT_POINT);
}

/* A column is "j number [status] value ...", and they come in order. */
static bool read_raw(struct reading *reading)
{
    bool basic = false;
    for (char *line; (line = reading_line(reading));) {
        reading_split(reading, line);
        if (*line == 'e')
            return true;
        basic = *line == 's' ? text_equal(reading->words[1], "bas") : basic;
        if ((*line == 's' && !read_raw_status(reading, basic)) ||
            (*line == 'j' && !reading_add_text(reading, NULL, reading->words[2 + basic])))
            return false;
    }
    return reading_cut_off(reading);
}

const struct solution_reader GLPK_SOLUTION = {"GLPK", recognises_report, read_report};
const struct solution_reader GLPK_RAW_SOLUTION = {"GLPK", recognises_raw, read_raw};
