#include <stdlib.h>

#include "base/memory.h"
#include "device/capture_file.h"
#include "device/epoc/decoder.h"

/* Times in a small file must not decide a huge allocation. */
enum { LOST_ALLOWANCE = 200000, MOST_LOST_A_REPORT = 10 };

/* The first pass finds the format and length; the second, with a recording, fills it. */
struct loader {
    struct epoc_decoder decoder;
    struct stream_format format;
    bool rate_changed;
    int64_t next;
    struct recording *recording;
    struct error *error;
    bool failed;
};

static void on_begin(void *context, const struct stream_format *format)
{
    struct loader *loader = context;
    loader->rate_changed |= loader->format.rate > 0 && loader->format.rate != format->rate;
    loader->format = *format;
}

static void on_sample(void *context, const struct sample *sample)
{
    struct loader *loader = context;
    if (loader->recording && !loader->failed) {
        loader->failed = !stream_store(loader->recording, loader->next, sample->index,
                                       sample->values, loader->error);
    }
    loader->next = sample->index + 1;
}

static void decode_all(struct loader *loader, const struct capture *capture)
{
    loader->next = 0;
    epoc_decoder_init(&loader->decoder, (struct sample_sink){loader, on_begin, on_sample});
    epoc_decoder_open(&loader->decoder, capture->serial);
    for (size_t i = 0; i < capture->count; i++) {
        epoc_decoder_push(&loader->decoder, &capture->reports[i]);
    }
    epoc_decoder_flush(&loader->decoder);
}

static bool fill_recording(struct loader *loader, const struct capture *capture, const char *path,
                           struct recording *recording)
{
    struct error *error = loader->error;
    decode_all(loader, capture);
    if (loader->next == 0 || loader->rate_changed) {
        return FAIL(error, "'%s' holds no steady stream at one rate. Capture it again.", path);
    }
    if ((size_t)loader->next > LOST_ALLOWANCE + MOST_LOST_A_REPORT * capture->count) {
        return FAIL(error, "The times in '%s' leave it almost all gaps. Give them in seconds.",
                    path);
    }
    if (!stream_format_allocate(&loader->format, (size_t)loader->next, recording, error)) {
        return false;
    }
    loader->recording = recording;
    decode_all(loader, capture);
    if (loader->failed) {
        return false;
    }
    recording_fill_gaps(recording);
    recording->format = "capture";
    return true;
}

bool capture_load(const char *path, struct recording *recording, struct error *error)
{
    struct capture capture;
    struct loader *loader = NULL;
    bool ok = capture_read(path, &capture, error) && (loader = allocate(1, sizeof *loader, error));
    if (ok) {
        loader->error = error;
        ok = fill_recording(loader, &capture, path, recording);
    }
    free(loader);
    capture_destroy(&capture);
    return ok;
}
