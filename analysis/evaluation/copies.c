/* Each trial is compared closely with just one other, the earlier trial whose fingerprint is
 * nearest, so the only work that grows with the number of pairs is a matrix product. The search
 * runs twice: on differences between channels, which no change of reference alters, and on the
 * channels themselves, which may each have been rescaled. */
#include "analysis/evaluation/copies.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/phase_spectrum.h"
#include "base/memory.h"
#include "base/text.h"

enum { CHANNELS_USED = 2 * PHASE_ROWS, FINGERPRINTS_AT_ONCE = 128, FILES_NAMED = 3 };

/* A trial's neighbours lie up to this many trials either side of it, in its recording. */
enum { REACH = 6 };

/* Log odds, of which a million pairs take up 14. Less will do for a pair in step with others. */
static const double sure_evidence = 32, evidence_in_step = 4;

/* A recording must be fuller than an earlier one by this much to be taken for the original. */
static const double clearly_fuller = 0.3;

struct search {
    const struct dataset *dataset;
    const struct trial *trials;
    size_t count;
    int (*channels)[CHANNELS_USED]; /* by recording: the positions of the same channels in each */
    size_t channel_count;
    struct matrix basis, fingerprints;
    struct phase_spectrum *spectra;
    size_t *nearest; /* the earlier trial whose fingerprint is most like each one's */
    size_t *twins;   /* the earlier trial that each has matched in this pass, or its own position */
    size_t *groups;  /* an earlier trial of the same signal, or its own position */
};

static bool all_have_channel(const struct dataset *dataset, const char *name)
{
    bool all = true;
    for (size_t r = 0; all && r < dataset->count; r++) {
        all = recording_find_channel(&dataset->recordings[r], name) >= 0;
    }
    return all;
}

/* Channels spread over those that every recording has by name, or else by position. */
static void choose_channels(struct search *search)
{
    const struct dataset *dataset = search->dataset;
    const struct recording *first = &dataset->recordings[search->trials->recording];
    size_t named = 0;
    size_t fewest = first->channel_count;
    for (size_t c = 0; c < first->channel_count; c++) {
        named += all_have_channel(dataset, first->channels[c].name);
    }
    for (size_t r = 0; r < dataset->count; r++) {
        fewest = MIN(fewest, dataset->recordings[r].channel_count);
    }
    size_t shared = named ? named : fewest;
    search->channel_count = MIN(shared, CHANNELS_USED);
    for (size_t c = 0, seen = 0, used = 0; used < search->channel_count; c++) {
        const char *name = first->channels[c].name;
        if ((named && !all_have_channel(dataset, name)) ||
            seen++ != used * shared / search->channel_count) {
            continue;
        }
        for (size_t r = 0; r < dataset->count; r++) {
            search->channels[r][used] =
                named ? recording_find_channel(&dataset->recordings[r], name) : (int)c;
        }
        used++;
    }
}

static const float *samples_of(const struct search *search, const struct trial *trial,
                               size_t channel)
{
    const struct recording *recording = &search->dataset->recordings[trial->recording];
    return recording->channels[search->channels[trial->recording][channel]].samples +
           trial->span.start;
}

static bool describe_trials(struct search *search, bool of_differences, struct error *error)
{
    size_t channels = search->channel_count;
    size_t row_count = MIN(channels - of_differences, PHASE_ROWS);
    bool ok = true;
    for (size_t i = 0; ok && i < search->count; i++) {
        const struct trial *trial = &search->trials[i];
        struct derivation rows[PHASE_ROWS];
        for (size_t row = 0; row < row_count; row++) {
            /* Even channels first, so that the first rows have none in common. */
            size_t pairs = (channels - of_differences + 1) / 2;
            size_t channel = row < pairs ? 2 * row : 2 * (row - pairs) + 1;
            rows[row].plus = samples_of(search, trial, channel);
            rows[row].minus = of_differences ? samples_of(search, trial, channel + 1) : NULL;
        }
        ok = phase_spectrum_make(&search->spectra[i], &search->basis, rows, row_count,
                                 (size_t)trial->span.length,
                                 search->dataset->recordings[trial->recording].rate, error);
        phase_spectrum_fingerprint(&search->spectra[i], matrix_row(&search->fingerprints, i));
        search->twins[i] = i;
    }
    return ok;
}

/* Windows that overlap share samples, but are different trials. */
static bool overlap(const struct trial *a, const struct trial *b)
{
    return a->recording == b->recording && a->span.start != b->span.start &&
           a->span.start < b->span.start + b->span.length &&
           b->span.start < a->span.start + a->span.length;
}

/* The simulator gives one seed the same background, whatever is imagined over it. */
static bool share_only_a_seed(const struct dataset *dataset, const struct trial *a,
                              const struct trial *b)
{
    return dataset->recordings[a->recording].origin == ORIGIN_SIMULATED &&
           dataset->recordings[b->recording].origin == ORIGIN_SIMULATED && a->label != b->label;
}

static size_t group_of(const size_t *groups, size_t trial)
{
    while (groups[trial] != trial) {
        trial = groups[trial];
    }
    return trial;
}

static void compare(struct search *search, size_t later, size_t earlier, double needed)
{
    if (search->twins[later] == later &&
        !overlap(&search->trials[later], &search->trials[earlier]) &&
        !share_only_a_seed(search->dataset, &search->trials[later], &search->trials[earlier]) &&
        phase_spectra_evidence(&search->spectra[earlier], &search->spectra[later]) >= needed) {
        search->twins[later] = earlier;
        size_t a = group_of(search->groups, earlier);
        size_t b = group_of(search->groups, later);
        search->groups[MAX(a, b)] = MIN(a, b);
    }
}

static bool compare_nearest(struct search *search, struct error *error)
{
    bool ok = true;
    for (size_t start = 1; ok && start < search->count; start += FINGERPRINTS_AT_ONCE) {
        size_t end = MIN(start + FINGERPRINTS_AT_ONCE, search->count);
        struct matrix later = {matrix_row(&search->fingerprints, start), end - start,
                               PHASE_FINGERPRINT_SIZE};
        struct matrix earlier = {search->fingerprints.values, end, PHASE_FINGERPRINT_SIZE};
        struct matrix likeness = {0};
        ok = matrix_product(&likeness, &later, &earlier, NULL, error);
        for (size_t i = start; ok && i < end; i++) {
            search->nearest[i] = vector_largest(matrix_row(&likeness, i - start), i);
            compare(search, i, search->nearest[i], sure_evidence);
        }
        matrix_destroy(&likeness);
    }
    return ok;
}

struct neighbours {
    size_t count;
    size_t matched, nearest; /* whose twin, or nearest trial, is the same distance before them */
};

static struct neighbours neighbours_in_step(const struct search *search, size_t at, size_t distance)
{
    struct neighbours found = {0};
    for (size_t i = at - MIN(at, REACH); i < MIN(at + REACH + 1, search->count); i++) {
        if (i != at && search->trials[i].recording == search->trials[at].recording) {
            found.count++;
            found.matched += search->twins[i] + distance == i;
            found.nearest += search->nearest[i] + distance == i;
        }
    }
    return found;
}

/* A trial in the midst of a row of copies is one too, though it be flat or filtered away. */
static void compare_in_step(struct search *search, size_t at, size_t distance)
{
    if (distance == 0 || distance > at || search->twins[at] != at) {
        return;
    }
    struct neighbours around = neighbours_in_step(search, at, distance);
    const struct trial *trial = &search->trials[at];
    if (around.matched >= REACH - 1 && 3 * around.matched >= 2 * around.count &&
        trial->label == (trial - distance)->label) {
        compare(search, at, at - distance, 0);
    } else if (around.matched >= REACH / 2 || around.nearest >= REACH - 1) {
        compare(search, at, at - distance, evidence_in_step);
    }
}

/* Trials are mostly copied in a row, which finds those that a narrow filter has left little of.
 * It sweeps forwards and then back. */
static void compare_neighbours(struct search *search)
{
    for (size_t turn = 0; turn < 2 * search->count; turn++) {
        size_t at = turn < search->count ? turn : 2 * search->count - 1 - turn;
        compare_in_step(search, at, at - search->nearest[at]);
        for (size_t i = at - MIN(at, REACH); i < MIN(at + REACH + 1, search->count); i++) {
            compare_in_step(search, at, i - search->twins[i]);
        }
    }
}

/* How much a trial has of what processing takes away, whatever its scale: an offset, fast change,
 * and signal that all channels share. It means something only beside a copy's. */
static double fullness(const struct search *search, const struct trial *trial)
{
    double rate = search->dataset->recordings[trial->recording].rate;
    size_t lag = (size_t)fmax(1, round(rate / 32)); /* changes over it are mostly 5 to 25 Hz */
    double level = 0;
    double middle = 0;
    double fast = 0;
    double common = 0;
    for (size_t t = lag; t < (size_t)trial->span.length; t++) {
        double sum = 0;
        for (size_t c = 0; c < search->channel_count; c++) {
            const float *now = samples_of(search, trial, c) + t;
            double change = (double)*now - *(now - lag);
            level += (double)*now * *now;
            fast += pow((*now - now[-1]) * (double)lag, 2);
            middle += change * change;
            sum += change;
        }
        common += sum * sum;
    }
    const double least = 1e-3;
    return middle > 0 ? log(level / middle + least) + log(fast / middle + least) +
                            log(common / middle + least)
                      : 0;
}

/* Trials vary, so two recordings are judged by all the trials that they share. */
static bool is_fuller(const struct search *search, const double *fullnesses, size_t recording,
                      size_t other)
{
    double lead = 0;
    for (size_t i = 0; i < search->count; i++) {
        size_t own = search->trials[i].recording;
        for (size_t j = 0; own == recording && j < i; j++) {
            if (search->groups[j] == search->groups[i] && search->trials[j].recording == other) {
                lead += fullnesses[i] - fullnesses[j] - clearly_fuller;
            }
        }
    }
    return lead > 0;
}

static bool choose_originals(struct search *search, struct error *error)
{
    double *fullnesses = allocate(search->count, sizeof *fullnesses, error);
    if (!fullnesses) {
        return false;
    }
    size_t *groups = search->groups;
    size_t *kept = search->twins; /* by group */
    for (size_t i = 0; i < search->count; i++) {
        kept[i] = i;
        groups[i] = groups[groups[i]];
        if (groups[i] != i) {
            fullnesses[i] = fullness(search, &search->trials[i]);
            fullnesses[groups[i]] = fullness(search, &search->trials[groups[i]]);
        }
    }
    size_t judged[2] = {0, 0};
    bool replaces = false;
    for (size_t i = 0; i < search->count; i++) {
        size_t pair[2] = {search->trials[i].recording, search->trials[kept[groups[i]]].recording};
        if (pair[0] != pair[1] && memcmp(pair, judged, sizeof pair) != 0) {
            replaces = is_fuller(search, fullnesses, pair[0], pair[1]);
            memcpy(judged, pair, sizeof pair);
        }
        kept[groups[i]] = pair[0] != pair[1] && replaces ? i : kept[groups[i]];
    }
    for (size_t i = 0; i < search->count; i++) {
        groups[i] = kept[groups[i]];
    }
    free(fullnesses);
    return true;
}

static bool search_trials(struct search *search, struct error *error)
{
    choose_channels(search);
    bool ok = phase_basis_make(&search->basis, error) &&
              matrix_unset(&search->fingerprints, search->count, PHASE_FINGERPRINT_SIZE, error);
    for (size_t pass = 0; ok && pass < MIN(search->channel_count, 2); pass++) {
        ok = describe_trials(search, pass == 1, error) && compare_nearest(search, error);
        if (ok) {
            compare_neighbours(search);
        }
    }
    return ok && choose_originals(search, error);
}

/* For each trial, the position of the one to keep in its place, which is its own unless it is a
 * copy. The caller frees the list. NULL on failure. */
static size_t *copies_find(const struct dataset *dataset, const struct trial *trials, size_t count,
                           struct error *error)
{
    struct search search = {dataset, trials, count};
    search.channels = allocate(dataset->count, sizeof *search.channels, error);
    search.spectra = allocate(count, sizeof *search.spectra, error);
    search.nearest = allocate(count, sizeof *search.nearest, error);
    search.twins = allocate(count, sizeof *search.twins, error);
    search.groups = allocate(count, sizeof *search.groups, error);
    bool ok = search.channels && search.spectra && search.nearest && search.twins && search.groups;
    for (size_t i = 0; ok && i < count; i++) {
        search.groups[i] = i;
    }
    if (!ok || (count > 1 && !search_trials(&search, error))) {
        free(search.groups);
        search.groups = NULL;
    }
    free(search.channels);
    free(search.spectra);
    free(search.nearest);
    free(search.twins);
    matrix_destroy(&search.basis);
    matrix_destroy(&search.fingerprints);
    return search.groups;
}

static const char *file_of(const struct dataset *dataset, size_t recording)
{
    const char *run = dataset->recordings[recording].provenance.run;
    return run ? run : "this run";
}

static bool warn_of_copies(struct trial_set *set, const struct dataset *dataset,
                           const size_t *originals, struct error *error)
{
    char files[1024] = "";
    size_t copies = 0;
    size_t file_count = 0;
    size_t relabelled = 0;
    size_t last = SIZE_MAX;
    for (size_t i = 0; i < set->count; i++) {
        const struct trial *trial = &set->trials[i];
        const struct trial *original = &set->trials[originals[i]];
        if (trial == original) {
            continue;
        }
        copies++;
        relabelled += trial->label != original->label;
        if (trial->recording != last && file_count++ < FILES_NAMED) {
            bool within = trial->recording == original->recording;
            text_append(files, sizeof files, "%s'%s' repeats ", file_count > 1 ? "; " : "",
                        file_of(dataset, trial->recording));
            text_append(files, sizeof files, within ? "%s" : "'%s'",
                        within ? "its own trials" : file_of(dataset, original->recording));
        }
        last = trial->recording;
    }
    if (file_count > FILES_NAMED) {
        text_append(files, sizeof files, "; and so on, in %zu files", file_count);
    }
    return (copies == 0 ||
            string_list_add(&set->warnings, error,
                            "Left out %zu trial%s whose samples repeat those of another, since a "
                            "trial counts once: %s.",
                            copies, plural(copies), files)) &&
           (relabelled == 0 ||
            string_list_add(&set->warnings, error,
                            "In %zu of the copies the label differs from that of the trial that "
                            "was kept. Check which is right.",
                            relabelled));
}

bool copies_leave_out(struct trial_set *set, const struct dataset *dataset, struct error *error)
{
    size_t *originals = copies_find(dataset, set->trials, set->count, error);
    bool ok = originals && warn_of_copies(set, dataset, originals, error);
    size_t kept = 0;
    for (size_t i = 0; ok && i < set->count; i++) {
        if (originals[i] == i) {
            set->trials[kept++] = set->trials[i];
        }
    }
    set->count = ok ? kept : set->count;
    free(originals);
    return ok;
}

/* Its label stands for all the recording's labels. */
static struct trial middle_of(const struct dataset *dataset, size_t position)
{
    const double seconds = 2;
    const struct recording *recording = &dataset->recordings[position];
    int64_t samples = (int64_t)recording->sample_count;
    int64_t length = MIN(samples, recording_sample_at(recording, seconds));
    uint64_t labels = 0;
    for (size_t i = 0; i < recording->event_count; i++) {
        labels += recording->events[i].trial == NO_TRIAL
                      ? 0
                      : text_hash(recording->events[i].label, (uint64_t)recording->events[i].trial);
    }
    return (struct trial){
        position, NULL, {(samples - length) / 2, length}, (int)(labels % INT32_MAX)};
}

bool copies_warn_of_recordings(struct dataset *dataset, struct error *error)
{
    struct trial *middles = allocate(dataset->count, sizeof *middles, error);
    for (size_t r = 0; middles && r < dataset->count; r++) {
        middles[r] = middle_of(dataset, r);
    }
    size_t *originals = middles ? copies_find(dataset, middles, dataset->count, error) : NULL;
    bool ok = originals != NULL;
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = originals[r] == r ||
             string_list_add(&dataset->recordings[r].warnings, error,
                             "It holds the same signal as '%s'. Training counts each trial once; "
                             "for anything else, leave one of the two out.",
                             dataset->recordings[originals[r]].path);
    }
    free(middles);
    free(originals);
    return ok;
}
