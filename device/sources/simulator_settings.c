#include "device/sources/simulator_settings.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

#define NUMBER(name, lowest, highest)                                                              \
    {                                                                                              \
#name, offsetof(struct simulator_settings, name), lowest, highest                          \
    }

static const struct {
    const char *key;
    size_t offset;
    double lowest, highest;
} numbers[] = {
    NUMBER(effect, 0, 100),       NUMBER(seed, 0, 1e15),     NUMBER(rate, 128, 256),
    NUMBER(drift, -10000, 10000), NUMBER(loss, 0, 0.3),      NUMBER(burst, 0, 100),
    NUMBER(battery, 0, 100),      NUMBER(outage_at, 0, 1e6), NUMBER(outage, 0, 1e6),
    NUMBER(noise_at, 0, 1e6),     NUMBER(noise, 0, 1e6),
};

static bool set_variant(struct simulator_settings *settings, const char *value, struct error *error)
{
    char known[128] = "";
    for (size_t v = 0; v < EPOC_VARIANTS; v++) {
        if (text_equal_nocase(value, epoc_variants[v].id)) {
            settings->variant = &epoc_variants[v];
            return true;
        }
        text_append(known, sizeof known, "%s%s", v ? ", " : "", epoc_variants[v].id);
    }
    return FAIL_USAGE(error, "The simulator has no variant '%s'. Use one of: %s.", value, known);
}

static bool set_loose(struct simulator_settings *settings, const char *value, struct error *error)
{
    for (size_t c = 0; c < EPOC_CHANNELS; c++) {
        if (text_equal_nocase(value, epoc_channel_names[c])) {
            settings->loose[c] = true;
            return true;
        }
    }
    return FAIL_USAGE(error, "The simulator has no channel '%s'. Name one such as T7.", value);
}

static bool set(struct simulator_settings *settings, char *pair, struct error *error)
{
    const char *key = text_trim(text_split(&pair, "="));
    const char *value = pair ? text_trim(pair) : "";
    if (strcmp(key, "variant") == 0) {
        return set_variant(settings, value, error);
    }
    if (strcmp(key, "loose") == 0) {
        return set_loose(settings, value, error);
    }
    char known[256] = "";
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (strcmp(key, numbers[i].key) == 0) {
            double *number = (double *)((char *)settings + numbers[i].offset);
            return (text_to_number(value, number) && *number >= numbers[i].lowest &&
                    *number <= numbers[i].highest) ||
                   FAIL_USAGE(error,
                              "The simulator's %s cannot be '%s'. Give a number from %g to %g.",
                              key, value, numbers[i].lowest, numbers[i].highest);
        }
        text_append(known, sizeof known, "%s, ", numbers[i].key);
    }
    return FAIL_USAGE(error, "The simulator has no setting '%s'. It has: %svariant, loose.", key,
                      known);
}

bool simulator_settings_parse(struct simulator_settings *settings, const char *text, uint64_t seed,
                              struct error *error)
{
    *settings = (struct simulator_settings){
        .variant = epoc_variants, .effect = 1, .seed = (double)seed, .battery = 90};
    struct string_list pairs = {0};
    bool ok = string_list_split(&pairs, text, ',', error);
    for (size_t i = 0; ok && i < pairs.count; i++) {
        ok = set(settings, pairs.items[i], error);
    }
    string_list_destroy(&pairs);
    double fastest = settings->variant->layout == LAYOUT_16_BIT ? 256 : 128;
    settings->rate = settings->rate > 0 ? settings->rate : fastest;
    return ok && (settings->rate == 128 || settings->rate == fastest ||
                  FAIL_USAGE(error,
                             "The simulator's rate cannot be %g. Give 128, or 256 for a "
                             "16-bit variant.",
                             settings->rate));
}
