#include "formats/lightgbm/lightgbm_write.h"

#include "base/context.h"
#include "formats/lightgbm/lightgbm_builder.h"
#include "formats/lightgbm/lightgbm_print.h"
#include "model/linear/program.h"

/* A set has a bit for each code up to its greatest. */
enum { MOST_CODE = 1 << 16 };

struct writer {
    const struct model *model;
    const struct context *context;
    struct program program;
    struct output output;
    struct lightgbm_builder builder;
    double scale; /* from the program's objective to LightGBM's raw score */
    size_t trees;
};

static bool has_own_codes(const struct model *model)
{
    long code = 0;
    EACH (variable, model->variables)
        EACH (label, variable->labels)
            if (!variable->coded || !number_parse_whole(*label, 0, MOST_CODE, &code))
                return false;
    return true;
}

static void print_names(struct writer *writer)
{
    struct hash_string taken = {0};
    text_list names = {0};
    EACH (variable, writer->model->variables) {
        char *stem = text_copy(variable->name);
        for (char *at = stem; *at; at++)
            *at = (unsigned char)*at <= ' ' || strchr("=\",:[]{}", *at) ? '_' : *at;
        char *name = text_copy(stem);
        for (size_t copy = 2; hash_string_find(&taken, name) != NONE; copy++) {
            free(name);
            name = text_format("%s.%zu", stem, copy);
        }
        if (!text_equal(name, variable->name))
            notice(writer->context, NOTICE_WARNING, "LightGBM cannot hold the name '%s', so it becomes '%s'",
                   variable->name, name);
        hash_string_add(&taken, name, 0);
        PUSH(names, name);
        free(stem);
    }
    char *line = text_join(&names, " ");
    output_format(&writer->output, "max_feature_idx=%zu\nfeature_names=%s\n", names.count - 1, line);
    free(line);
    hash_string_free(&taken);
    text_list_free(&names);
}

static void print_range(struct writer *writer, const struct variable *variable)
{
    struct output *output = &writer->output;
    if (variable->kind != VARIABLE_CATEGORY && isfinite(variable->lower) && isfinite(variable->upper))
        output_format(output, "[%s:%s]", NUMBER(variable->lower), NUMBER(variable->upper));
    else
        output_text(output, variable->kind == VARIABLE_CATEGORY ? "-1" : "none");
    for (size_t label = 0; label < variable->labels.count; label++)
        output_format(output, ":%s",
                      writer->builder.own_codes ? variable->labels.items[label] : NUMBER((double)label));
}

static bool print_head(struct writer *writer, struct error *error)
{
    static const char *const OBJECTIVES[LINK_PROBIT + 1] = {"regression", "cross_entropy", "poisson",
                                                            "cross_entropy_lambda", "regression sqrt"};
    struct envelope envelope = writer->program.envelope;
    if (!OBJECTIVES[envelope.link.kind] || envelope.scale != 1 || envelope.shift != 0)
        return fail(error, "LightGBM has no objective for %s + %s * %s(m); convert the model with --margin",
                    NUMBER(envelope.shift), NUMBER(envelope.scale), LINK_NAMES[envelope.link.kind]);
    writer->scale = envelope.link.scale;
    output_format(&writer->output,
                  "tree\nversion=v4\nnum_class=1\nnum_tree_per_iteration=1\nlabel_index=0\nobjective=%s\n",
                  OBJECTIVES[envelope.link.kind]);
    print_names(writer);
    output_text(&writer->output, "feature_infos=");
    EACH (variable, writer->model->variables) {
        output_spaces(&writer->output, variable != writer->model->variables.items);
        print_range(writer, variable);
    }
    output_text(&writer->output, "\n\n");
    return true;
}

static void print_tree(struct writer *writer)
{
    if (!writer->builder.too_large)
        lightgbm_print_tree(&writer->output, &writer->builder.tree, writer->trees++);
}

static void print_block(struct writer *writer, const struct block *block)
{
    const struct form *form = &writer->program.objective;
    double *values = NEW(double, block->face_count);
    double scale = writer->scale * entries_find(&form->sums, block->targets.items[0].index);
    for (uint32_t face = 0; face < block->face_count; face++) {
        values[face] = writer->scale * form_face_value(form, block, face);
        if (block->kind != BLOCK_TREE && (values[face] != 0 || block_terms(block, face))) {
            lightgbm_builder_from_face(&writer->builder, block, face, values[face], scale);
            print_tree(writer);
        }
    }
    if (block->kind == BLOCK_TREE) {
        lightgbm_builder_from_tree(&writer->builder, block, values, scale);
        print_tree(writer);
    }
    free(values);
}

/* The constant and the linear terms are a face without conditions. */
static void print_rest(struct writer *writer)
{
    const struct form *form = &writer->program.objective;
    struct face_terms terms = {.fallback = NAN};
    EACH (entry, form->variables)
        polynomial_add_linear(&terms.polynomial, entry->value,
                              (struct symbol){SYMBOL_VARIABLE, entry->index});
    struct block block = {.kind = BLOCK_FACES};
    PUSH(block.targets, (struct symbol){SYMBOL_OUTPUT, 0});
    block_add_face(&block, &form->constant);
    block_set_terms(&block, &terms);
    if (form->constant != 0 || form->variables.count || !writer->trees) {
        lightgbm_builder_from_face(&writer->builder, &block, 0, writer->scale * form->constant,
                                   writer->scale);
        print_tree(writer);
    }
    polynomial_free(&terms.polynomial);
    block_free(&block);
}

static void print_labels(struct writer *writer)
{
    struct output *output = &writer->output;
    const char *opening = "\npandas_categorical:[[";
    EACH (variable, writer->model->variables) {
        EACH (label, variable->labels) {
            output_text(output, label == variable->labels.items ? opening : ", ");
            output_json_text(output, *label);
            opening = "], [";
        }
    }
    output_text(output, "]]\n");
}

static bool print_model(struct writer *writer, struct error *error)
{
    if (!print_head(writer, error))
        return false;
    EACH (block, writer->model->blocks)
        if (form_reads_block(&writer->program.objective, block))
            print_block(writer, block);
    print_rest(writer);
    if (writer->builder.nonlinear)
        return fail(error, "a leaf has a product or a power, and LightGBM's are at most linear");
    if (writer->builder.too_large)
        return fail(error,
                    "a tree would need millions of nodes, as its conditions have several intervals each");
    output_text(&writer->output, "end of trees\n");
    if (writer->builder.own_codes)
        output_text(&writer->output, "\npandas_categorical:null\n");
    else
        print_labels(writer);
    return true;
}

static bool check_variables(const struct model *model, const struct context *context, struct error *error)
{
    EACH (variable, model->variables)
        if (variable->derived)
            return fail(error,
                        "'%s' is derived, which no tree can test; take the model from before mopdecomp",
                        variable->name);
    EACH (block, model->blocks) {
        EACH_CONDITION (condition, block) {
            const struct variable *variable = &model->variables.items[condition->variable];
            if (variable->other && variable->missing &&
                condition->missing != condition_holds(block, condition, OTHER_CATEGORY)) {
                notice(context, NOTICE_WARNING, "LightGBM will treat a missing '%s' as an unlisted label",
                       variable->name);
                return true;
            }
        }
    }
    return model->variables.count || fail(error, "the model has no variables, and LightGBM needs one");
}

bool lightgbm_write(const struct model *model, const char *path, const struct context *context,
                    struct error *error)
{
    struct model free_model = *model;
    free_model.constraints.count = 0;
    if (model->constraints.count)
        notice(context, NOTICE_WARNING, "only the objective is written, without the constraints");
    struct writer writer = {model, context, .builder = {model, has_own_codes(model)}};
    bool ok = check_variables(model, context, error) && program_build(&writer.program, &free_model, error) &&
              output_open(&writer.output, path, error) &&
              output_close(&writer.output, print_model(&writer, error), error);
    lightgbm_builder_free(&writer.builder);
    program_free(&writer.program);
    return ok;
}
