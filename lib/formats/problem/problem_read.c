#include "formats/problem/problem_read.h"

#include "base/context.h"

enum { SAMPLE_SIZE = 1 << 12 };

const struct option PROBLEM_OPTIONS[] = {
    {"maximize", NULL, OPTION_SELECT, offsetof(struct problem_options, sense), .value = SENSE_MAXIMIZE,
     .help = "maximise the objective, whatever the file says"},
    {"minimize", NULL, OPTION_SELECT, offsetof(struct problem_options, sense), .value = SENSE_MINIMIZE,
     .help = "minimise it"},
    {0},
};

/* In the order in which they are tried. */
static const struct problem_reader *const READERS[] = {&MPS_READER, &LP_READER, &OPB_READER};

static const char *skip_comments(const char *text)
{
    text += strspn(text, " \t\r\n");
    while (*text == '\\' || *text == '*') {
        text += strcspn(text, "\r\n");
        text += strspn(text, " \t\r\n");
    }
    return text;
}

/* Buffers the leading comments, however long, and a sample of what follows. Returns the sample. */
static const char *look_ahead(struct input *input)
{
    for (size_t wanted = SAMPLE_SIZE;; wanted *= 2) {
        size_t length = input_fill(input, wanted);
        const char *start = skip_comments(input->at);
        if (length < wanted || input->end - start >= SAMPLE_SIZE)
            return start;
    }
}

static bool read_any(struct problem_builder *problem)
{
    struct input *input = problem->input;
    input_skip_mark(input);
    const char *start = look_ahead(input);
    if (start == input->end)
        return input_fail(input, "is empty, where an LP, PIP, OPB or MPS file is expected");
    for (size_t i = 0; i < COUNT_OF(READERS); i++) {
        if (READERS[i]->recognises(start)) {
            notice(input->context, NOTICE_DETAIL, "%s: reading %s", input->name, READERS[i]->name);
            return READERS[i]->read(problem);
        }
    }
    if (text_starts(start, "/*") || text_starts(start, "//"))
        return input_fail(input,
                          "the LP format of lp_solve is not supported; convert it with " LP_SOLVE_RECIPE);
    return input_fail(input, "not an LP, PIP, OPB or MPS file; an LP file starts with 'Minimize', "
                             "'Maximize', 'Subject To' or 'Bounds'");
}

/* An objective of 0 is how these formats say that there is none, and a row without limits says nothing. */
static void drop_vacuous_parts(struct model *model)
{
    model->has_objective = !polynomial_is_zero(&model->objective);
    size_t kept = 0;
    EACH (constraint, model->constraints) {
        if (isfinite(constraint->lower) || isfinite(constraint->upper)) {
            model->constraints.items[kept++] = *constraint;
        } else {
            free(constraint->name);
            polynomial_free(&constraint->body);
        }
    }
    model->constraints.count = kept;
}

struct model *problem_read(const char *path, const struct problem_options *options,
                           const struct context *context, struct error *error)
{
    struct input input;
    struct problem_builder problem = {.input = &input, .model = model_new()};
    bool ok = input_open(&input, path, context, error) && read_any(&problem);
    free(problem.last_factor.items);
    if (!input_close(&input) || !ok) {
        model_free(problem.model);
        return NULL;
    }
    drop_vacuous_parts(problem.model);
    if (options->sense != SENSE_AS_WRITTEN)
        problem.model->maximize = options->sense == SENSE_MAXIMIZE;
    return problem.model;
}
