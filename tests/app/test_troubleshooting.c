/* The troubleshooting page has a row, with a cause and a remedy, for each message of the tables. */
#include <string.h>

#include "app/doctor/doctor.h"
#include "base/text.h"
#include "session/fault.h"
#include "tests/support/test.h"

static void check_listed(const char *title)
{
    char *page = test_read(SOTTO_SOURCE_DIR "/docs/troubleshooting.md", NULL);
    bool listed = false;
    for (char *rest = page; rest && !listed;) {
        char *row = text_split(&rest, "\n");
        const char *cells[4] = {"", "", "", ""};
        for (size_t i = 0; row && i < 4; i++) {
            cells[i] = text_trim(text_split(&row, "|"));
        }
        listed = strstr(cells[1], title) && *cells[2] && *cells[3];
    }
    free(page);
    if (!listed) {
        test_fail(__FILE__, __LINE__, "docs/troubleshooting.md has no row for \"%s\"", title);
    }
}

TEST(every_state_of_the_stream_that_is_a_problem)
{
    for (enum stream_state each = STREAM_LIVE + 1; each <= STREAM_ENDED; each++) {
        check_listed(stream_state_title(each));
    }
}

TEST(every_fault_of_a_run)
{
    for (enum fault fault = 0; fault < FAULTS; fault++) {
        check_listed(fault_types[fault].title);
    }
}

TEST(every_finding_of_the_doctor)
{
    for (enum check_finding finding = 0; finding < FINDINGS; finding++) {
        if (finding_types[finding].title) {
            check_listed(finding_types[finding].title);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_of_the_stream_that_is_a_problem),
        cmocka_unit_test(every_fault_of_a_run),
        cmocka_unit_test(every_finding_of_the_doctor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
