#include "analysis/evaluation/folds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"

enum {
    USUAL_FOLDS = 5,
    FEW_ROUNDS = 7, /* up to this many are held out one at a time */
    MOST_FILE_FOLDS = 10,
    FEWEST_EXAMPLES = 2, /* of a class, in a thinned fold */
};

/* Where a fold's trials lie. `trials` is NULL for rows that are not trials. */
struct rows {
    const struct trial *trials;
    const size_t *members; /* the trial of each row, ascending; NULL if they are the same */
    const int *fold_of;    /* by row */
    size_t count;
};

static const struct trial *trial_of(const struct rows *rows, size_t row)
{
    return &rows->trials[rows->members ? rows->members[row] : row];
}

/* Trials are in order of their start, so the search ends `longest` samples away. */
static bool overlaps_test(const struct rows *rows, size_t row, int fold, int64_t longest)
{
    const struct trial *trial = trial_of(rows, row);
    for (int step = -1; step <= 1; step += 2) {
        for (size_t i = row + step; i < rows->count; i += step) {
            const struct trial *other = trial_of(rows, i);
            int64_t distance = llabs(other->span.start - trial->span.start);
            if (other->recording != trial->recording || distance >= longest) {
                break;
            }
            if (rows->fold_of[i] == fold && distance < (step < 0 ? other : trial)->span.length) {
                return true;
            }
        }
    }
    return false;
}

static bool partition_rows(struct partition *partition, const struct rows *rows, int fold,
                           struct error *error)
{
    int64_t longest = 0;
    size_t held_out = 0;
    for (size_t i = 0; i < rows->count; i++) {
        longest = rows->trials ? MAX(longest, trial_of(rows, i)->span.length) : 0;
        held_out += rows->fold_of[i] == fold;
    }
    partition->train = allocate(rows->count, sizeof(size_t), error);
    if (!partition->train) {
        return false;
    }
    partition->test = partition->train + rows->count - held_out;
    for (size_t i = 0; i < rows->count; i++) {
        if (rows->fold_of[i] == fold) {
            partition->test[partition->test_count++] = i;
        } else if (!rows->trials || !overlaps_test(rows, i, fold, longest)) {
            partition->train[partition->train_count++] = i;
        }
    }
    return true;
}

static int group_of(const struct ordered_trial *trial, enum split split)
{
    switch (split) {
    case SPLIT_PARTICIPANTS:
    case SPLIT_SESSIONS:
        return trial->domain;
    case SPLIT_RUNS:
    case SPLIT_FILES:
        return trial->run;
    case SPLIT_ROUNDS:
        return trial->round;
    default:
        return trial->unit;
    }
}

/* No fold may cut a block, whatever the split. */
static bool starts_group(const struct ordered_trial *ordered, size_t at, enum split split)
{
    return at > 0 && ordered[at].unit != ordered[at - 1].unit &&
           group_of(&ordered[at], split) != group_of(&ordered[at - 1], split);
}

static size_t count_groups(const struct ordered_trial *ordered, size_t count, enum split split)
{
    size_t groups = count > 0;
    for (size_t i = 0; i < count; i++) {
        groups += starts_group(ordered, i, split);
    }
    return groups;
}

/* Gives each fold a nearly equal number of neighbouring groups. Fills `fold_of` by trial. */
static void assign_folds(const struct ordered_trial *ordered, size_t count, enum split split,
                         size_t folds, int *fold_of)
{
    size_t groups = count_groups(ordered, count, split);
    for (size_t i = 0, group = 0; i < count; i++) {
        group += starts_group(ordered, i, split);
        fold_of[ordered[i].trial] = (int)(group * folds / MAX(groups, 1));
    }
}

static enum split finest_split(const struct trial_order *trial_order)
{
    return trial_order->has_rounds ? SPLIT_ROUNDS : SPLIT_STRETCHES;
}

static enum split choose_split(const struct trial_order *trial_order, const struct trial_set *set)
{
    if (count_groups(trial_order->trials, trial_order->count, SPLIT_PARTICIPANTS) > 1) {
        return SPLIT_PARTICIPANTS;
    }
    bool named_rounds = trial_order->has_rounds && set->trials[0].event->round != NO_ROUND;
    if (!named_rounds && !trial_order->blocked && !trial_order->file_a_trial &&
        count_groups(trial_order->trials, trial_order->count, SPLIT_FILES) >= 3) {
        return SPLIT_FILES;
    }
    return finest_split(trial_order);
}

static size_t choose_count(const struct trial_order *trial_order, enum split split, size_t wanted)
{
    size_t groups = count_groups(trial_order->trials, trial_order->count, split);
    if (split == SPLIT_STRETCHES) {
        /* Labels are shuffled within a stretch, which must be long enough to mix them. */
        size_t most = MAX(2, groups / trial_order->class_count);
        return MIN(wanted ? wanted : USUAL_FOLDS, most);
    }
    if (wanted == 0 && split == SPLIT_ROUNDS) {
        return groups <= FEW_ROUNDS ? groups : USUAL_FOLDS;
    }
    return MIN(groups, wanted ? wanted : MOST_FILE_FOLDS);
}

/* Keeps whole rounds, or else single trials, evenly spread in time. No label is read, so the choice
 * holds for every shuffle. */
static bool thin_training(struct partition *trials, const struct trial_order *trial_order,
                          double share, struct error *error)
{
    size_t *group = allocate(trial_order->count, sizeof *group, error); /* by trial, from 1 */
    if (!group) {
        return false;
    }
    for (size_t i = 0; i < trials->train_count; i++) {
        group[trials->train[i]] = 1;
    }
    bool by_round = trial_order->has_rounds && !trial_order->blocked;
    size_t groups = 0;
    const struct ordered_trial *last = NULL;
    for (const struct ordered_trial *trial = trial_order->trials;
         trial < trial_order->trials + trial_order->count; trial++) {
        if (group[trial->trial] > 0) {
            groups += !by_round || !last || trial->round != last->round;
            group[trial->trial] = groups;
            last = trial;
        }
    }
    size_t fewest = by_round ? FEWEST_EXAMPLES : FEWEST_EXAMPLES * trial_order->class_count;
    size_t wanted = MAX((size_t)lround(share * (double)groups), fewest);
    size_t kept = 0;
    for (size_t i = 0; i < trials->train_count; i++) {
        size_t position = group[trials->train[i]] * wanted + groups / 2;
        if (position % MAX(groups, 1) < wanted) {
            trials->train[kept++] = trials->train[i];
        }
    }
    trials->train_count = kept;
    free(group);
    return true;
}

/* Splits the training trials as the outer folds were split, or more finely if that leaves few. */
static bool split_training(struct fold *fold, const struct trial_order *trial_order,
                           const struct trial_set *set, struct fold_request request,
                           struct error *error)
{
    const struct partition *outer = &fold->trials;
    struct ordered_trial *ordered = allocate(trial_order->count, sizeof *ordered, error);
    int *marks = allocate(trial_order->count, sizeof *marks, error);
    bool ok = ordered && marks;
    if (ok) {
        size_t count = 0;
        for (size_t i = 0; i < outer->train_count; i++) {
            marks[outer->train[i]] = (int)i + 1;
        }
        for (size_t i = 0; i < trial_order->count; i++) {
            struct ordered_trial trial = trial_order->trials[i];
            if (marks[trial.trial] > 0) {
                trial.trial = (size_t)marks[trial.trial] - 1;
                ordered[count++] = trial;
            }
        }
        bool enough = count_groups(ordered, count, request.split) >= 3;
        enum split split = enough ? request.split : finest_split(trial_order);
        size_t groups = count_groups(ordered, count, split);
        fold->inner_count = groups < 2 ? 0 : MIN(groups, request.inner_folds);
        assign_folds(ordered, count, split, fold->inner_count, marks);
    }
    struct rows rows = {set->trials, outer->train, marks, outer->train_count};
    for (size_t i = 0; ok && i < fold->inner_count; i++) {
        ok = partition_rows(&fold->inner[i], &rows, (int)i, error);
    }
    free(ordered);
    free(marks);
    return ok;
}

static char *name_fold(const struct folds *folds, int fold, const struct trial_order *trial_order,
                       const struct dataset *dataset, const struct trial_set *set,
                       struct error *error)
{
    static const char *const nouns[] = {"",        "round",       "run",  "file",
                                        "session", "participant", "trial"};
    size_t first = 0;
    size_t last = 0;
    const struct recording *recording = dataset->recordings;
    for (size_t i = 0, group = 1; i < trial_order->count; i++) {
        group += starts_group(trial_order->trials, i, folds->split);
        if (folds->fold_at[i] == fold) {
            last = folds->split == SPLIT_STRETCHES ? i + 1 : group;
            first = first ? first : last;
            recording = &dataset->recordings[set->trials[trial_order->trials[i].trial].recording];
        }
    }
    const char *noun = nouns[folds->split];
    const struct provenance *own = &recording->provenance;
    if (first < last) {
        return text_format(error, "%ss %zu–%zu", noun, first, last);
    }
    if (folds->split == SPLIT_PARTICIPANTS && own->participant) {
        return text_format(error, "%s %s", noun, own->participant);
    }
    if (folds->split == SPLIT_SESSIONS && own->participant && own->session) {
        return dataset_has_one_participant(dataset) || strcmp(own->session, own->participant) == 0
                   ? text_duplicate(own->session, error)
                   : text_format(error, "%s of %s", own->session, own->participant);
    }
    return folds->split == SPLIT_FILES && own->run ? text_duplicate(own->run, error)
                                                   : text_format(error, "%s %zu", noun, first);
}

static bool allocate_folds(struct folds *folds, size_t count, size_t rows, struct error *error)
{
    folds->items = allocate(count, sizeof *folds->items, error);
    folds->count = folds->items ? count : 0;
    folds->fold_at = allocate(rows, sizeof *folds->fold_at, error);
    return folds->items && folds->fold_at;
}

bool folds_make(struct folds *folds, const struct trial_order *trial_order,
                const struct dataset *dataset, const struct trial_set *set,
                struct fold_request request, struct error *error)
{
    if (request.split == SPLIT_AUTO) {
        request.split = choose_split(trial_order, set);
    } else if (request.split == SPLIT_ROUNDS) {
        request.split = finest_split(trial_order);
    }
    *folds = (struct folds){.split = request.split};
    size_t count = choose_count(trial_order, request.split, request.folds);
    if (count < 2) {
        return FAIL(error,
                    "--split %s needs at least two %s, and these trials come from one. Add more "
                    "recordings, %sor leave out --split.",
                    split_name(request.split), split_name(request.split),
                    request.split == SPLIT_PARTICIPANTS ? "say what one person is with --group, "
                                                        : "");
    }
    int *fold_of = allocate(set->count, sizeof *fold_of, error);
    bool ok = fold_of && allocate_folds(folds, count, set->count, error);
    if (ok) {
        assign_folds(trial_order->trials, trial_order->count, request.split, count, fold_of);
        for (size_t i = 0; i < trial_order->count; i++) {
            folds->fold_at[i] = fold_of[trial_order->trials[i].trial];
        }
    }
    struct rows rows = {set->trials, NULL, fold_of, set->count};
    for (size_t i = 0; ok && i < count; i++) {
        struct fold *fold = &folds->items[i];
        fold->held_out = name_fold(folds, (int)i, trial_order, dataset, set, error);
        ok = fold->held_out && partition_rows(&fold->trials, &rows, (int)i, error) &&
             (fold->trials.train_count >= 2 ||
              FAIL(error, "The trials' windows overlap so much that too few are left to train on. "
                          "Give a shorter --window START:END."));
        folds->purged += set->count - fold->trials.train_count - fold->trials.test_count;
        ok = ok &&
             (request.training_share == 0 ||
              thin_training(&fold->trials, trial_order, request.training_share, error)) &&
             split_training(fold, trial_order, set, request, error);
    }
    free(fold_of);
    return ok;
}

static void deal(int *fold_of, size_t rows, size_t folds, struct random *random)
{
    for (size_t i = 0; i < rows; i++) {
        fold_of[i] = (int)(i % folds);
    }
    random_shuffle(random, fold_of, rows, sizeof *fold_of);
}

bool folds_make_shuffled(struct folds *folds, size_t rows, size_t count, size_t inner_count,
                         uint64_t seed, struct error *error)
{
    *folds = (struct folds){.split = SPLIT_STRETCHES};
    struct random random = random_seeded(seed, 0);
    int *inner_of = allocate(rows, sizeof *inner_of, error);
    bool ok = inner_of && allocate_folds(folds, MIN(count, rows), rows, error);
    if (ok) {
        deal(folds->fold_at, rows, folds->count, &random);
    }
    for (size_t i = 0; ok && i < folds->count; i++) {
        struct fold *fold = &folds->items[i];
        struct rows outer = {.fold_of = folds->fold_at, .count = rows};
        ok = partition_rows(&fold->trials, &outer, (int)i, error);
        struct rows inner = {.fold_of = inner_of, .count = fold->trials.train_count};
        fold->inner_count = MIN(inner_count, inner.count);
        deal(inner_of, inner.count, MAX(fold->inner_count, 1), &random);
        for (size_t j = 0; ok && j < fold->inner_count; j++) {
            ok = partition_rows(&fold->inner[j], &inner, (int)j, error);
        }
    }
    free(inner_of);
    return ok;
}

void folds_destroy(struct folds *folds)
{
    for (size_t i = 0; i < folds->count; i++) {
        free(folds->items[i].held_out);
        free(folds->items[i].trials.train);
        for (size_t j = 0; j < INNER_FOLDS_MAX; j++) {
            free(folds->items[i].inner[j].train);
        }
    }
    free(folds->items);
    free(folds->fold_at);
    *folds = (struct folds){0};
}
