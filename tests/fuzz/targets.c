#include "targets.h"

#include <stdio.h>
#include <unistd.h>

#include "cli/option_groups.h"
#include "compose/compose.h"
#include "formats/convert.h"
#include "formats/problem/problem_read.h"
#include "inspect/predictions.h"
#include "milp/solution/decode_point.h"
#include "milp/solution/identify_columns.h"
#include "model/text/mop.h"
#include "solve/solve.h"
#include "symreg/formula/identifier.h"
#include "symreg/formula/parse.h"
#include "symreg/formula/print.h"
#include "symreg/sr2minlp.h"
#include "symreg/symreg.h"

enum { MODEL, TABLE, RESULT, SPARE, FILES };

static struct {
    char *folder, *files[FILES];
    struct model *model;
    bool (*target)(const char *path, struct error *error);
} bench;

static const char MODEL_TEXT[] = "mop 1\nvar dose real >= 0 <= 10\nvar days integer >= 0 <= 9\n"
                                 "var route category : oral \"by drip\"\noutput f\nmaximize f + 0.1 days\n"
                                 "constraint budget : 3 dose + days <= 10\n"
                                 "tree f\nsplit days <=5\nleaf 1\nleaf 4\n"
                                 "tree f\nsplit dose <=2\nleaf 1\nsplit route oral\nleaf 2\nleaf 5\nend\n";
static const char TABLE_TEXT[] = "a,b,y\n7,2.5,11.2\n1,2,3\n4,1,2\n";

static void insist(bool holds, const char *promise, const char *detail)
{
    if (holds)
        return;
    fprintf(stderr, "broken: %s: %s\n", promise, detail);
    abort();
}

/* Takes the model, which may be NULL. */
static bool survives_a_round_trip(struct model *model)
{
    struct error error = {0};
    if (!model)
        return false;
    insist(model_write(model, bench.files[RESULT], &error), "a model can be written", error.message);
    struct model *again = model_read(bench.files[RESULT], &DEFAULT_CONTEXT, &error);
    insist(again, "a written model can be read", error.message);
    insist(model_digest(again) == model_digest(model), "a model is the same when it is read back", "");
    model_free(again);
    model_free(model);
    return true;
}

static bool read_mop(const char *path, struct error *error)
{
    return survives_a_round_trip(model_read(path, &DEFAULT_CONTEXT, error));
}

static bool read_ensemble(const char *path, struct error *error)
{
    struct convert_options options = convert_defaults();
    return survives_a_round_trip(convert_ensemble(path, &options, &DEFAULT_CONTEXT, error));
}

static bool read_problem(const char *path, struct error *error)
{
    return survives_a_round_trip(problem_read(path, &(struct problem_options){0}, &DEFAULT_CONTEXT, error));
}

static bool read_table(const char *path, struct error *error)
{
    struct prediction_options options = prediction_defaults();
    struct observations data = {0};
    bool ok = observations_read(&data, path, &(struct observation_options){0}, identifiers_for, NULL,
                                &DEFAULT_CONTEXT, error);
    observations_free(&data);
    return predictions_write(bench.model, path, "/dev/null", &options, &DEFAULT_CONTEXT, error) && ok;
}

static bool read_constraints(const char *path, struct error *error)
{
    struct compose_options options = compose_defaults();
    const char *model = bench.files[MODEL];
    options.files = (argument_list){&path, 1};
    return survives_a_round_trip(
        compose_model(&(argument_list){&model, 1}, &options, &DEFAULT_CONTEXT, error));
}

static bool read_solution(const char *path, struct error *error)
{
    struct program program;
    struct solution solution = {0};
    struct grid grid = {0};
    bool ok = program_build(&program, bench.model, error) &&
              solution_read(&solution, path, &DEFAULT_CONTEXT, error) &&
              solution_identify(&solution, &program, &DEFAULT_CONTEXT, error);
    double *point = ok ? solution_decode(&solution, &program, &grid, &DEFAULT_CONTEXT, error) : NULL;
    ok = point;
    free(point);
    grid_free(&grid);
    solution_free(&solution);
    program_free(&program);

    struct sr2minlp_options options = sr2minlp_defaults();
    options.solution = path;
    options.space.depth = 1;
    return sr2minlp_run(&options, bench.files[TABLE], "/dev/null", &DEFAULT_CONTEXT, error) && ok;
}

static text_list read_lines(const char *path, struct error *error)
{
    struct input input;
    text_list lines = {0};
    for (const char *line = input_open(&input, path, &DEFAULT_CONTEXT, error) ? "" : NULL;
         line && (line = input_line(&input));)
        PUSH(lines, text_copy(line));
    if (!input_close(&input))
        text_list_free(&lines), lines = (text_list){0};
    return lines;
}

static void read_formula(const char *text, const struct observations *data)
{
    struct formula formula, again;
    struct error error = {0};
    if (!formula_parse(&formula, text, "", &data->names, NULL, &error))
        return;
    char *printed = formula_python(&formula, &data->names);
    insist(formula_parse(&again, printed, "", &data->names, NULL, &error), "a printed formula can be read",
           printed);
    free(printed);
}

/* Each line is taken for a formula, for units, and for the words of a command line. */
static bool read_arguments(const char *path, struct error *error)
{
    struct observations data = {0};
    text_list lines = read_lines(path, error);
    bool ok = observations_read(&data, bench.files[TABLE], &(struct observation_options){0}, NULL, NULL,
                                &DEFAULT_CONTEXT, error);
    EACH (line, lines) {
        struct physical_units units = {0};
        read_formula(*line, &data);
        ok &= physical_units_parse(&units, &(argument_list){&(const char *){*line}, 1}, &data, error);
        free(units.inputs);

        struct symreg_options options = symreg_defaults();
        struct option_set set = {SYMREG_OPTIONS, &options};
        text_list words = {0};
        argument_list operands = {0};
        for (char *rest = *line; !words.count || LAST(words);)
            PUSH(words, text_next_word(&rest));
        ok &= options_parse(&set, 1, words.items, &operands, error) &&
              tree_space_parse(&(struct tree_space){0}, &options.space, error);
        options_free(set);
        free(operands.items);
        free(words.items);
    }
    text_list_free(&lines);
    observations_free(&data);
    return ok;
}

/* Puts the lines into the record that is in the result's file, with a new check. */
static bool forge_record(const text_list *lines, struct error *error)
{
    text_list real = read_lines(bench.files[RESULT], &(struct error){0});
    insist(real.count, "a shard leaves a record", "");
    uint64_t run = strtoull(strrchr(real.items[0], ' '), NULL, 16);
    text_list_free(&real);
    return shard_write((struct shard){1, 1}, run, lines, bench.files[RESULT], error);
}

static bool merge_points(const text_list *lines, const char *path, struct error *error)
{
    struct solve_options options = solve_defaults();
    struct result shard = {0}, merged = {0};
    options.threads = 1;
    options.sharding.shard = (struct shard){1, 1};
    bool ok = model_solve(bench.model, &options, &DEFAULT_CONTEXT, &shard, error) &&
              result_write(&shard, &options, bench.files[RESULT], error) && forge_record(lines, error);
    options.sharding = (struct shard_options){.merge = true};
    options.operands = (argument_list){(const char *[]){"", path, bench.files[RESULT]}, 3};
    ok = ok && model_solve(bench.model, &options, &DEFAULT_CONTEXT, &merged, error) &&
         result_write(&merged, &options, "/dev/null", error);
    result_free(&shard);
    result_free(&merged);
    return ok;
}

static void go_on(void)
{
}

static bool merge_formulas(const text_list *lines, struct error *error)
{
    struct symreg_options options = symreg_defaults();
    options.method = "exact";
    options.threads = options.space.max_size = 1;
    options.sharding.shard = (struct shard){1, 1};
    bool ok = symreg_run(&options, bench.files[TABLE], bench.files[RESULT], go_on, &DEFAULT_CONTEXT, error) &&
              forge_record(lines, error);
    options.sharding = (struct shard_options){.merge = true};
    options.operands = (argument_list){(const char *[]){"", bench.files[RESULT]}, 2};
    return ok && symreg_run(&options, bench.files[TABLE], "/dev/null", go_on, &DEFAULT_CONTEXT, error);
}

/* A file is read both as records, and as the lines of one. */
static bool read_records(const char *path, struct error *error)
{
    text_list lines = read_lines(path, &(struct error){0});
    bool ok = lines.count && text_starts(lines.items[0], "search") ? merge_formulas(&lines, error)
                                                                   : merge_points(&lines, path, error);
    text_list_free(&lines);
    return ok;
}

/* Those that share a function differ in their seeds. */
static const struct {
    const char *name;
    bool (*run)(const char *path, struct error *error);
} TARGETS[] = {
    {"mop", read_mop},
    {"xgboost", read_ensemble},
    {"lightgbm", read_ensemble},
    {"catboost", read_ensemble},
    {"onnx", read_ensemble},
    {"nodes", read_ensemble},
    {"lp", read_problem},
    {"mps", read_problem},
    {"opb", read_problem},
    {"table", read_table},
    {"infix", read_constraints},
    {"solution", read_solution},
    {"arguments", read_arguments},
    {"records", read_records},
};

static void put_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    insist(file && fputs(text, file) >= 0 && fclose(file) == 0, "the folder can be written", path);
}

static void clean_up(void)
{
    for (size_t i = 0; i < FILES; i++)
        unlink(bench.files[i]);
    rmdir(bench.folder);
}

bool target_choose(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++)
        if (text_equal(name, TARGETS[i].name))
            bench.target = TARGETS[i].run;
    if (!bench.target)
        return false;
    const char *parent = getenv("TMPDIR");
    bench.folder = text_format("%s/mop-fuzz-XXXXXX", parent ? parent : "/tmp");
    insist(mkdtemp(bench.folder), "a folder can be made", bench.folder);
    for (size_t i = 0; i < FILES; i++)
        bench.files[i] = text_format("%s/%zu", bench.folder, i);
    atexit(clean_up);
    put_file(bench.files[MODEL], MODEL_TEXT);
    put_file(bench.files[TABLE], TABLE_TEXT);
    bench.model = model_read(bench.files[MODEL], &DEFAULT_CONTEXT, &(struct error){0});
    return true;
}

void target_run(const char *path)
{
    struct error error = {0};
    insist(bench.target(path, &error) || *error.message, "a refusal has a message", path);
}

const char *target_spare_file(void)
{
    return bench.files[SPARE];
}
