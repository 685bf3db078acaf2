#include "check.h"

#include <stdio.h>
#include <unistd.h>

#include "base/number.h"

static bool failed;
static char *context, *scratch, *settings;

void check_report(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = text_vformat(format, arguments);
    va_end(arguments);
    if (!failed)
        printf("# %s:%d: %s\n", file, line, message);
    free(message);
    failed = true;
}

void check_context(const char *text)
{
    free(context);
    context = text_copy(text);
}

/* The limits on rationals decide whether an LP is proved, and a search that proves nothing has nothing to
 * check. */
static bool is_fixed(const struct tuning_constant *constant)
{
    return text_starts(constant->name, "rational_") && text_ends(constant->name, "_work");
}

const struct context *check_odd_tuning(struct random *random)
{
    static struct tuning tuning;
    static struct context tuned;
    text_list list = {0};
    for (const struct tuning_constant *constant = TUNING_CONSTANTS; constant->name; constant++) {
        double value = fmin(constant->least + random_below(random, 2) * (1 + random_below(random, 3)),
                            constant->greatest);
        if (random_below(random, 2) && !is_fixed(constant))
            PUSH(list, text_format("%s=%s", constant->name, NUMBER(value)));
    }
    free(settings);
    settings = text_join(&list, ",");
    text_list_free(&list);
    tuning = DEFAULT_TUNING, tuned = DEFAULT_CONTEXT;
    tuned.tuning = &tuning;
    struct error error = {0};
    CHECK(tuning_set(&tuning, settings, &error), "%s", error.message);
    return &tuned;
}

const char *check_scratch_file(void)
{
    if (!scratch) {
        const char *folder = getenv("TMPDIR");
        scratch = text_format("%s/mop-test-XXXXXX", folder ? folder : "/tmp");
        if (close(mkstemp(scratch)))
            abort();
    }
    return scratch;
}

static bool run_test(const struct test *test, double effort)
{
    failed = false;
    for (uint64_t seed = 1; (double)seed <= MAX(test->seeds * effort, 1) && !failed; seed++) {
        check_context("");
        test->run(&(struct random){seed});
        if (failed)
            printf("# with seed %llu\n", (unsigned long long)seed);
    }
    for (char *rest = context, *line; failed && (line = text_next_field(&rest, '\n'));)
        printf("# %s\n", line);
    if (failed && settings)
        printf("# MOP_TUNE=%s\n", settings);
    free(settings);
    settings = NULL;
    return !failed;
}

int check_main(const struct test *tests, size_t count)
{
    const char *effort = getenv("MOP_TEST_EFFORT");
    bool all = true;
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("1..%zu\n", count);
    for (size_t i = 0; i < count; i++) {
        bool passed = run_test(&tests[i], effort ? strtod(effort, NULL) : 1);
        printf("%sok %zu %s\n", passed ? "" : "not ", i + 1, tests[i].name);
        all = all && passed;
    }
    if (scratch)
        unlink(scratch);
    free(scratch);
    free(context);
    return !all;
}
