#include "cli/options.h"

#include "config.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void describe_value(const mx_option *option, char *text, size_t capacity) {
    snprintf(text, capacity, "%s", option->placeholder ? option->placeholder : "");
    for (int i = 0; !option->placeholder && option->choices && option->choices[i]; i++) {
        size_t used = strlen(text);
        snprintf(text + used, capacity - used, "%s%s", i ? "|" : "", option->choices[i]);
    }
}

static bool is_output(const mx_option *option) {
    return strcmp(option->name, "output") == 0;
}

static void print_help(const mx_command *command, const mx_option *options) {
    printf("Usage: mixenum %s %s [OPTION...]\n%s\n\nOptions:\n", command->name, command->operands,
           command->description);
    for (const mx_option *option = options; option->name; option++) {
        char value[64], spelling[128];
        describe_value(option, value, sizeof value);
        snprintf(spelling, sizeof spelling, "%s--%s %s", is_output(option) ? "-o, " : "", option->name,
                 value);
        printf("  %-28s %s\n", spelling, option->help);
    }
    printf("  %-28s %s\n", "-h, --help", "print this help");
}

/* Sets *value to the text joined to the option (--keep=5, -ofile), or NULL. */
static const mx_option *find_option(const mx_option *options, const char *word, const char **value) {
    for (const mx_option *option = options; option->name; option++) {
        size_t length = strlen(option->name);
        if (word[1] == 'o' && is_output(option)) {
            *value = word[2] ? word + 2 : NULL;
            return option;
        }
        if (word[1] == '-' && strcspn(word + 2, "=") == length &&
            strncmp(word + 2, option->name, length) == 0) {
            *value = word[2 + length] ? word + 3 + length : NULL;
            return option;
        }
    }
    return NULL;
}

static mx_code store_choice(const mx_option *option, const char *value, mx_error *error) {
    for (int i = 0; option->choices[i]; i++) {
        if (strcmp(value, option->choices[i]) == 0) {
            *option->choice = i;
            return MX_OK;
        }
    }
    char choices[64];
    describe_value(option, choices, sizeof choices);
    return mx_fail(error, MX_BAD_INPUT, "--%s takes %s, not '%s'", option->name, choices, value);
}

static mx_code store_number(const mx_option *option, const char *value, mx_error *error) {
    char *end = NULL;
    bool takes_all = option->count && strcmp(option->name, "top") == 0;
    if (takes_all && strcmp(value, "all") == 0) {
        *option->count = INT64_MAX;
        return MX_OK;
    }
    double number = strtod(value, &end);
    bool positive = end != value && !*end && isfinite(number) && number > 0;
    if (option->number && positive)
        *option->number = number;
    else if (option->count && positive && number == floor(number) && number <= 0x1p53)
        *option->count = (int64_t)number;
    else
        return mx_fail(error, MX_BAD_INPUT, "--%s takes a %snumber above 0%s, not '%s'", option->name,
                       option->count ? "whole " : "", takes_all ? " or all" : "", value);
    return MX_OK;
}

static mx_code store(const mx_option *option, const char *value, mx_error *error) {
    if (option->flag && value)
        return mx_fail(error, MX_BAD_INPUT, "--%s takes no value", option->name);
    if (!option->flag && (!value || !*value))
        return mx_fail(error, MX_BAD_INPUT, "--%s needs a value", option->name);
    if (option->repeated && option->repeated->count == MX_MAX_REPEATS)
        return mx_fail(error, MX_BAD_INPUT, "--%s may be given %d times at most", option->name,
                       MX_MAX_REPEATS);
    if (option->flag)
        *option->flag = true;
    else if (option->text)
        *option->text = value;
    else if (option->repeated)
        option->repeated->items[option->repeated->count++] = value;
    else
        return option->choice ? store_choice(option, value, error) : store_number(option, value, error);
    return MX_OK;
}

/* The command's own options, and then those that commands share. */
static void list_options(const mx_command *command, mx_arguments *arguments, int *format, mx_option *next) {
    static const char *const formats[] = {"table", "csv", "json", NULL};
    for (int i = 0; i < MX_MAX_OPTIONS && command->options[i].name; i++)
        *next++ = command->options[i];
    if (command->output) {
        *next++ = (mx_option){"output", command->output, "the file to write", .text = &arguments->output};
        *next++ = (mx_option){"force", NULL, "overwrite the output if it exists", .flag = &arguments->force};
    }
    if (command->reads_study)
        *next++ = (mx_option){"set", "KEY=YAML", "override a study key, as in --set 'exclude=[water]'",
                              .repeated = &arguments->overrides};
    if (command->reads_study && command->run_scenarios)
        *next++ = (mx_option){"vary", "KEY=[YAML,...]",
                              "make a scenario of each value, as in --vary 'temperature=[5 C, 25 C]'",
                              .repeated = &arguments->variations};
    if (command->has_format)
        *next = (mx_option){"format", NULL, "how to print results", .choice = format, .choices = formats};
}

mx_code mx_options_parse(const mx_command *command, int argc, char **argv, mx_arguments *arguments,
                         bool *done, mx_error *error) {
    enum { SHARED_OPTIONS = 5 };
    mx_option options[MX_MAX_OPTIONS + SHARED_OPTIONS + 1] = {{0}};
    int format = MX_FORMAT_TABLE;
    list_options(command, arguments, &format, options);
    arguments->items = argv + 1;
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i], *value = NULL;
        if (options_ended || word[0] != '-' || !word[1]) {
            arguments->items[arguments->count++] = argv[i];
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            print_help(command, options);
            *done = true;
            return MX_OK;
        } else if (strcmp(word, "--version") == 0) {
            puts(PACKAGE_STRING);
            *done = true;
            return MX_OK;
        } else {
            const mx_option *option = find_option(options, word, &value);
            if (!option)
                return mx_fail(error, MX_BAD_INPUT, "unknown option '%s'; `mixenum %s --help` lists them",
                               word, argv[0]);
            if (!option->flag && !value && i + 1 < argc)
                value = argv[++i];
            if (store(option, value, error) != MX_OK)
                return MX_BAD_INPUT;
        }
    }
    bool too_many = command->operand_count.most >= 0 && arguments->count > command->operand_count.most;
    if (too_many || arguments->count < command->operand_count.least)
        return mx_fail(error, MX_BAD_INPUT, "too %s arguments; usage: mixenum %s %s",
                       too_many ? "many" : "few", argv[0], command->operands);
    if (command->needs_output && !arguments->output)
        return mx_fail(error, MX_BAD_INPUT, "%s needs an output: -o %s", command->name, command->output);
    arguments->format = (mx_output_format)format;
    return MX_OK;
}
