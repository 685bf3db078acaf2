#include "inspect/summary.h"

#include "model/graph/structure.h"
#include "table/write.h"

#define FIELD(name) offsetof(struct summary_options, name)

enum subject { SUBJECT_MODEL, SUBJECT_VARIABLES, SUBJECT_BLOCKS };

const struct option SUMMARY_OPTIONS[] = {
    {"variables", NULL, OPTION_SELECT, FIELD(subject), .value = SUBJECT_VARIABLES,
     .help = "list the variables"},
    {"blocks", NULL, OPTION_SELECT, FIELD(subject), .value = SUBJECT_BLOCKS,
     .help = "list the trees and other blocks"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = TABLE_FORMATS,
     .help = "csv, json or table"},
    {0},
};

struct summary_options summary_defaults(void)
{
    return (struct summary_options){.format = TABLE_AUTO};
}

struct block_facts {
    size_t faces, variables, degree;
    bool adjacent; /* every side is a run of cells */
};

struct survey {
    struct grid grid;
    struct block_facts *blocks;
    size_t *tests; /* by variable: how many blocks test it */
};

static void survey_model(struct survey *survey, const struct model *model)
{
    grid_build(&survey->grid, model, GRID_VALUES);
    survey->blocks = NEW(struct block_facts, model->blocks.count);
    survey->tests = NEW(size_t, model->variables.count);
    size_t *last_block = NEW(size_t, model->variables.count);
    struct faces faces = {0};
    for (size_t b = 0; b < model->blocks.count; b++) {
        faces_list(&faces, &survey->grid, &model->blocks.items[b], NULL);
        struct block_facts facts = {faces.list.count, .adjacent = true};
        EACH (face, faces.list)
            facts.degree = MAX(facts.degree, face->side_count);
        EACH (side, faces.sides) {
            facts.adjacent = facts.adjacent && side->run_count == 1;
            if (last_block[side->variable] != b + 1)
                facts.variables++, survey->tests[side->variable]++;
            last_block[side->variable] = b + 1;
        }
        survey->blocks[b] = facts;
    }
    faces_free(&faces);
    free(last_block);
}

static void name_columns(struct table_writer *writer, const char *const *names)
{
    while (*names)
        table_write_column(writer, *names++);
}

static void put_joined(struct table_writer *writer, const text_list *texts)
{
    char *joined = text_join(texts, "|");
    table_write_text(writer, joined);
    free(joined);
}

static const char *yes_or_no(bool yes)
{
    return yes ? "yes" : "no";
}

static void list_variables(struct table_writer *writer, const struct survey *survey)
{
    name_columns(writer, (const char *const[]){"name", "type", "lower", "upper", "cells", "blocks", "missing",
                                               "categories", NULL});
    for (size_t v = 0; v < survey->grid.count; v++) {
        const struct variable *variable = &survey->grid.model->variables.items[v];
        table_write_text(writer, variable->name);
        table_write_text(writer, variable->derived ? "derived" : VARIABLE_KINDS[variable->kind]);
        table_write_number(writer, isinf(variable->lower) ? NAN : variable->lower);
        table_write_number(writer, isinf(variable->upper) ? NAN : variable->upper);
        table_write_number(writer, survey->grid.axes[v].cells);
        table_write_number(writer, (double)survey->tests[v]);
        table_write_text(writer, yes_or_no(variable->missing));
        put_joined(writer, &variable->labels);
    }
}

static void list_blocks(struct table_writer *writer, const struct survey *survey)
{
    const struct model *model = survey->grid.model;
    name_columns(writer, (const char *const[]){"block", "kind", "faces", "variables", "degree", "adjacent",
                                               "targets", NULL});
    text_list targets = {0};
    for (size_t b = 0; b < model->blocks.count; b++) {
        table_write_number(writer, (double)b + 1);
        table_write_text(writer, BLOCK_KINDS[model->blocks.items[b].kind]);
        table_write_number(writer, (double)survey->blocks[b].faces);
        table_write_number(writer, (double)survey->blocks[b].variables);
        table_write_number(writer, (double)survey->blocks[b].degree);
        table_write_text(writer, yes_or_no(survey->blocks[b].adjacent));
        EACH (target, model->blocks.items[b].targets)
            PUSH(targets, text_copy(model_name(model, *target)));
        put_joined(writer, &targets);
        text_list_free(&targets);
    }
}

/* A fact is a text if it has one, and else a number. */
struct fact {
    const char *name;
    double number;
    const char *text;
};

/* One row for programs; for people, a line to a fact. */
static void put_facts(struct table_writer *writer, const struct fact *facts, size_t count)
{
    bool upright = writer->format == TABLE_ALIGNED;
    if (upright)
        name_columns(writer, (const char *const[]){"property", "value", NULL});
    for (size_t i = 0; i < count && !upright; i++)
        table_write_column(writer, facts[i].name);
    for (size_t i = 0; i < count; i++) {
        if (upright)
            table_write_text(writer, facts[i].name);
        if (facts[i].text)
            table_write_text(writer, facts[i].text);
        else
            table_write_number(writer, facts[i].number);
    }
}

static const char *const EXACTNESS[] = {"no", "unconstrained", "yes"};

static void describe_model(struct table_writer *writer, const struct survey *survey)
{
    const struct model *model = survey->grid.model;
    double kinds[VARIABLE_CATEGORY + 1] = {0}, derived = 0, unused = 0, cells = 0, digits = 0;
    bool *algebraic = NEW(bool, model->variables.count);
    model_mark_algebraic(model, algebraic);
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        ++*(variable->derived ? &derived : &kinds[variable->kind]);
        unused += !survey->tests[v] && !algebraic[v];
        cells += survey->grid.axes[v].cells;
        digits += variable->derived ? 0 : log10(survey->grid.axes[v].cells);
    }
    free(algebraic);

    double blocks[BLOCK_FACES + 1] = {0}, faces = 0, largest = 0, degree = 0;
    bool adjacent = true;
    for (size_t b = 0; b < model->blocks.count; b++) {
        blocks[model->blocks.items[b].kind]++;
        faces += (double)survey->blocks[b].faces;
        largest = fmax(largest, (double)survey->blocks[b].faces);
        degree = fmax(degree, (double)survey->blocks[b].degree);
        adjacent = adjacent && survey->blocks[b].adjacent;
    }

    const struct fact facts[] = {
        {"sense", .text = !model->has_objective ? "none"
                          : model->maximize     ? "maximize"
                                                : "minimize"},
        {"variables", (double)model->variables.count - derived},
        {"real", kinds[VARIABLE_REAL]},
        {"integer", kinds[VARIABLE_INTEGER]},
        {"category", kinds[VARIABLE_CATEGORY]},
        {"unused", unused},
        {"derived", derived},
        {"cells", cells},
        {"log10_points", round(10 * digits) / 10},
        {"outputs", (double)model->outputs.count},
        {"constraints", (double)model->constraints.count},
        {"trees", blocks[BLOCK_TREE]},
        {"partitions", blocks[BLOCK_PARTITION]},
        {"loose_blocks", blocks[BLOCK_FACES]},
        {"faces", faces},
        {"largest_block", largest},
        {"degree", degree},
        {"adjacent", .text = yes_or_no(adjacent)},
        {"width", (double)model_width(&survey->grid)},
        {"exact", .text = EXACTNESS[model_exactness(&survey->grid)]},
    };
    put_facts(writer, facts, COUNT_OF(facts));
}

bool summary_write(const struct model *model, const char *path, const struct summary_options *options,
                   struct error *error)
{
    static void (*const WRITERS[])(struct table_writer *,
                                   const struct survey *) = {describe_model, list_variables, list_blocks};
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    struct survey survey;
    struct table_writer writer;
    survey_model(&survey, model);
    table_write_open(&writer, &output, table_format_resolve((enum table_format)options->format, &output));
    WRITERS[options->subject](&writer, &survey);
    table_write_close(&writer);
    free(survey.blocks);
    free(survey.tests);
    grid_free(&survey.grid);
    return output_close(&output, true, error);
}
