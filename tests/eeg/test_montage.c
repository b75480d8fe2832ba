#include "tests/support/test.h"

#include <math.h>

#include "base/memory.h"
#include "eeg/montage.h"

static struct electrode at(const char *name)
{
    struct electrode electrode;
    assert_true(montage_find(name, &electrode));
    return electrode;
}

static double degrees_between(const char *one, const char *other)
{
    struct electrode a = at(one);
    struct electrode b = at(other);
    return acos(electrode_cosine(&a, &b)) * 180 / M_PI;
}

TEST(electrodes_lie_at_their_percentages)
{
    assert_near(degrees_between("Nz", "Iz"), 180, 1e-5);
    assert_near(degrees_between("Nz", "Fpz"), 18, 1e-9);
    assert_near(degrees_between("Cz", "C3"), 36, 1e-9);
    assert_near(degrees_between("Cz", "O2"), 72, 1e-9);
    assert_near(degrees_between("Fz", "F3"), degrees_between("F3", "F7"), 1e-9);
}

TEST(the_epoc_is_symmetric_with_odd_numbers_on_the_left)
{
    static const char *const pairs[7][2] = {{"AF3", "AF4"}, {"F7", "F8"}, {"F3", "F4"},
                                            {"FC5", "FC6"}, {"T7", "T8"}, {"P7", "P8"},
                                            {"O1", "O2"}};
    for (int i = 0; i < 7; i++) {
        struct electrode left = at(pairs[i][0]);
        struct electrode right = at(pairs[i][1]);
        assert_true(left.x < 0 && left.map_x < 0);
        assert_near(left.map_x, -right.map_x, 1e-12);
        assert_near(left.map_y, right.map_y, 1e-12);
        assert_near(hypot(hypot(left.x, left.y), left.z), 1, 1e-12);
    }
}

TEST(the_map_has_the_nose_up)
{
    assert_near(at("Fpz").map_y, 0.8, 1e-12);
    assert_near(at("Iz").map_y, -1, 1e-12);
    assert_near(at("T8").map_x, 0.8, 1e-12);
    assert_near(hypot(at("Cz").map_x, at("Cz").map_y), 0, 1e-12);
}

TEST(only_names_of_the_system_are_found)
{
    assert_near(degrees_between("t5", "P7"), 0, 1e-5);
    assert_near(degrees_between("FCZ", "FCz"), 0, 1e-5);
    const char *const strangers[] = {"", "F", "F11", "C7", "Tz", "FT3", "O3", "Channel 1", "F3 "};
    for (size_t i = 0; i < COUNT_OF(strangers); i++) {
        assert_false(montage_find(strangers[i], &(struct electrode){0}));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(electrodes_lie_at_their_percentages),
        cmocka_unit_test(the_epoc_is_symmetric_with_odd_numbers_on_the_left),
        cmocka_unit_test(the_map_has_the_nose_up),
        cmocka_unit_test(only_names_of_the_system_are_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
