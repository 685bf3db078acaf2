#include "search/radius/floors.h"

#include "base/compensated_sum.h"
#include "model/cells/cell_range.h"
#include "model/evaluate.h"
#include "model/linear/block_usage.h"

static bool line_holds(struct floor_line line, double radius, double value)
{
    struct compensated excess = {-line.limit, 0};
    compensated_add_product(&excess, line.slope, value);
    compensated_add_product(&excess, line.unit, radius);
    return compensated_value(excess) >= 0;
}

/* The quotient is off by less than this many steps from one double to the next. */
enum { MOST_STEPS = 3 };

static double line_height(struct floor_line line, double value)
{
    if (line.unit == 0)
        return -INFINITY;
    double radius = fma(-line.slope, value, line.limit) / line.unit;
    for (int step = 0; step < MOST_STEPS && !line_holds(line, radius, value); step++)
        radius = nextafter(radius, INFINITY);
    return radius;
}

static double lines_height(const struct feature_floors *feature, double value)
{
    return fmax(line_height(feature->lines[0], value), line_height(feature->lines[1], value));
}

/* Where the two lines cross, or where the only one comes down to the least radius. */
static double centre_of(const struct floors *floors, const struct feature_floors *feature)
{
    struct floor_line a = feature->lines[0], b = feature->lines[1], only = a.unit > 0 ? a : b;
    if (a.unit == 0 || b.unit == 0)
        return (only.limit - only.unit * floors->range.lower) / only.slope;
    if (a.limit / a.slope == b.limit / b.slope)
        return a.limit / a.slope;
    return (a.limit / a.unit - b.limit / b.unit) / (a.slope / a.unit - b.slope / b.unit);
}

double floors_nearest(const struct floors *floors, uint32_t variable, uint32_t cell)
{
    const struct grid *grid = floors->task->grid;
    const struct feature_floors *feature = &floors->features[variable];
    if (feature->has_trees)
        return grid_sample(grid, variable, cell);
    double value =
        interval_clamp(cell_range(grid, variable, (struct run){cell, cell}), centre_of(floors, feature));
    if (grid->model->variables.items[variable].kind == VARIABLE_REAL)
        return value;
    return lines_height(feature, floor(value)) <= lines_height(feature, ceil(value)) ? floor(value)
                                                                                     : ceil(value);
}

double floors_at(const struct floors *floors, uint32_t variable, double value)
{
    const struct feature_floors *feature = &floors->features[variable];
    return feature->has_trees ? feature->entries[grid_locate(floors->task->grid, variable, value)]
                              : lines_height(feature, value);
}

double floors_score(const struct floors *floors, double radius)
{
    const struct form *objective = &floors->task->program->objective;
    return floors->task->sign * (objective->constant + objective->variables.items->value * radius);
}

struct reader {
    struct floors *floors;
    struct lists by_output;
    index_list blocks; /* of the row at hand */
    double *point;     /* some value of each variable */
    double size;       /* the largest constant of a floor, as a radius */
};

/* The side of a row that keeps t up, with a slope of 1 or -1 for the rest of the row. */
static struct floor_line lower_side(const struct row *row, double unit)
{
    return unit > 0 ? (struct floor_line){unit, 1, row->lower} : (struct floor_line){-unit, -1, -row->upper};
}

static void read_limit(struct floors *floors, const struct row *row, double unit)
{
    floors->range.lower = fmax(floors->range.lower, line_height(lower_side(row, unit), 0));
    floors->range.upper = fmin(floors->range.upper, (unit > 0 ? row->upper : row->lower) / unit);
}

static double *entries_of(struct floors *floors, uint32_t v)
{
    struct feature_floors *feature = &floors->features[v];
    if (feature->entries)
        return feature->entries;
    feature->entries = NEW(double, floors->task->grid->axes[v].cells);
    for (uint32_t cell = 0; cell < floors->task->grid->axes[v].cells; cell++)
        feature->entries[cell] = -INFINITY;
    return feature->entries;
}

/* These return the owner of the row, or NONE if it is no floor. */
static uint32_t read_line(struct floors *floors, const struct row *row, struct floor_line line)
{
    struct entry term = row->form.variables.items[row->form.variables.items->index == floors->radius];
    line.slope *= term.value;
    struct floor_line *place = &floors->features[term.index].lines[line.slope > 0];
    if (place->unit > 0)
        return NONE;
    *place = line;
    entries_of(floors, term.index);
    return term.index;
}

/* The one variable with several cells that the blocks test: t if there is none, and NONE if there are more.
 */
static uint32_t tested_feature(const struct reader *reader)
{
    const struct grid *grid = reader->floors->task->grid;
    uint32_t feature = reader->floors->radius;
    EACH (b, reader->blocks) {
        EACH_CONDITION (condition, &grid->model->blocks.items[*b]) {
            uint32_t v = condition->variable;
            if (grid->axes[v].cells < 2 || v == feature)
                continue;
            if (feature != reader->floors->radius || grid->model->variables.items[v].derived)
                return NONE;
            feature = v;
        }
    }
    return feature;
}

static double trees_value(const struct reader *reader, const struct form *form)
{
    double value = 0;
    EACH (b, reader->blocks) {
        const struct block *block = &reader->floors->task->grid->model->blocks.items[*b];
        if (block->kind != BLOCK_FACES)
            value += form_face_value(form, block, block_locate(block, reader->point));
        for (uint32_t face = 0; block->kind == BLOCK_FACES && face < block->face_count; face++)
            value += block_face_holds(block, face, reader->point) ? form_face_value(form, block, face) : 0;
    }
    return value;
}

static uint32_t read_trees(struct reader *reader, const struct row *row, struct floor_line line)
{
    struct floors *floors = reader->floors;
    uint32_t v = tested_feature(reader);
    if (v == floors->radius)
        floors->range.lower = fmax(floors->range.lower, line_height(line, trees_value(reader, &row->form)));
    if (v == floors->radius || v == NONE)
        return v;
    double *entries = entries_of(floors, v);
    floors->features[v].has_trees = true;
    for (uint32_t cell = 0; cell < floors->task->grid->axes[v].cells; cell++) {
        reader->point[v] = grid_sample(floors->task->grid, v, cell);
        entries[cell] = fmax(entries[cell], line_height(line, trees_value(reader, &row->form)));
    }
    return v;
}

static uint32_t read_row(struct reader *reader, const struct row *row, double unit)
{
    size_t others = row->form.variables.count - 1;
    form_list_blocks(&row->form, &reader->by_output, &reader->blocks);
    if (!others && !reader->blocks.count) {
        read_limit(reader->floors, row, unit);
        return reader->floors->radius;
    }
    struct floor_line line = lower_side(row, unit);
    if (!isfinite(line.limit) || isfinite(unit > 0 ? row->upper : row->lower))
        return NONE;
    reader->size = fmax(reader->size, (fabs(line.limit) + row->constants) / line.unit);
    if (reader->blocks.count)
        return others ? NONE : read_trees(reader, row, line);
    return others == 1 ? read_line(reader->floors, row, line) : NONE;
}

static bool read_rows(struct reader *reader)
{
    struct floors *floors = reader->floors;
    uint32_t *owner = floors->owners;
    EACH (row, floors->task->program->rows) {
        double unit = entries_find(&row->form.variables, floors->radius);
        *owner = unit == 0 ? NONE : read_row(reader, row, unit);
        if (*owner++ == NONE && unit != 0)
            return false;
        EACH (entry, row->form.variables)
            floors->features[entry->index].coupled |= unit == 0;
    }
    return isfinite(floors->range.lower);
}

/* Fills in a feature's entry radii, and lists those up to `reach`. Trees must be its only floors, or none. */
static bool list_entries(struct floors *floors, uint32_t v, double reach)
{
    struct feature_floors *feature = &floors->features[v];
    if (feature->has_trees && (feature->coupled || feature->lines[0].unit > 0 || feature->lines[1].unit > 0))
        return false;
    floors->coupled = floors->coupled || feature->coupled;
    double least = INFINITY;
    for (uint32_t cell = 0; cell < floors->task->grid->axes[v].cells; cell++) {
        double entry = feature->has_trees ? feature->entries[cell]
                                          : lines_height(feature, floors_nearest(floors, v, cell));
        if (!isfinite(entry))
            return false;
        least = fmin(least, feature->entries[cell] = entry);
        if (entry <= reach)
            PUSH(floors->radii, entry);
    }
    floors->range.lower = fmax(floors->range.lower, least);
    return true;
}

/* An entry radius that passes the limit by rounding alone may be a tie on paper, so it is listed. */
static bool list_radii(struct floors *floors, double size)
{
    double reach = floors->range.upper + SUM_ROUNDING * (size + fabs(floors->range.upper));
    for (uint32_t v = 0; v < floors->task->grid->count; v++)
        if (floors->features[v].entries && !list_entries(floors, v, reach))
            return false;
    PUSH(floors->radii, floors->range.lower);
    EACH (radius, floors->radii)
        *radius = fmax(*radius, floors->range.lower);
    number_sort_distinct(&floors->radii);
    return floors->range.lower <= floors->range.upper;
}

static bool objective_is_radius(const struct task *task)
{
    const struct form *objective = &task->program->objective;
    if (task->auxiliary || objective->variables.count != 1)
        return false;
    struct entry term = objective->variables.items[0];
    return task->sign * term.value < 0 && task->grid->axes[term.index].cells == 1 &&
           task->grid->model->variables.items[term.index].kind == VARIABLE_REAL;
}

bool floors_find(struct floors *floors, const struct task *task)
{
    *floors = (struct floors){task};
    if (!objective_is_radius(task))
        return false;
    floors->radius = task->program->objective.variables.items->index;
    const struct variable *radius = &task->grid->model->variables.items[floors->radius];
    floors->range = (struct interval){radius->lower, radius->upper};
    floors->features = NEW(struct feature_floors, task->grid->count);
    floors->owners = NEW(uint32_t, task->program->rows.count);
    struct reader reader = {floors, model_blocks_by_output(task->grid->model),
                            .point = NEW(double, task->grid->count)};
    for (uint32_t v = 0; v < task->grid->count; v++)
        reader.point[v] = grid_sample(task->grid, v, 0);
    form_list_blocks(&task->program->objective, &reader.by_output, &reader.blocks);
    bool found = !reader.blocks.count && read_rows(&reader) && list_radii(floors, reader.size);
    lists_free(&reader.by_output);
    free(reader.blocks.items);
    free(reader.point);
    return found;
}

void floors_free(struct floors *floors)
{
    for (size_t v = 0; floors->features && v < floors->task->grid->count; v++)
        free(floors->features[v].entries);
    free(floors->features);
    free(floors->owners);
    free(floors->radii.items);
}
