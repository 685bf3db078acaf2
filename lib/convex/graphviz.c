#include "convex/graphviz.h"

#include "io/output.h"
#include "model/graph/structure.h"

/* Graphviz reads backslashes and entities in a label. */
static void put_text(struct output *output, const char *text)
{
    char *printable = text_copy(text);
    text_make_printable(printable);
    for (const char *at = printable; *at; at++) {
        if (*at == '"' || *at == '\\')
            output_char(output, '\\');
        output_char(output, *at);
        if (*at == '&')
            output_text(output, "amp;");
    }
    free(printable);
}

static void draw_variable(struct output *output, const struct grid *grid, size_t v)
{
    const struct variable *variable = &grid->model->variables.items[v];
    output_format(output, "    v%zu [label=\"", v + 1);
    put_text(output, variable->name);
    if (variable->derived)
        output_format(output, "\\n%u labels\", style=filled];\n", grid->axes[v].cells);
    else
        output_text(output, "\"];\n");
}

static void draw_block(struct output *output, const struct block *block, size_t number,
                       const struct faces *faces)
{
    struct lists units = {0};
    edges_add_units(&units, faces, block);
    for (size_t u = 0; u < units.ends.count; u++) {
        bool loose = block->kind == BLOCK_FACES;
        if (loose && lists_at(&units, u).count < 2)
            continue;
        char *node = loose ? text_format("b%zu_%u", number, faces->list.items[u].source + 1)
                           : text_format("b%zu", number);
        if (loose)
            output_format(output, "    %s [shape=point];\n", node);
        else
            output_format(output, "    %s [shape=box, label=\"%s %zu\\n%zu faces\"];\n", node,
                          BLOCK_KINDS[block->kind], number, faces->list.count);
        EACH (variable, lists_at(&units, u))
            output_format(output, "    v%u -> %s;\n", *variable + 1, node);
        EACH (target, block->targets)
            if (target->kind == SYMBOL_VARIABLE)
                output_format(output, "    %s -> v%u;\n", node, target->index + 1);
        free(node);
    }
    lists_free(&units);
}

bool graphviz_write(const struct model *model, const char *path, struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    struct grid grid;
    struct faces faces = {0};
    grid_build(&grid, model, GRID_VALUES);
    output_text(&output, "digraph mop {\n");
    for (size_t v = 0; v < grid.count; v++)
        draw_variable(&output, &grid, v);
    for (size_t b = 0; b < model->blocks.count; b++) {
        faces_list(&faces, &grid, &model->blocks.items[b], NULL);
        draw_block(&output, &model->blocks.items[b], b + 1, &faces);
    }
    output_text(&output, "}\n");
    faces_free(&faces);
    grid_free(&grid);
    return output_close(&output, true, error);
}
