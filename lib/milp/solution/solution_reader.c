#include "milp/solution/solution_reader.h"

#include <strings.h>

/* What solvers print for an infinite value. */
#define SOLVER_INFINITY 1e30

char *reading_line(struct reading *reading)
{
    for (char *line; (line = input_line(reading->input));) {
        line += strspn(line, " \t");
        if (*line)
            return line;
    }
    return NULL;
}

void reading_split(struct reading *reading, char *line)
{
    reading->word_count = 0;
    for (size_t i = 0; i < MOST_WORDS; i++) {
        char *word = text_next_word(&line);
        reading->words[i] = word ? word : "";
        reading->word_count += word != NULL;
    }
}

static const char *scan_index(const char *text, uint32_t *index)
{
    for (size_t digits = 0; text_is_digit(*text) && digits < 9; digits++)
        *index = 10 * *index + (uint32_t)(*text++ - '0');
    return text;
}

static bool parse_name(const char *text, struct column_name *name)
{
    if (*text < 'a' || *text > 'z')
        return false;
    name->letter = *text;
    const char *end = scan_index(text + 1, &name->major);
    if (*end == '_')
        end = scan_index(end + 1, &name->minor);
    return !*end && (name->letter == 'k') == (name->major == 0);
}

bool reading_add(struct reading *reading, const char *name, double value)
{
    struct column_value column = {.value = value};
    if (name && !parse_name(name, &column.name))
        return input_fail(reading->input, "mop2lp names no column '%.40s'; solve the file that it wrote",
                          name);
    if (!(fabs(value) < SOLVER_INFINITY))
        return reading_verdict(reading, isnan(value) ? VERDICT_NO_POINT : VERDICT_UNBOUNDED);
    PUSH(reading->solution->values, column);
    return true;
}

bool reading_add_text(struct reading *reading, const char *name, const char *value)
{
    double number = 0;
    if (!number_parse(value, &number))
        return input_fail(reading->input, "expected a column's value, and found '%.40s'", value);
    return reading_add(reading, name, number);
}

bool reading_objective(struct reading *reading, const char *line, const char *label)
{
    const char *at = strstr(line, label);
    if (!at)
        return false;
    at += strlen(label);
    double value = 0;
    if (number_scan(at + strspn(at, " \t"), &value))
        reading->solution->objective = value;
    return true;
}

static bool mentions(const char *text, const char *words)
{
    for (; *text; text++)
        if (strncasecmp(text, words, strlen(words)) == 0)
            return true;
    return false;
}

enum verdict verdict_of(const char *status)
{
    if (mentions(status, "no integer solution") || mentions(status, "no solution") ||
        mentions(status, "undefined") || mentions(status, "(intermediate)"))
        return VERDICT_NO_POINT;
    bool infeasible = mentions(status, "infeasible") || mentions(status, "integer empty");
    if (mentions(status, "unbounded"))
        return infeasible ? VERDICT_INFEASIBLE_OR_UNBOUNDED : VERDICT_UNBOUNDED;
    return infeasible ? VERDICT_INFEASIBLE : VERDICT_POINT;
}

bool reading_verdict(struct reading *reading, enum verdict verdict)
{
    static const char *const REPORTS[] = {
        [VERDICT_INFEASIBLE] = "that the problem is infeasible",
        [VERDICT_UNBOUNDED] = "that the problem is unbounded",
        [VERDICT_INFEASIBLE_OR_UNBOUNDED] = "that the problem is infeasible or unbounded",
        [VERDICT_NO_POINT] = "no point; its log says why",
    };
    reading->solution->infeasible |=
        verdict == VERDICT_INFEASIBLE || verdict == VERDICT_INFEASIBLE_OR_UNBOUNDED;
    if (verdict != VERDICT_POINT)
        error_record(reading->input->error, FAULT_NO_POINT, reading->input->name, 0, "%s reports %s",
                     reading->solver, REPORTS[verdict]);
    return verdict == VERDICT_POINT;
}
