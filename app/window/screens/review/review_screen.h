/* What the parts of the Review screen share. */
#pragma once

#include "analysis/preprocessing/artefacts.h"
#include "analysis/preprocessing/summary.h"
#include "app/window/screens/browser.h"
#include "app/window/screens/review/envelope.h"
#include "app/window/screens/review/history.h"
#include "app/window/screens/review/playback.h"
#include "app/window/screens/review/shading.h"
#include "app/window/symbols.h"
#include "app/window/widgets/list.h"
#include "app/window/widgets/plot.h"
#include "base/memory.h"

enum { TOOL_HEIGHT = 32, SPECTROGRAM_COLUMNS = 256, SPECTROGRAM_ROWS = 64 };

/* A trial, or in a recording with none, a page of it. */
struct entry {
    size_t recording;
    int trial;     /* NO_TRIAL for a page */
    size_t number; /* from 1, through all the recordings, as --reject counts */
    const char *label;
    struct span judged; /* the phase or window that is trained on */
    struct span whole;  /* with the other phases */
    int64_t origin;     /* the sample at time 0 */
};

/* What the reviews make of the recordings, apart from dropping trials. */
struct survey {
    struct dataset shown;            /* each cleaned, or else borrowed from the workspace */
    bool *owned;                     /* by recording: it is a cleaned copy */
    struct channel_state **channels; /* by recording */
    struct trial_finding *findings;  /* by entry */
    struct string_list rows;         /* every channel of any recording */
    float *peaks;                    /* entries × rows; NAN where a recording lacks the channel */
    double typical_peak;             /* their geometric mean, which sets the first gain */
};

/* Results that are worked out off the window's thread, when a view needs them. */
enum product { PRODUCT_SURVEY, PRODUCT_SUMMARY, PRODUCT_ENVELOPES, PRODUCT_COUNT };

struct products {
    struct survey survey;
    struct summary summary;
    struct string_list groups;    /* the summary's */
    struct envelope envelopes[2]; /* of one recording: as recorded, and cleaned */
};

enum signal_choice { SHOW_RAW, SHOW_CLEANED, SHOW_BOTH };

/* The part of a stretch that is in view. */
struct viewport {
    double start, seconds; /* in the recording; 0 seconds shows it all */
    double grab;           /* the time under the pointer while it drags */
};

struct review_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct background *background;
    struct workspace *workspace;
    const struct symbols *symbols;
    struct browser_screen *browser;

    unsigned generation; /* of the workspace; all that follows starts afresh when that changes */
    struct entry *entries;
    size_t count, capacity;
    struct string_list labels;
    struct error unmatched; /* why the command line's filter finds no trial, or no message */

    /* The list: `order` holds the entries that pass its filter. */
    size_t *order;
    size_t listed, current;
    struct list list;
    int filter, sorting, side;
    bool list_stale;

    struct history history;
    /* Each grows with a change: to what cleaning gives, and to anything. */
    unsigned cleaning_version, version;
    struct products ready, pending;
    uint64_t made[PRODUCT_COUNT], tried[PRODUCT_COUNT]; /* from which state of the desk */
    enum product making;
    struct components found; /* while they are being found */

    int view, signal, gain, channel, group, grouping, component;
    int followed_channel; /* the last one scrolled into view */
    bool all_channels;
    struct viewport trial_port, run_port;
    size_t ported; /* one more than the entry that the viewports were set for */
    double channel_scroll, panel_scroll, side_scroll;
    size_t dismissed; /* notices */
    bool wants_picture;
    char status[PATH_SIZE + 64];
    struct playback playback;
    struct scalp_painter painter;
    float *scratch;
    size_t scratch_capacity;
    struct spectrogram {
        uint64_t made;
        float decibels[SPECTROGRAM_COLUMNS * SPECTROGRAM_ROWS];
        struct grid grid;
        double bin_hz;
    } spectrogram;
};

struct view {
    const char *name;
    enum product needs;
    void (*tools)(struct ui *ui, struct review_screen *screen, struct rect *row);
    const char *(*caption)(struct review_screen *screen);
    void (*plot)(struct ui *ui, struct review_screen *screen, struct rect area);
};

extern const struct screen review_screen;
extern const struct view trial_view, run_view, heat_view, averages_view, spectra_view,
    spectrogram_view, scalp_view, components_view;

static inline const struct entry *review_screen_row(const struct review_screen *screen)
{
    return &screen->entries[screen->current];
}

/* The current entry's recording, as recorded and as cleaned, and its review. */
static inline const struct recording *review_screen_recorded(const struct review_screen *screen)
{
    return &screen->workspace->dataset.recordings[review_screen_row(screen)->recording];
}

static inline const struct recording *review_screen_cleaned(const struct review_screen *screen)
{
    const struct dataset *shown = &screen->ready.survey.shown;
    return shown->count ? &shown->recordings[review_screen_row(screen)->recording]
                        : review_screen_recorded(screen);
}

static inline const struct review *review_screen_review(const struct review_screen *screen)
{
    return &screen->workspace->reviews.reviews[review_screen_row(screen)->recording];
}

/* entries.c */
bool entries_build(struct review_screen *screen, struct error *error);
struct trial_mark entry_mark(const struct review_screen *screen, size_t entry);
struct trial_finding entry_finding(const struct review_screen *screen, size_t entry);
bool entry_is_proposed(const struct review_screen *screen, size_t entry);
const char *entry_status(const struct review_screen *screen, size_t entry);
const char *entry_name(const struct review_screen *screen, const struct entry *entry);
enum flaw channel_proposal(const struct review_screen *screen, size_t recording, size_t channel);

/* products.c. True if the product is there and up to date; otherwise work on it is started once. */
bool products_need(struct review_screen *screen, enum product product);
void products_destroy(struct products *products);

/* decisions.c. Each is saved at once, and can be undone. */
void decide_trial(struct review_screen *screen, enum decision decision);
void decide_channel(struct review_screen *screen, const char *name);
void decide_steps(struct review_screen *screen, const struct cleaning_steps *steps);
void decide_component(struct review_screen *screen, int component);
void accept_proposals(struct review_screen *screen);
void find_components(struct review_screen *screen);
void travel_history(struct review_screen *screen, bool back);

/* trial_list.c, cleaning_panel.c and notices.c */
void trial_list_update(struct review_screen *screen);
void trial_list_select(struct review_screen *screen, int position);
void trial_list_draw(struct ui *ui, struct review_screen *screen, struct rect area);
void cleaning_panel_draw(struct ui *ui, struct review_screen *screen, struct rect area);
void notices_draw(struct ui *ui, struct review_screen *screen, struct rect *page);

/* tools.c: each cuts its control off the right of the row. */
struct rect tool_place(struct rect *row, double width);
bool tool_button(struct ui *ui, struct rect *row, const char *label);
void tool_channel(struct ui *ui, struct review_screen *screen, struct rect *row);
void tool_grouping(struct ui *ui, struct review_screen *screen, struct rect *row);
const char *chosen_channel(const struct review_screen *screen);
const char *group_name(const struct review_screen *screen, size_t group);

/* traces.c: the stacked channels of the current recording, between two times in it. */
struct stretch {
    double first, last, origin;
    struct viewport *port;
    const struct envelope *envelopes; /* NULL where the stretch is short */
};
void traces_tools(struct ui *ui, struct review_screen *screen, struct rect *row);
void traces_draw(struct ui *ui, struct review_screen *screen, struct stretch stretch,
                 struct rect area);

/* marks.c: phases, beats, joins, lost samples and rejections, on a plot whose 0 is at `origin`. */
void marks_draw(struct ui *ui, struct review_screen *screen, const struct plot *plot,
                double origin);

/* picture.c */
void picture_save(struct ui *ui, struct review_screen *screen, const struct view *view,
                  struct rect area);
