#include "model/expression/expression.h"

char *expression_spelling(const struct expression_node *node, const char *text)
{
    return text_copy_part(text + node->start, node->end - node->start);
}

void expression_free(struct expression *expression)
{
    EACH (node, expression->nodes)
        free(node->word);
    free(expression->nodes.items);
    free(expression->name);
    *expression = (struct expression){0};
}
