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
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = SHEET_FORMATS,
     .help = "csv, json or table"},
    {0},
};

struct summary_options summary_defaults(void)
{
    return (struct summary_options){.format = SHEET_AUTO};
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

static void name_columns(struct sheet *sheet, const char *const *names)
{
    while (*names)
        sheet_column(sheet, *names++);
}

static void put_joined(struct sheet *sheet, const text_list *texts)
{
    char *joined = text_join(texts, "|");
    sheet_text(sheet, joined);
    free(joined);
}

static const char *yes_or_no(bool yes)
{
    return yes ? "yes" : "no";
}

static void list_variables(struct sheet *sheet, const struct survey *survey)
{
    name_columns(sheet, (const char *const[]){"name", "type", "lower", "upper", "cells", "blocks", "missing",
                                              "categories", NULL});
    for (size_t v = 0; v < survey->grid.count; v++) {
        const struct variable *variable = &survey->grid.model->variables.items[v];
        sheet_text(sheet, variable->name);
        sheet_text(sheet, variable->derived ? "derived" : VARIABLE_KINDS[variable->kind]);
        sheet_number(sheet, isinf(variable->lower) ? NAN : variable->lower);
        sheet_number(sheet, isinf(variable->upper) ? NAN : variable->upper);
        sheet_number(sheet, survey->grid.axes[v].cells);
        sheet_number(sheet, (double)survey->tests[v]);
        sheet_text(sheet, yes_or_no(variable->missing));
        put_joined(sheet, &variable->labels);
    }
}

static void list_blocks(struct sheet *sheet, const struct survey *survey)
{
    const struct model *model = survey->grid.model;
    name_columns(sheet, (const char *const[]){"block", "kind", "faces", "variables", "degree", "adjacent",
                                              "targets", NULL});
    text_list targets = {0};
    for (size_t b = 0; b < model->blocks.count; b++) {
        sheet_number(sheet, (double)b + 1);
        sheet_text(sheet, BLOCK_KINDS[model->blocks.items[b].kind]);
        sheet_number(sheet, (double)survey->blocks[b].faces);
        sheet_number(sheet, (double)survey->blocks[b].variables);
        sheet_number(sheet, (double)survey->blocks[b].degree);
        sheet_text(sheet, yes_or_no(survey->blocks[b].adjacent));
        EACH (target, model->blocks.items[b].targets)
            PUSH(targets, text_copy(model_name(model, *target)));
        put_joined(sheet, &targets);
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
static void put_facts(struct sheet *sheet, const struct fact *facts, size_t count)
{
    bool upright = sheet->format == SHEET_TABLE;
    if (upright)
        name_columns(sheet, (const char *const[]){"property", "value", NULL});
    for (size_t i = 0; i < count && !upright; i++)
        sheet_column(sheet, facts[i].name);
    for (size_t i = 0; i < count; i++) {
        if (upright)
            sheet_text(sheet, facts[i].name);
        if (facts[i].text)
            sheet_text(sheet, facts[i].text);
        else
            sheet_number(sheet, facts[i].number);
    }
}

static const char *const EXACTNESS[] = {"no", "unconstrained", "yes"};

static void describe_model(struct sheet *sheet, const struct survey *survey)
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
    put_facts(sheet, facts, COUNT_OF(facts));
}

bool summary_write(const struct model *model, const char *path, const struct summary_options *options,
                   struct error *error)
{
    static void (*const WRITERS[])(struct sheet *, const struct survey *) = {describe_model, list_variables,
                                                                             list_blocks};
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    struct survey survey;
    struct sheet sheet;
    survey_model(&survey, model);
    sheet_open(&sheet, &output, sheet_resolve((enum sheet_format)options->format, &output));
    WRITERS[options->subject](&sheet, &survey);
    sheet_close(&sheet);
    free(survey.blocks);
    free(survey.tests);
    grid_free(&survey.grid);
    return output_close(&output, true, error);
}
