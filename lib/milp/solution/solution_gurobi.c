/* Gurobi's SOL file, of comments and "name value", and its JSON solution, which alone has the status. */
#include "io/json.h"
#include "milp/solution/solution_reader.h"

/* Without comments, it starts with the first column. */
static bool recognises_sol(const char *start)
{
    return *start == '#' || text_starts(start, "k ");
}

static bool read_sol(struct reading *reading)
{
    for (char *line; (line = reading_line(reading));) {
        if (*line == '#') {
            reading_objective(reading, line, "Objective value =");
            continue;
        }
        reading_split(reading, line);
        if (!reading_add_text(reading, reading->words[0], reading->words[1]))
            return false;
    }
    return true;
}

static bool recognises_json(const char *start)
{
    return *start == '{' && strstr(start, "\"SolutionInfo\"");
}

/* Older versions write numbers as strings. */
static double read_number(struct json *json)
{
    double value = 0;
    if (json_peek(json) != JSON_TEXT)
        return json_number(json);
    if (!number_parse(json_text(json), &value))
        json_fail(json, "expected a number");
    return value;
}

static enum verdict read_information(struct reading *reading, struct json *json)
{
    enum { INFEASIBLE = 3, INF_OR_UNBD, UNBOUNDED };
    double status = 0;
    json_enter_object(json);
    while (json_next_key(json)) {
        if (json_key_is(json, "Status"))
            status = read_number(json);
        else if (json_key_is(json, "ObjVal"))
            reading->solution->objective = read_number(json);
        else
            json_skip(json);
    }
    return status == INFEASIBLE    ? VERDICT_INFEASIBLE
           : status == INF_OR_UNBD ? VERDICT_INFEASIBLE_OR_UNBOUNDED
           : status == UNBOUNDED   ? VERDICT_UNBOUNDED
                                   : VERDICT_POINT;
}

static bool read_column(struct reading *reading, struct json *json)
{
    char *name = NULL;
    double value = NAN;
    json_enter_object(json);
    while (json_next_key(json)) {
        if (json_key_is(json, "VarName"))
            json_replace_text(json, &name);
        else if (json_key_is(json, "X"))
            value = read_number(json);
        else
            json_skip(json);
    }
    bool ok = name ? reading_add(reading, name, value) : json_fail(json, "a variable has no VarName");
    free(name);
    return ok;
}

static bool read_json(struct reading *reading)
{
    struct json json;
    enum verdict verdict = VERDICT_POINT;
    json_open(&json, reading->input);
    json_enter_object(&json);
    while (json_next_key(&json)) {
        if (json_key_is(&json, "SolutionInfo")) {
            verdict = read_information(reading, &json);
        } else if (json_key_is(&json, "Vars")) {
            json_enter_array(&json);
            while (json_next_item(&json) && read_column(reading, &json))
                continue;
        } else {
            json_skip(&json);
        }
    }
    return json_close(&json) && reading_verdict(reading, verdict) &&
           reading_verdict(reading, reading->solution->values.count ? VERDICT_POINT : VERDICT_NO_POINT);
}

const struct solution_reader GUROBI_SOLUTION = {"Gurobi", recognises_sol, read_sol};
const struct solution_reader GUROBI_JSON_SOLUTION = {"Gurobi", recognises_json, read_json};
