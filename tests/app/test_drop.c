#include "tests/support/test.h"

#include "app/window/app_parts.h"
#include "base/os/clock.h"
#include "storage/edf_write.h"
#include "tests/support/test.h"

static void push_drop(Uint32 type, const char *path)
{
    SDL_Event event = {.drop = {.type = type, .file = path ? SDL_strdup(path) : NULL}};
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): whoever takes the event frees its path */
    assert_int_equal(SDL_PushEvent(&event), 1);
}

static const char *write_recording(const char *name, float level)
{
    struct recording recording = {.rate = 128};
    const char *path = test_scratch(name);
    assert_ok(recording_allocate(&recording, 1, 256, &test_error));
    recording.channels[0].name[0] = 'C';
    recording.channels[0].samples[9] = level;
    assert_ok(edf_write(&recording, path, &test_error));
    recording_destroy(&recording);
    return path;
}

TEST(files_dropped_together_open_together_in_review)
{
    setenv("SDL_VIDEODRIVER", "dummy", 1);
    struct app *app = app_create(test_scratch("recordings"), &test_error);
    assert_ok(app != NULL);
    tick_t deadline = tick_now() + 60 * TICK_SECOND;
    assert_ok(app_open_window(app, &test_error));
    push_drop(SDL_DROPBEGIN, NULL);
    push_drop(SDL_DROPFILE, write_recording("a.edf", 1));
    push_drop(SDL_DROPFILE, write_recording("b.edf", 2));
    push_drop(SDL_DROPCOMPLETE, NULL);
    while (app->workspace.generation == 0 && tick_now() < deadline) {
        assert_true(app_turn(app));
    }
    assert_int_equal(app->workspace.dataset.count, 2);
    assert_int_equal(app->navigation.current, SCREEN_REVIEW);
    app_destroy(app);
}

/* SDL, D-Bus, Cairo and fontconfig keep caches until the program ends. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the sanitizer's name */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig\nleak:libdbus\nleak:libSDL2-\nleak:libpixman\n";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_dropped_together_open_together_in_review),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
