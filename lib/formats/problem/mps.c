/* Free MPS, and so fixed MPS whose names have no blanks. Where solvers disagree, it follows most of them. */
#include "formats/problem/mps.h"

#include <strings.h>

#include "base/context.h"
#include "formats/problem/problem_read.h"

/* With Q the symmetric matrix of a section, QCMATRIX adds x'Qx to its row, and the others add x'Qx / 2. */
static const struct section {
    const char *name;
    bool (*read_line)(struct mps *mps);
    bool has_argument;      /* on the heading's line */
    double square, product; /* a section that lists one triangle of Q counts each product twice */
    const char *refused;    /* what an unsupported section holds */
} SECTIONS[] = {
    {"NAME", NULL, true},
    {"OBJSENSE", mps_read_sense, true},
    {"OBJSENS", mps_read_sense, true},
    {"OBJNAME", mps_read_objective_name, true},
    {"ROWS", mps_read_row},
    {"LAZYCONS", mps_read_row},
    {"USERCUTS", mps_read_row},
    {"COLUMNS", mps_read_column},
    {"RHS", mps_read_side},
    {"RANGES", mps_read_range},
    {"BOUNDS", mps_read_bound},
    {"QUADOBJ", mps_read_product, false, 0.5, 1},
    {"QSECTION", mps_read_product, true, 0.5, 1},
    {"QMATRIX", mps_read_product, false, 0.5, 0.5},
    {"QCMATRIX", mps_read_product, true, 1, 1},
    {"SOS", .refused = "special ordered sets (SOS)"},
    {"SETS", .refused = "special ordered sets (SOS)"},
    {"INDICATORS", .refused = "indicator constraints"},
    {"GENCONS", .refused = "general constraints"},
    {"PWLOBJ", .refused = "piecewise-linear objectives"},
    {"PWLNAM", .refused = "piecewise-linear constraints"},
    {"SCENARIOS", .refused = "scenarios"},
    {"CSECTION", NULL, true, .refused = "cones"},
    {"ENDATA"},
};

static const struct section *find_section(const char *word, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++)
        if (strlen(SECTIONS[i].name) == length && strncasecmp(word, SECTIONS[i].name, length) == 0)
            return &SECTIONS[i];
    return NULL;
}

/* A third or later field that starts with '$' starts a comment, unless it is a name. */
static void split_line(struct mps *mps, char *line)
{
    mps->field_count = 0;
    for (const char *word; mps->field_count < MPS_MOST_FIELDS && (word = text_next_word(&line));) {
        if (*word == '$' && mps->field_count >= 2 && hash_string_find(&mps->row_index, word) == NONE &&
            hash_string_find(&mps->problem->model->variable_index, word) == NONE)
            return;
        mps->fields[mps->field_count++] = word;
    }
}

static bool begin_section(struct mps *mps, const struct section *section)
{
    free(mps->set);
    mps->set = NULL;
    if (section->read_line != mps_read_product)
        return mps->field_count == 1 || !section->read_line || section->read_line(mps);
    mps->square = section->square;
    mps->product = section->product;
    if (mps->field_count > 1)
        return mps_find_row(mps, mps->fields[1], &mps->quadratic);
    mps->quadratic = mps->objective;
    return mps->objective != NONE ||
           input_fail(mps->problem->input, "%s needs a row of type N", section->name);
}

/* Headings start in the first column. Lines of data seldom do, and then have more fields. */
static const struct section *heading_here(const struct mps *mps, bool indented)
{
    const struct section *section = indented ? NULL : find_section(mps->fields[0], strlen(mps->fields[0]));
    return section && (mps->field_count == 1 ||
                       (section->has_argument && (mps->field_count == 2 || !section->read_line)))
               ? section
               : NULL;
}

static bool read_data(struct mps *mps, const struct section *section, bool indented)
{
    bool takes_word = section->has_argument && section->read_line && section->read_line != mps_read_product;
    if (section->refused)
        return problem_refuse(mps->problem, section->refused);
    if (!section->read_line || (mps->field_count == 1 && !indented && !takes_word))
        return input_fail(mps->problem->input, "'%s' is not a section of MPS that can be read",
                          mps->fields[0]);
    return section->read_line(mps);
}

/* Sets `hinted` if a comment says that the objective is to be maximised, as PuLP's does. */
static bool read_sections(struct mps *mps, bool *hinted)
{
    struct input *input = mps->problem->input;
    const struct section *section = SECTIONS;
    for (char *line; (line = input_line(input));) {
        bool indented = text_is_blank(*line);
        *hinted = *hinted || text_starts(line, "*SENSE:Max");
        mps->problem->line = input->line;
        split_line(mps, line);
        if (!mps->field_count || *line == '*')
            continue;
        const struct section *next = heading_here(mps, indented);
        if (next && text_equal(next->name, "ENDATA"))
            return true;
        section = next ? next : section;
        if (!(next ? begin_section(mps, next) : read_data(mps, section, indented)))
            return false;
    }
    return input_fail(input, "the file stops before ENDATA; is it cut off?");
}

/* A range R widens a row by |R| from its right-hand side: away from its relation, or as R's sign says. */
static bool limit_row(struct problem_builder *problem, struct constraint *constraint, struct mps_row row)
{
    double width = !isnan(row.range) ? fabs(row.range) : row.type == 'E' ? 0 : INFINITY;
    bool upwards = row.type == 'G' || (row.type == 'E' && row.range > 0);
    double other = isinf(width) ? width : (upwards ? row.side : -row.side) + width;
    return row.type == 'N' ||
           problem_set_limits(problem, constraint, upwards ? row.side : -other, upwards ? other : row.side);
}

static bool finish_rows(struct mps *mps)
{
    struct model *model = mps->problem->model;
    if (mps->objective_name && mps->objective == NONE)
        return input_fail(mps->problem->input, "OBJNAME gives '%s', which is no row of type N",
                          mps->objective_name);
    mps->problem->line = 0;
    for (size_t row = 0; row < mps->rows.count; row++)
        if (!limit_row(mps->problem, &model->constraints.items[row], mps->rows.items[row]))
            return false;
    if (mps->objective == NONE)
        return true;
    model->objective = model->constraints.items[mps->objective].body;
    model->constraints.items[mps->objective].body = (struct polynomial){0};
    model->objective.constant = -mps->rows.items[mps->objective].side;
    return isfinite(model->objective.constant) ||
           input_fail(mps->problem->input, "the objective's constant is infinite");
}

static void finish_columns(struct mps *mps)
{
    bool warned = false;
    for (uint32_t column = 0; column < mps->bounded.count; column++) {
        const struct variable *variable = problem_at(mps->problem, column);
        if (variable->kind != VARIABLE_INTEGER || mps->bounded.items[column])
            continue;
        if (!warned)
            notice(mps->problem->input->context, NOTICE_WARNING,
                   "%s: integers without bounds, such as '%s', are taken for binaries",
                   mps->problem->input->name, variable->name);
        warned = true;
        problem_make_binary(mps->problem, column);
    }
}

/* Some writers put the quadratic part after a first ENDATA, and it must not be lost unnoticed. */
static bool read_nothing_more(struct input *input)
{
    for (const char *line; (line = input_line(input));)
        if (*line != '*' && line[strspn(line, " \t")])
            return input_fail(input, "text follows ENDATA; a file holds one problem");
    return true;
}

static bool read_mps(struct problem_builder *problem)
{
    struct mps mps = {problem, .objective = NONE};
    bool hinted = false;
    bool ok = read_sections(&mps, &hinted) && read_nothing_more(problem->input) && finish_rows(&mps);
    if (ok)
        finish_columns(&mps);
    problem->model->maximize = problem->model->maximize || hinted;
    free(mps.rows.items);
    free(mps.bounded.items);
    free(mps.objective_name);
    free(mps.set);
    hash_string_free(&mps.row_index);
    return ok;
}

static bool recognises(const char *start)
{
    const struct section *section = find_section(start, strcspn(start, " \t\r\n"));
    return section &&
           (!section->read_line || section->read_line == mps_read_row || text_starts(section->name, "OBJ")) &&
           !section->refused;
}

const struct problem_reader MPS_READER = {"MPS", recognises, read_mps};
