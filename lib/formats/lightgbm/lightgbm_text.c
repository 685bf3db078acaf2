/*
 * LightGBM's own format, from save_model: a header, the trees, the training parameters, and from Python a
 * last line with the pandas categories. A key that is not known could change the predictions, and is refused.
 */
#include "base/context.h"
#include "formats/lightgbm/lightgbm_text_tree.h"

#define PANDAS_KEY "pandas_categorical:"
#define CATEGORICAL_PARAMETER "[categorical_feature: "

struct text {
    struct input *input;
    struct lightgbm model;
    long last_feature; /* -1 until it is stated */
    size_t tree_count; /* 0 if it is not stated */
    bool has_infos;
};

static char *trimmed(char *line)
{
    for (size_t length = line ? strlen(line) : 0; length && strchr(" \t", line[length - 1]);)
        line[--length] = '\0';
    return line;
}

/* The next line that is not blank. */
static char *next_line(struct input *input)
{
    char *line = trimmed(lightgbm_line(input));
    while (line && !*line)
        line = trimmed(lightgbm_line(input));
    return line;
}

/* Only spaces part the names: LightGBM leaves tabs in them. */
static bool read_names(struct text *text, char *rest)
{
    for (const char *name = text_next_field(&rest, ' '); name; name = text_next_field(&rest, ' '))
        if (*name && !lightgbm_add_feature(&text->model, name))
            return false;
    return true;
}

/* "none" for a feature that training left out, "[least:most]" for a number, and else codes with colons. */
static bool read_info(struct lightgbm *model, size_t feature, char *info)
{
    struct pandas_column *column = &model->pandas.columns.items[feature];
    if (text_equal(info, "none"))
        return true;
    if (*info == '[') {
        column->used = true;
        const char *at = number_scan(info + 1, &column->least);
        at = at && *at == ':' ? number_scan(at + 1, &column->most) : NULL;
        return at && text_equal(at, "]");
    }
    double code = 0;
    while (info)
        if (!number_parse(text_next_field(&info, ':'), &code) || !lightgbm_add_code(model, feature, code))
            return false;
    return true;
}

static bool read_infos(struct text *text, char *rest)
{
    size_t count = 0, named = text->model.pandas.columns.count;
    for (char *info = text_next_word(&rest); info; info = text_next_word(&rest), count++)
        if (count < named && !read_info(&text->model, count, info))
            return input_fail(text->input, "entry %zu of feature_infos is malformed; the file is damaged",
                              count + 1);
    text->has_infos = true;
    return count == named ||
           input_fail(text->input,
                      "feature_infos has %zu entries, after %zu feature_names; the file is damaged", count,
                      named);
}

static bool read_whole(struct input *input, const char *key, const char *value, long least, long most,
                       long *number)
{
    return number_parse_whole(value, least, most, number) ||
           input_fail(input, "%s is '%.40s', and must be from %ld to %ld", key, value, least, most);
}

static bool read_setting(struct text *text, const char *key, char *value)
{
    const char *fault = NULL;
    if (text_equal(key, "feature_names"))
        return read_names(text, value);
    if (text_equal(key, "feature_infos"))
        return read_infos(text, value);
    if (text_equal(key, "num_tree_per_iteration"))
        return read_whole(text->input, key, value, 1, MOST_TARGETS, &text->model.outputs);
    if (text_equal(key, "max_feature_idx"))
        return read_whole(text->input, key, value, 0, MOST_FEATURES - 1, &text->last_feature);
    if (text_equal(key, "version"))
        fault = lightgbm_check_version(value);
    else if (text_equal(key, "objective"))
        fault = lightgbm_set_objective(&text->model, value);
    else if (text_equal(key, "tree_sizes"))
        while (text_next_word(&value))
            text->tree_count++;
    else if (!text_equal(key, "num_class") && !text_equal(key, "label_index") &&
             !text_equal(key, "monotone_constraints"))
        fault = "the setting is not known; the file is damaged, or from a LightGBM after version 4";
    return !fault || input_fail(text->input, "%.40s=%.40s: %s", key, value, fault);
}

static bool check_header(const struct text *text)
{
    size_t named = text->model.pandas.columns.count;
    const char *absent = !text->model.outputs     ? "num_tree_per_iteration"
                         : text->last_feature < 0 ? "max_feature_idx"
                         : !text->has_infos       ? "feature_infos"
                                                  : NULL;
    if (absent)
        return input_fail(text->input, "the header has no '%s'; the file is damaged", absent);
    return named == (size_t)text->last_feature + 1 ||
           input_fail(text->input,
                      "the header names %zu features, and max_feature_idx is %ld; the file is damaged", named,
                      text->last_feature);
}

static bool ends_header(const char *line)
{
    return text_starts(line, "Tree=") || text_equal(line, "end of trees");
}

/* Returns the first line after it. */
static char *read_header(struct text *text)
{
    char *line = next_line(text->input) ? next_line(text->input) : NULL;
    for (; line && !ends_header(line); line = next_line(text->input)) {
        const char *key = text_next_field(&line, '=');
        if (!line && text_equal(key, "average_output"))
            text->model.ensemble->combination = COMBINE_AVERAGE;
        else if (!(line ? read_setting(text, key, line)
                        : input_fail(text->input, "expected KEY=VALUE, found '%.40s'", key)))
            return NULL;
    }
    return line && check_header(text) ? line : NULL;
}

static bool read_trees(struct text *text, const char *line)
{
    size_t count = 0;
    for (long number = 0; line && !text_equal(line, "end of trees"); line = next_line(text->input), count++) {
        if (!text_starts(line, "Tree=") ||
            !number_parse_whole(line + strlen("Tree="), (long)count, (long)count, &number))
            return input_fail(text->input, "expected 'Tree=%zu' or 'end of trees', found '%.40s'", count,
                              line);
        if (!lightgbm_read_text_tree(&text->model))
            return false;
    }
    return line &&
           (!text->tree_count || count == text->tree_count ||
            input_fail(text->input, "there are %zu trees, and tree_sizes lists %zu; the file is damaged",
                       count, text->tree_count));
}

/* Only this parameter tells that a feature which training left out was a category. */
static void note_unused_categories(struct pandas *pandas, char *list)
{
    long at = 0;
    list[strcspn(list, "]")] = '\0';
    while (list)
        if (number_parse_whole(text_next_field(&list, ','), 0, (long)pandas->columns.count - 1, &at))
            pandas->columns.items[at].categorical |= !pandas->columns.items[at].used;
}

static bool read_pandas_line(struct text *text)
{
    struct json json;
    text->input->at += strlen(PANDAS_KEY);
    json_open(&json, text->input);
    json.line = text->input->line + 1;
    json.column += strlen(PANDAS_KEY);
    pandas_read(&text->model.pandas, &json);
    return json_close(&json);
}

/*
 * Outside Python a model ends with its parameters, and so does one from Python that has lost exactly its
 * last two lines. Only a `clean` end can be the former, and only a warning can cover the latter.
 */
static bool end_without_pandas(const struct text *text, bool clean)
{
    bool could_matter = pandas_could_matter(&text->model.pandas), has_categories = false;
    if (!clean && could_matter)
        return input_fail(text->input, "the LightGBM model is cut off before its pandas categories; copy it "
                                       "again, or if it has none, add the line '" PANDAS_KEY "null'");
    EACH (feature, text->model.ensemble->features)
        has_categories |= feature->codes.count > 0;
    if (has_categories)
        notice(text->input->context, NOTICE_WARNING,
               "%s: has no pandas_categorical line, so categories go by their codes; "
               "if Python saved it, it is cut off",
               text->input->name);
    return true;
}

/* LightGBM loads a model that has been stripped of its parameters, and then saves it without any. */
static bool read_trailer(struct text *text)
{
    struct input *input = text->input;
    bool in_parameters = false, clean = false;
    while (input_fill(input, strlen(PANDAS_KEY))) {
        if (text_starts(input->at, PANDAS_KEY))
            return read_pandas_line(text);
        char *line = trimmed(input_line(input));
        if (!line)
            return false;
        if (text_starts(line, CATEGORICAL_PARAMETER))
            note_unused_categories(&text->model.pandas, line + strlen(CATEGORICAL_PARAMETER));
        if (text_starts(line, "parser:"))
            return input_fail(input, "the model has a parser that transforms its inputs, and cannot be read "
                                     "exactly; train it without parser_config_file");
        clean = text_equal(line, "end of parameters");
        in_parameters = !clean && (in_parameters || text_equal(line, "parameters:"));
    }
    if (in_parameters || (input->unterminated && !clean))
        return input_fail(input,
                          "the LightGBM model is cut off after its trees; save or copy the file again");
    return end_without_pandas(text, clean);
}

static bool read_text(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct text text = {ensemble->input, .last_feature = -1};
    lightgbm_init(&text.model, ensemble);
    bool ok = read_trees(&text, read_header(&text)) && read_trailer(&text) && lightgbm_finish(&text.model);
    lightgbm_free(&text.model);
    return ok;
}

static bool recognises(const char *start, size_t length)
{
    (void)length;
    start += strspn(start, "\r\n");
    if (!text_starts(start, "tree"))
        return false;
    start += strlen("tree");
    return text_starts(start + strspn(start, " \t\r\n"), "version=");
}

const struct ensemble_reader LIGHTGBM_TEXT_READER = {"a LightGBM model", recognises, read_text};
