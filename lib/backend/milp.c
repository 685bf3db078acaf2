#include "backend/milp.h"

uint32_t milp_add_column(struct milp *milp, struct column_name name, double lower, double upper)
{
    PUSH(milp->columns, (struct column){.name = name, .lower = lower, .upper = upper});
    return (uint32_t)milp->columns.count - 1;
}

void milp_term(struct milp *milp, double coefficient, uint32_t column)
{
    PUSH(milp->draft, (struct entry){column, coefficient});
}

void milp_constant(struct milp *milp, double constant)
{
    milp->draft_constant += constant;
}

void milp_drop_row(struct milp *milp)
{
    milp->draft.count = 0;
    milp->draft_constant = 0;
}

void milp_end_row(struct milp *milp, enum relation relation, double limit)
{
    entries_merge(&milp->draft);
    limit -= milp->draft_constant;
    bool zero_holds = (relation == AT_LEAST || limit >= 0) && (relation == AT_MOST || limit <= 0);
    if (!milp->draft.count && !zero_holds) {
        /* Readers differ on empty rows, so the contradiction is put to the fixed column. */
        milp_term(milp, 1, 0);
        relation = AT_MOST, limit = 0;
    }
    EACH (entry, milp->draft)
        PUSH(milp->entries, *entry);
    if (milp->draft.count)
        PUSH(milp->rows, (struct milp_row){milp->entries.count, relation, limit});
    milp_drop_row(milp);
}

void milp_end_cost(struct milp *milp)
{
    milp_term(milp, milp->draft_constant, 0);
    EACH (entry, milp->draft)
        milp->columns.items[entry->index].cost += entry->value;
    milp_drop_row(milp);
}

struct transpose milp_transpose(const struct milp *milp)
{
    /* Counted two places up, the starts are in place once the entries have been dealt out. */
    size_t *starts = NEW(size_t, milp->columns.count + 2);
    struct entry *entries = NEW(struct entry, milp->entries.count);
    EACH (entry, milp->entries)
        starts[entry->index + 2]++;
    for (size_t j = 0; j < milp->columns.count; j++)
        starts[j + 2] += starts[j + 1];
    for (uint32_t row = 0; row < milp->rows.count; row++)
        for (size_t i = milp_row_start(milp, row); i < milp->rows.items[row].end; i++)
            entries[starts[milp->entries.items[i].index + 1]++] =
                (struct entry){row, milp->entries.items[i].value};
    return (struct transpose){starts, entries};
}

void transpose_free(struct transpose *transpose)
{
    free(transpose->starts);
    free(transpose->entries);
}

static char *put_digits(char *at, uint32_t number)
{
    char *end = at;
    for (uint32_t rest = number; rest; rest /= 10)
        end++;
    for (at = end; number; number /= 10)
        *--at = (char)('0' + number % 10);
    return end;
}

size_t column_name_format(struct column_name name, char text[NAME_SIZE])
{
    text[0] = name.letter;
    char *at = put_digits(text + 1, name.major);
    if (name.minor) {
        *at++ = '_';
        at = put_digits(at, name.minor);
    }
    *at = '\0';
    return (size_t)(at - text);
}

void milp_free(struct milp *milp)
{
    free(milp->columns.items);
    free(milp->rows.items);
    free(milp->entries.items);
    free(milp->draft.items);
    text_list_free(&milp->notes);
    *milp = (struct milp){0};
}
