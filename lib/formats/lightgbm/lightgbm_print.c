#include "formats/lightgbm/lightgbm_print.h"

enum field { FEATURE, GAIN, THRESHOLD, DECISION, LEFT, RIGHT, VALUE, CONSTANT, TERMS, FIELD_COUNT };

static const char *const FIELDS[] = {"split_feature", "split_gain", "threshold",
                                     "decision_type", "left_child", "right_child",
                                     "leaf_value",    "leaf_const", "num_features"};

struct arrays {
    number_list fields[FIELD_COUNT], set_ends, set_words;
};

/* A set is words of 32 bits, and at least one. Returns its number. */
static double add_set(struct arrays *arrays, const struct lightgbm_tree *tree,
                      const struct lightgbm_node *node)
{
    size_t start = arrays->set_words.count;
    PUSH(arrays->set_words, 0);
    for (size_t i = node->first; i < node->first + node->count; i++) {
        size_t code = (size_t)tree->codes.items[i], word = start + code / 32;
        while (arrays->set_words.count <= word)
            PUSH(arrays->set_words, 0);
        arrays->set_words.items[word] += ldexp(1, (int)(code % 32));
    }
    PUSH(arrays->set_ends, (double)arrays->set_words.count);
    return (double)arrays->set_ends.count - 2;
}

static void fill_arrays(struct arrays *arrays, const struct lightgbm_tree *tree)
{
    /* Splits count from 0 upwards, and leaves from -1 downwards. */
    double *numbers = NEW(double, tree->nodes.count), splits = 0, leaves = 0;
    for (size_t n = 0; n < tree->nodes.count; n++)
        numbers[n] = tree->nodes.items[n].split ? splits++ : --leaves;
    number_list *fields = arrays->fields;
    PUSH(arrays->set_ends, 0);
    EACH (node, tree->nodes) {
        if (!node->split) {
            PUSH(fields[VALUE], node->value);
            PUSH(fields[CONSTANT], node->constant);
            PUSH(fields[TERMS], (double)node->count);
            continue;
        }
        PUSH(fields[FEATURE], (double)node->feature);
        PUSH(fields[GAIN], 1);
        PUSH(fields[THRESHOLD], node->categorical ? add_set(arrays, tree, node) : node->threshold);
        PUSH(fields[DECISION], node->categorical + 2 * node->default_left + 4 * (int)node->missing);
        PUSH(fields[LEFT], numbers[node->left]);
        PUSH(fields[RIGHT], numbers[node->right]);
    }
    free(numbers);
}

static void print_array(struct output *output, const char *name, const number_list *numbers)
{
    output_format(output, "%s=", name);
    EACH (number, *numbers) {
        output_spaces(output, number != numbers->items);
        output_number(output, *number);
    }
    output_char(output, '\n');
}

void lightgbm_print_tree(struct output *output, const struct lightgbm_tree *tree, size_t number)
{
    struct arrays arrays = {0};
    fill_arrays(&arrays, tree);
    output_format(output, "Tree=%zu\nnum_leaves=%zu\nnum_cat=%zu\n", number, tree->leaf_count,
                  arrays.set_ends.count - 1);
    for (enum field field = FEATURE; field <= VALUE; field++)
        print_array(output, FIELDS[field], &arrays.fields[field]);
    if (arrays.set_words.count) {
        print_array(output, "cat_boundaries", &arrays.set_ends);
        print_array(output, "cat_threshold", &arrays.set_words);
    }
    output_format(output, "is_linear=%d\n", tree->features.count > 0);
    if (tree->features.count) {
        for (enum field field = CONSTANT; field <= TERMS; field++)
            print_array(output, FIELDS[field], &arrays.fields[field]);
        print_array(output, "leaf_features", &tree->features);
        print_array(output, "leaf_coeff", &tree->coefficients);
    }
    output_text(output, "shrinkage=1\n\n\n");
    for (size_t field = 0; field < FIELD_COUNT; field++)
        free(arrays.fields[field].items);
    free(arrays.set_ends.items);
    free(arrays.set_words.items);
}
