/* Writes the man page or a shell's completion from the commands' own tables, so that neither can
 * fall behind them. Usage: describe man|bash|zsh|fish FILE */
#include <stdio.h>
#include <string.h>

#include "app/cli/command.h"
#include "base/memory.h"
#include "base/output_file.h"

/* Prints the text with a backslash before each of the `special` characters, and then `after`. */
static void print_escaped(struct output_file *file, const char *text, const char *special,
                          const char *after)
{
    for (; *text; text++) {
        output_file_print(file, "%s%c", strchr(special, *text) ? "\\" : "", *text);
    }
    output_file_print(file, "%s", after);
}

static void describe_in_roff(struct output_file *file, const struct command *command)
{
    output_file_print(file, ".SS sotto %s %s\n", command->name,
                      command->operands ? command->operands : "");
    print_escaped(file, command->summary, "-\\", ".\n");
    const struct flag *flag;
    for (size_t i = 0; (flag = command_flag_at(command, i)); i++) {
        output_file_print(file, ".TP\n\\fB\\-\\-");
        print_escaped(file, flag->name, "-", "\\fR \\fI");
        print_escaped(file, flag->placeholder ? flag->placeholder : "", "-", "\\fR\n\\&");
        print_escaped(file, flag->help, "-\\", "\n");
    }
    output_file_print(file, ".PP\nExample:\n.B ");
    print_escaped(file, command->example, "-\\", "\n");
}

static void write_man(struct output_file *file)
{
    output_file_print(
        file, ".TH SOTTO 1 \"\" \"Sotto " SOTTO_VERSION "\"\n.ad l\n.nh\n"
              ".SH NAME\nsotto \\- record, review and classify imagined\\-speech EEG\n"
              ".SH SYNOPSIS\n.B sotto\n.RI [ COMMAND \" [\" FLAGS ]]\n"
              ".SH DESCRIPTION\nSotto cues a participant while it records an Emotiv EPOC, labels "
              "every trial, writes EDF+ and CSV, lets you review the trials, and trains a "
              "classifier. With no command it opens its window.\n.SH COMMANDS\n");
    for (size_t i = 0; command_at(i); i++) {
        describe_in_roff(file, command_at(i));
    }
    output_file_print(
        file,
        ".SH EXIT STATUS\n0 when done, whatever the verdict; 1 on failure, with the cause and "
        "the remedy on standard error; 2 for wrong usage.\n"
        ".SH ENVIRONMENT\n.TP\n.B SOTTO_SCALE\nThe window's scale, such as 2.\n"
        ".TP\n.BR SDL_VIDEODRIVER \", \" SDL_AUDIODRIVER\nHonoured, even if dummy.\n"
        ".SH FILES\n.TP\n.I recordings/\nThe BIDS dataset that sessions are added to.\n"
        ".TP\n.I ~/.config/sotto/settings.json\nThe window's last settings.\n"
        ".SH SEE ALSO\nThe manual, in\n.I share/doc/sotto\nunder the prefix that holds the "
        "program.\n");
}

static void write_bash(struct output_file *file)
{
    output_file_print(file, "_sotto() {\n    local words current=${COMP_WORDS[COMP_CWORD]}\n"
                            "    COMPREPLY=()\n    if ((COMP_CWORD == 1)); then\n"
                            "        words='--help --version");
    for (size_t i = 0; command_at(i); i++) {
        output_file_print(file, " %s", command_at(i)->name);
    }
    output_file_print(file,
                      "'\n    elif [[ $current == -* ]]; then\n        case ${COMP_WORDS[1]} in\n");
    for (size_t i = 0; command_at(i); i++) {
        output_file_print(file, "        %s) words='--help", command_at(i)->name);
        for (size_t f = 0; command_flag_at(command_at(i), f); f++) {
            output_file_print(file, " --%s", command_flag_at(command_at(i), f)->name);
        }
        output_file_print(file, "' ;;\n");
    }
    output_file_print(
        file, "        esac\n    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --paradigm ]]; then\n"
              "        words='" SOTTO_PRESETS "'\n    fi\n"
              "    mapfile -t COMPREPLY < <(compgen -W \"${words-}\" -- \"$current\")\n}\n"
              "complete -o default -F _sotto sotto\n");
}

static void write_zsh(struct output_file *file)
{
    output_file_print(file, "#compdef sotto\nif ((CURRENT == 2)); then\n    compadd --");
    for (size_t i = 0; command_at(i); i++) {
        output_file_print(file, " %s", command_at(i)->name);
    }
    output_file_print(file, "\n    return\nfi\ncase $words[2] in\n");
    for (size_t i = 0; command_at(i); i++) {
        output_file_print(file, "%s) _arguments", command_at(i)->name);
        const struct flag *flag;
        for (size_t f = 0; (flag = command_flag_at(command_at(i), f)); f++) {
            output_file_print(file, " \\\n    \"--%s[", flag->name);
            print_escaped(file, flag->help, "[]\"$`\\",
                          flag->type == FLAG_SWITCH ? "]\"" : "]:value:_files\"");
        }
        output_file_print(file, " '*:file:_files' ;;\n");
    }
    output_file_print(file, "esac\n");
}

static void write_fish(struct output_file *file)
{
    for (size_t i = 0; command_at(i); i++) {
        const struct command *command = command_at(i);
        output_file_print(file, "complete -c sotto -f -n __fish_use_subcommand -a %s -d '",
                          command->name);
        print_escaped(file, command->summary, "'\\", "'\n");
        const struct flag *flag;
        for (size_t f = 0; (flag = command_flag_at(command, f)); f++) {
            output_file_print(file,
                              "complete -c sotto -n '__fish_seen_subcommand_from %s' -l %s%s -d '",
                              command->name, flag->name, flag->type == FLAG_SWITCH ? "" : " -r");
            print_escaped(file, flag->help, "'\\", "'\n");
        }
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*write)(struct output_file *file);
    } kinds[] = {
        {"man", write_man}, {"bash", write_bash}, {"zsh", write_zsh}, {"fish", write_fish}};
    struct error error = {ERROR_USAGE, "Give man, bash, zsh or fish, and a file to write."};
    struct output_file file;
    for (size_t i = 0; argc == 3 && i < COUNT_OF(kinds); i++) {
        if (strcmp(argv[1], kinds[i].name) == 0 && output_file_open(&file, argv[2], &error)) {
            kinds[i].write(&file);
            if (output_file_commit(&file, &error)) {
                return 0;
            }
        }
    }
    fprintf(stderr, "describe: %s\n", error.message);
    return 1;
}
