/* Turns a dongle's reports into samples. It identifies the stream, then trusts a report only if
 * its counter follows the last one's, or if it is in a chain of CHAIN_LENGTH reports that count up.
 * So stale, repeated and damaged reports give no sample. */
#pragma once

#include "device/epoc/indexer.h"
#include "device/epoc/report.h"

enum { CHAIN_LENGTH = 4 };

/* Enough reports to see the counter wrap, with motion reports and losses among them. */
enum { DETECT_REPORTS_MAX = 640 };

struct epoc_mode {
    struct epoc_cipher cipher;
    enum epoc_cycle cycle;
};

/* Finds a stream's key, layout and rate. A wrong key raises no error, so the right one is known
 * only by its counter, which advances by one, or by a few where reports are lost. False if none
 * fits, or the reports are too few to tell. */
bool epoc_detect(const char *serial, const struct wire_report *reports, size_t count,
                 struct epoc_mode *mode);

enum report_kind epoc_mode_decode(const struct epoc_mode *mode, const struct wire_report *wire,
                                  struct epoc_report *report);

struct epoc_decoder {
    char serial[EPOC_SERIAL_SIZE];
    bool identified;
    bool sees_noise; /* reports come, and no variant makes sense of them */
    struct epoc_mode mode;
    struct wire_report unidentified[DETECT_REPORTS_MAX];
    size_t unidentified_count;
    struct timed_report {
        struct epoc_report report;
        tick_t arrival;
        bool queued;
    } last, pending[CHAIN_LENGTH]; /* the last trusted, and the chain that is being built */
    size_t pending_count;
    struct timed_report motion; /* waiting for the next EEG report */
    bool has_last;
    bool just_opened;
    int untrusted_streak;
    int noise_score, last_counter; /* of every report, trusted or not */
    struct indexer indexer;
};

void epoc_decoder_init(struct epoc_decoder *decoder, struct sample_sink sink);

/* Call at every connect, with a usable serial. */
void epoc_decoder_open(struct epoc_decoder *decoder, const char *serial);

void epoc_decoder_push(struct epoc_decoder *decoder, const struct wire_report *wire);

/* True while samples are held back. The `queued` of the next reports then matters. */
bool epoc_decoder_is_unsure(const struct epoc_decoder *decoder);

/* Logs how each key scores on the reports that were last held for detection. */
void epoc_decoder_log_keys(const struct epoc_decoder *decoder);

/* Passes on what is held back, when the stream has stopped. */
void epoc_decoder_flush(struct epoc_decoder *decoder);
