#include "milp/formulation/leaf_terms.h"

#include "model/linear/bernstein.h"

/* A file of some hundreds of megabytes, which no solver would finish. */
enum { MOST_COLUMNS = 2000000 };

/* One term of the row that adds up the copies of a variable. */
struct share {
    uint32_t variable, face;
    struct entry term;
};

typedef VECTOR(struct share) share_list;

static struct run face_run(const struct piece *piece, uint32_t face, uint32_t variable)
{
    struct run whole = {0, piece->layout->grid->axes[variable].cells - 1};
    return face_hull(piece->faces, face, variable, whole);
}

/* In the units of the variable's column, which its copies share. */
static struct interval face_span(const struct piece *piece, uint32_t face, uint32_t variable)
{
    return layout_span(piece->layout, variable, face_run(piece, face, variable));
}

static const struct polynomial *face_polynomial(const struct piece *piece, uint32_t face)
{
    uint32_t source = piece->faces->list.items[face].source;
    const struct face_terms *terms = source == NONE ? NULL : block_terms(piece->block, source);
    return terms ? &terms->polynomial : NULL;
}

static void add_copies(struct piece *piece, uint32_t face, share_list *shares, entry_list *sum)
{
    const struct polynomial *terms = face_polynomial(piece, face);
    entry_list slopes = {0};
    EACH (term, terms->terms)
        PUSH(slopes, (struct entry){term_factors(terms, term).items->symbol.index, term->coefficient});
    entries_merge(&slopes);
    EACH (slope, slopes) {
        struct interval span = face_span(piece, face, slope->index);
        uint32_t copy = piece_add_column(piece, fmin(span.lower, 0), fmax(span.upper, 0));
        for (int upper = 0; upper < 2; upper++) {
            milp_term(piece->milp, 1, copy);
            milp_term(piece->milp, upper ? -span.upper : -span.lower, piece->first_face + face);
            milp_end_row(piece->milp, upper ? AT_MOST : AT_LEAST, 0);
        }
        PUSH(*shares, (struct share){slope->index, face, {copy, 1}});
        struct column_units units = piece->layout->placements[slope->index].units;
        PUSH(*sum, (struct entry){copy, slope->value * units.unit});
        if (units.origin != 0)
            PUSH(*sum, (struct entry){piece->first_face + face, slope->value * units.origin});
    }
    free(slopes.items);
}

static bool add_controls(struct piece *piece, uint32_t face, share_list *shares, entry_list *sum,
                         struct error *error)
{
    const struct model *model = piece->layout->grid->model;
    struct bernstein bernstein;
    bool ok = bernstein_build(&bernstein, model, piece->block, face_polynomial(piece, face), error) &&
              (piece->milp->columns.count + bernstein.size <= MOST_COLUMNS ||
               fail(error, "the corners of the leaves of '%s' need more than %d columns; mopsolve needs none",
                    model_name(model, piece->block->targets.items[0]), MOST_COLUMNS));
    struct interval sides[MOST_BERNSTEIN_AXES], spans[MOST_BERNSTEIN_AXES];
    for (size_t i = 0; ok && i < bernstein.axes.count; i++) {
        uint32_t v = bernstein.axes.items[i].variable;
        sides[i] = layout_values(piece->layout, v, face_run(piece, face, v));
        spans[i] = face_span(piece, face, v);
    }
    if (ok)
        bernstein_to_controls(&bernstein, sides, bernstein.coefficients);
    for (uint32_t index = 0; ok && index < bernstein.size; index++) {
        uint32_t weight = piece_add_column(piece, 0, 1);
        milp_term(piece->milp, 1, weight);
        PUSH(*sum, (struct entry){weight, bernstein.coefficients[index]});
        for (size_t i = 0; i < bernstein.axes.count; i++)
            PUSH(*shares, (struct share){bernstein.axes.items[i].variable,
                                         face,
                                         {weight, bernstein_abscissa(&bernstein, spans, index, i)}});
    }
    milp_term(piece->milp, -1, piece->first_face + face);
    milp_end_row(piece->milp, EQUAL_TO, 0);
    bernstein_free(&bernstein);
    return ok;
}

/* A face without a copy of the variable just keeps it within its side. */
static void add_up_copies(struct piece *piece, const share_list *shares, uint32_t variable)
{
    size_t faces = piece->faces->list.count, copied = 0;
    bool *has_copy = NEW(bool, faces);
    for (int upper = 0; upper < 2 && copied < faces; upper++) {
        milp_term(piece->milp, 1, piece->layout->placements[variable].value);
        EACH (share, *shares) {
            if (share->variable != variable)
                continue;
            milp_term(piece->milp, -share->term.value, share->term.index);
            copied += !has_copy[share->face];
            has_copy[share->face] = true;
        }
        for (uint32_t face = 0; face < faces; face++) {
            struct interval span = face_span(piece, face, variable);
            if (!has_copy[face])
                milp_term(piece->milp, upper ? -span.upper : -span.lower, piece->first_face + face);
        }
        milp_end_row(piece->milp, copied == faces ? EQUAL_TO : upper ? AT_MOST : AT_LEAST, 0);
    }
    free(has_copy);
}

static bool check_bounded(const struct layout *layout, uint32_t v, struct error *error)
{
    struct interval bounds = layout->placements[v].bounds;
    return isfinite(interval_width(bounds)) ||
           fail(error,
                "'%s' is in the terms of a leaf, so a MILP needs %s bound for it; give one with --bound or "
                "--bounds-from",
                layout->grid->model->variables.items[v].name, isinf(bounds.lower) ? "a lower" : "an upper");
}

bool leaves_add_terms(struct piece *piece, entry_list *sum, struct error *error)
{
    uint32_t count = (uint32_t)piece->layout->grid->count;
    bool *read = NEW(bool, count), ok = true;
    block_mark_read(piece->block, read);
    for (uint32_t v = 0; ok && v < count; v++)
        ok = !read[v] || check_bounded(piece->layout, v, error);
    share_list shares = {0};
    for (uint32_t face = 0; ok && face < piece->faces->list.count; face++) {
        const struct polynomial *terms = face_polynomial(piece, face);
        if (terms && polynomial_is_linear(terms))
            add_copies(piece, face, &shares, sum);
        else if (terms)
            ok = add_controls(piece, face, &shares, sum, error);
    }
    for (uint32_t v = 0; ok && v < count; v++)
        if (read[v])
            add_up_copies(piece, &shares, v);
    free(shares.items);
    free(read);
    return ok;
}

static bool is_multilinear(const struct polynomial *polynomial)
{
    EACH (term, polynomial->terms) {
        struct factors factors = term_factors(polynomial, term);
        EACH (factor, factors)
            if (factors_exponent(factors, factor->symbol.index) > 1)
                return false;
    }
    return true;
}

/* A multilinear function is best at a corner, unless something else keeps the point from there. */
bool leaves_are_exact(const struct model *model)
{
    if (model_leaves(model) != LEAVES_CURVED)
        return true;
    bool exact =
        model->blocks.count == 1 && model->blocks.items->kind != BLOCK_FACES && !model->constraints.count;
    EACH (terms, model->blocks.items->terms)
        exact = exact && is_multilinear(&terms->polynomial);
    return exact;
}
