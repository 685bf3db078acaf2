#include "cli/cli.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/number.h"

static const struct option COMMON_OPTIONS[] = {
    {"output", "FILE", OPTION_TEXT, offsetof(struct cli, output), .letter = 'o',
     .help = "write to FILE, gzipped if it ends in .gz"},
    {"quiet", NULL, OPTION_FLAG, offsetof(struct cli, quiet), .letter = 'q', .help = "show only errors"},
    {"verbose", NULL, OPTION_FLAG, offsetof(struct cli, verbose), .letter = 'v',
     .help = "say what is being done"},
    {"help", NULL, OPTION_FLAG, offsetof(struct cli, help), .letter = 'h', .help = "show this help"},
    {"version", NULL, OPTION_FLAG, offsetof(struct cli, version), .help = "show the version"},
    {0},
};

static struct {
    const char *tool;
    bool shown[NOTICE_PROGRESS + 1];
    bool progress_on_screen;
} console;

/* A tool has one context, which its signal handlers can reach. */
static struct context tool_context;
static atomic_bool interrupted;
static struct tuning tuning;

static void clear_progress(void)
{
    if (console.progress_on_screen)
        fputs("\r\033[K", stderr);
    console.progress_on_screen = false;
}

static void say(const char *message)
{
    clear_progress();
    fprintf(stderr, "%s: %s\n", console.tool, message);
}

static void show_notice(void *data, enum notice_level level, const char *message)
{
    (void)data;
    if (!console.shown[level])
        return;
    if (level != NOTICE_PROGRESS) {
        say(message);
    } else if (*message) {
        fprintf(stderr, "\r%s: %s\033[K", console.tool, message);
        console.progress_on_screen = true;
    } else {
        clear_progress();
    }
}

static void die_of_exhaustion(void)
{
    output_abandon();
    say("out of memory");
    _exit(FAULT_INPUT);
}

static void die_of_signal(int number)
{
    output_abandon();
    signal(number, SIG_DFL);
    raise(number);
}

static void interrupt(int number)
{
    (void)number;
    interrupted = true;
}

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, &action, NULL);
}

/* A signal that the caller had us ignore, as nohup does, stays ignored. */
static void handle_unless_ignored(int number, void (*handler)(int))
{
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
        handle(number, handler);
}

static void prepare_process(void)
{
    tool_context = context_start();
    tool_context.interrupt = &interrupted;
    tool_context.tuning = &tuning;
    tool_context.listener = show_notice;
    memory_on_exhaustion(die_of_exhaustion);
    handle(SIGPIPE, SIG_DFL); /* a closed pipe ends the tool quietly */
    handle(SIGXFSZ, SIG_IGN); /* a file-size limit is a failed write */
    handle_unless_ignored(SIGHUP, die_of_signal);
    handle_unless_ignored(SIGINT, die_of_signal);
    handle_unless_ignored(SIGTERM, die_of_signal);
}

void cli_catch_interrupts(void)
{
    handle(SIGINT, interrupt);
    handle(SIGTERM, interrupt);
}

static bool introduce(const struct usage *usage, bool at_length, struct error *error)
{
    struct output output;
    if (!output_open(&output, NULL, error))
        return false;
    if (at_length) {
        output_format(&output, "Usage: %s [OPTION]... %s\n%s\n\n", usage->name, usage->operands,
                      usage->summary);
        options_describe(usage->options, &output);
        options_describe(COMMON_OPTIONS, &output);
        output_format(&output, "\nExample:\n  %s\n\nSee %s(1) and mop(7).\n", usage->example, usage->name);
    } else {
        output_format(&output, "%s (%s) %s\n", usage->name, PACKAGE_NAME, PACKAGE_VERSION);
    }
    return output_close(&output, true, error);
}

static bool list_tuning(struct error *error)
{
    struct output output;
    if (!output_open(&output, NULL, error))
        return false;
    for (const struct tuning_constant *constant = TUNING_CONSTANTS; constant->name; constant++)
        output_format(&output, "%-27s %-10s %s\n", constant->name, NUMBER(tuning_get(&tuning, constant)),
                      constant->meaning);
    return output_close(&output, true, error);
}

/* Exits after listing the constants, or on a fault. */
static void read_tuning(struct cli *cli)
{
    const char *settings = getenv("MOP_TUNE");
    struct error error = {0};
    tuning = DEFAULT_TUNING;
    if (settings && text_equal(settings, "list"))
        exit(cli_finish(cli, list_tuning(&error), &error));
    if (settings && !tuning_set(&tuning, settings, &error))
        exit(cli_finish(cli, false, &error));
}

static bool check_operands(const struct usage *usage, const argument_list *operands, struct error *error)
{
    if (operands->count > usage->most_operands)
        return fail_as(error, FAULT_USAGE, "one operand too many, '%s'; the usage is %s [OPTION]... %s",
                       operands->items[usage->most_operands], usage->name, usage->operands);
    if (operands->count < usage->least_operands)
        return fail_as(error, FAULT_USAGE, "an operand is missing; the usage is %s [OPTION]... %s",
                       usage->name, usage->operands);
    return true;
}

struct cli cli_parse(const struct usage *usage, void *options, int argc, char **argv)
{
    console.tool = usage->name;
    prepare_process();

    struct error error = {0};
    struct cli cli = {.context = &tool_context, .own = {usage->options, options}};
    struct option_set sets[] = {cli.own, {COMMON_OPTIONS, &cli}};
    bool ok = options_parse(sets, COUNT_OF(sets), argv + (argc > 0), &cli.operands, &error);
    if (ok && (cli.help || cli.version))
        exit(cli_finish(&cli, introduce(usage, cli.help, &error), &error));
    read_tuning(&cli);
    if (!ok || !check_operands(usage, &cli.operands, &error))
        exit(cli_finish(&cli, false, &error));

    cli.input = cli.operands.count ? cli.operands.items[0] : NULL;
    console.shown[NOTICE_WARNING] = !cli.quiet;
    console.shown[NOTICE_DETAIL] = !cli.quiet && cli.verbose;
    console.shown[NOTICE_PROGRESS] = !cli.quiet && isatty(STDERR_FILENO);
    return cli;
}

int cli_finish(struct cli *cli, bool ok, const struct error *error)
{
    clear_progress();
    options_free(cli->own);
    free(cli->operands.items);
    if (ok)
        return EXIT_SUCCESS;
    say(error->message);
    return (int)MAX(error->fault, FAULT_INPUT);
}
