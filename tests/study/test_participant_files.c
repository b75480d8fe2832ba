#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "eeg/provenance.h"
#include "study/participant_files.h"
#include "tests/support/test.h"

static void make_files(const char *list)
{
    struct string_list names = {0};
    assert_ok(string_list_split(&names, list, ' ', &test_error));
    for (size_t i = 0; i < names.count; i++) {
        for (char *slash = names.items[i]; (slash = strchr(slash, '/')); *slash++ = '/') {
            *slash = '\0';
            mkdir(test_scratch(names.items[i]), 0700);
        }
        test_write_text(names.items[i], "");
    }
    string_list_destroy(&names);
}

/* Each member as "name:files", then a mark for each failure. */
static void assert_participants(const char *folder, enum grouping grouping, const char *expected)
{
    char found[256] = "";
    struct participant_files participants;
    assert_ok(participant_files_find(&participants, (const char *[]){test_scratch(folder)}, 1,
                                     grouping, &test_error));
    for (size_t i = 0; i < participants.count; i++) {
        text_append(found, sizeof found, "%s:%zu ", participants.members[i].name,
                    participants.members[i].files.count);
    }
    text_append(found, sizeof found, "%.*s", (int)participants.failures.count, "!!!");
    assert_string_equal(found, expected);
    participant_files_destroy(&participants);
}

TEST(participants_come_from_names_or_else_from_the_top_folder)
{
    make_files("all/sub-02/ses-01/a.edf all/sub-02/ses-02/a.edf all/S001R04.edf all/S001R08.edf "
               "all/x1/first/a.csv all/x1/second/a.csv all/feis/07/thinking.zip "
               "all/x2/imagined/thinking.csv all/x2/inner/thinking.csv");
    assert_participants("all", GROUP_BY_PARTICIPANT, "S001:2 07:1 02:2 x1:2 x2:2 ");
    assert_participants("all", GROUP_NONE, "all:9 ");
}

TEST(sessions_and_runs_are_not_taken_for_people)
{
    make_files("x3/day1/a.csv x3/Session2/a.csv x3/b.csv");
    assert_participants("x3/day1", GROUP_BY_PARTICIPANT, "x3:1 ");
    assert_participants("x3", GROUP_BY_PARTICIPANT, "x3:3 ");
    assert_participants("x3/", GROUP_BY_FILE, "Session2/a:1 b:1 day1/a:1 ");
}

TEST(a_broken_link_is_noted_and_passed_over)
{
    make_files("linked/p1/a.csv");
    assert_int_equal(symlink("nowhere", test_scratch("linked/p1/b.csv")), 0);
    assert_participants("linked", GROUP_BY_PARTICIPANT, "p1:1 !");
}

static const char *kind_of(const char *path)
{
    char copy[PATH_SIZE];
    text_copy(copy, sizeof copy, path);
    const char *kind = recording_speech_kind(&(struct recording){copy});
    return kind ? kind : "";
}

TEST(the_deepest_whole_word_gives_the_kind_of_speech)
{
    assert_string_equal(kind_of("imagined-speech/sub-01_task-inner_eeg.edf"), "inner");
    assert_string_equal(kind_of("00/Imagined/thinking.csv"), "imagined");
    assert_string_equal(kind_of("imagined_vs_inner/dinner/run.csv"), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(participants_come_from_names_or_else_from_the_top_folder),
        cmocka_unit_test(sessions_and_runs_are_not_taken_for_people),
        cmocka_unit_test(a_broken_link_is_noted_and_passed_over),
        cmocka_unit_test(the_deepest_whole_word_gives_the_kind_of_speech),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
