/* Runs a command with a fake dongle plugged in, and streams to it in real time:
 *     umockdev-wrapper fake_dongle [KEY=VALUE...] -- COMMAND...
 * The keys are those that `setting` is asked for. SIGUSR1 unplugs the dongle,
 * or plugs it back in; SIGUSR2 turns its stream to noise, or back. */
#include <linux/capability.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/os/threads.h"
#include "base/random.h"
#include "tests/device/fake_epoc.h"
#include "tests/end_to_end/fake_bus.h"
#include "tests/end_to_end/photodiode.h"

static char **settings;
static struct photodiode *photodiode;
static int64_t counter_shift;
static atomic_bool unplugged, noisy, done;
static struct fake_usb usb = {1, FAKE_SERIAL, "EEG Signals"};

static int setting(const char *key, int fallback)
{
    for (char **word = settings; *word; word++) {
        if (strncmp(*word, key, strlen(key)) == 0 && (*word)[strlen(key)] == '=') {
            return (int)strtol(*word + strlen(key) + 1, NULL, 10);
        }
    }
    return fallback;
}

static void on_signal(int number)
{
    if (number == SIGUSR1) {
        unplugged = !unplugged;
    } else {
        noisy = !noisy;
    }
}

static void send_report(const uint8_t wire[32])
{
    static struct random random;
    uint8_t bytes[33] = {0};
    for (size_t i = 0; i < 32; i++) {
        bytes[i + 1] = noisy ? (uint8_t)random_bits(&random) : wire[i];
    }
    size_t id = (size_t)setting("report_id", 0);
    done = done || write(usb.descriptors[setting("interface", 1)], bytes + 1 - id, 32 + id) < 0;
}

static void send_sample(struct fake_epoc epoc, int64_t number, tick_t due)
{
    uint16_t raw[FAKE_CHANNELS];
    uint8_t wire[32];
    for (int c = 0; c < FAKE_CHANNELS; c++) {
        raw[c] = fake_epoc_value(number, c);
    }
    raw[0] =
        (uint16_t)(raw[0] + 2000 * photodiode_was_lit(photodiode, due - 60 * TICK_MILLISECOND));
    /* In 16 bits, let the lowest ones vary too. */
    raw[1] = (uint16_t)(raw[1] + (fake_epoc_cycle(epoc) == 129 ? 0 : number % 4));
    fake_epoc_report(epoc, number + counter_shift, raw, wire);
    send_report(wire);
    if (fake_epoc_cycle(epoc) != 129 && number % 2) {
        fake_epoc_motion(epoc, (int)(number / 2 % 128), wire);
        send_report(wire);
    }
}

/* The samples to leave out from `due` on. The gaps last gap1, gap2... milliseconds, and each begins
 * within the third flash since the last. With `sleep`, the computer sleeps through them. */
static int64_t begin_gap(tick_t due, double period)
{
    static int gaps;
    static tick_t last_end;
    size_t count = photodiode ? photodiode->count : 0;
    if (count < 5 || count % 2 == 0 || photodiode->edges[count - 5] < last_end ||
        due < photodiode->edges[count - 1] + 100 * TICK_MILLISECOND) {
        return 0;
    }
    char key[16];
    snprintf(key, sizeof key, "gap%d", ++gaps);
    tick_t length = setting(key, 0) * TICK_MILLISECOND;
    last_end = due + length;
    photodiode->asleep += setting("sleep", 0) ? length : 0;
    return llround(tick_to_seconds(length) / period);
}

/* From second `weak_at`, and for `weak` seconds, 60% of the reports are lost. */
static bool is_lost_on_weak_link(double seconds)
{
    static struct random random;
    seconds -= setting("weak_at", 0);
    return seconds >= 0 && seconds < setting("weak", 0) && random_uniform(&random) < 0.6;
}

static void *stream(void *unused)
{
    struct fake_epoc epoc = {setting("variant", 0), setting("rate", 256)};
    double period = 1 / (epoc.rate * (1 + setting("drift", 0) * 1e-6));
    int every = setting("lose_every", 0);
    tick_t start = tick_now();
    for (int64_t number = 0; !done; number++) {
        tick_t due = start + tick_from_seconds((double)number * period);
        tick_sleep_until(due);
        int64_t gap = begin_gap(due, period);
        if (gap > 0) {
            number += gap - 1;
            counter_shift = setting("restart", 0) ? -(number + 1) : 0;
            continue;
        }
        if (unplugged && usb.descriptors[0] >= 0) {
            fake_usb_unplug(&usb);
        } else if (!unplugged && usb.descriptors[0] < 0) {
            usb.port++;
            fake_usb_plug(&usb);
        }
        if (!unplugged && !(every && number % every == every - 1) &&
            !is_lost_on_weak_link((double)number * period)) {
            send_sample(epoc, number, due);
        }
    }
    return unused;
}

static pid_t start_command(char **command)
{
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (setting("forbidden", 0)) {
            prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE); /* or root could open anything */
        }
        execvp(command[0], command);
        _exit(127);
    }
    return child;
}

int main(int argc, char **argv)
{
    char **command = settings = argv + 1;
    while (command < argv + argc - 2 && strcmp(*command, "--") != 0) {
        command++;
    }
    *command++ = NULL;
    struct fake_usb second = {4, "UD20160103009999", "EEG Signals"};
    struct error error = {0};
    usb.product = setting("cable", 0) ? "EPOC+" : usb.product;
    noisy = setting("noise", 0);
    signal(SIGUSR1, on_signal);
    signal(SIGUSR2, on_signal);
    photodiode = photodiode_open();
    fake_bus_start();
    fake_usb_plug(&usb);
    if (setting("second", 0)) {
        fake_usb_plug(&second);
    }
    if (setting("forbidden", 0)) {
        fake_usb_forbid(&usb);
    }
    pid_t child = start_command(command);
    struct thread thread;
    int status;
    if ((!setting("off", 0) && !thread_start(&thread, "stream", stream, NULL, &error)) ||
        waitpid(child, &status, 0) != child) {
        fprintf(stderr, "fake dongle: %s\n", error.message);
        return 3;
    }
    done = true;
    fake_bus_stop();
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
