#include "device/epoc/indexer.h"

#include <string.h>

#include "base/memory.h"

/* All in seconds. */
static const double late_enough_to_hold = 0.25;
static const double late_enough_without_counter = 0.1;
static const double settling_span = 0.125;
static const double ordinary_delay = 0.06; /* USB bursts and scheduling */
/* The kernel queues 64 reports, a sixth of a second or more; those that it kept through a stall
 * are at least that late. */
static const double backlog_delay = 0.12;
static const double long_silence = 2; /* the headset may have been off, and its counter reset */
static const double warm_up = 1;
static const double shortest_measurement = 10;

static const double slowest_clock = 0.01; /* how far `due` may slip, as a share of each period */

void indexer_init(struct indexer *indexer, struct sample_sink sink)
{
    memset(indexer, 0, sizeof *indexer);
    indexer->sink = sink;
    indexer->index = -1;
}

static void restart_measurement(struct indexer *indexer)
{
    indexer->anchor_index = indexer->index + llround(warm_up * indexer->rate);
    indexer->anchor_due = 0;
}

void indexer_connect(struct indexer *indexer, double rate, int cycle)
{
    indexer_flush(indexer);
    if (rate != indexer->rate) {
        indexer->rate = rate;
        indexer->period = (double)TICK_SECOND / rate;
        indexer->started = false;
        restart_measurement(indexer);
    }
    indexer->cycle = cycle;
    indexer->counter_restarted = indexer->started;
}

/* How late an arrival is, in samples, if it lies `steps` after the last sample passed on. */
static double lateness(const struct indexer *indexer, int64_t steps, tick_t arrival)
{
    return (double)(arrival - indexer->due) / indexer->period - (double)steps;
}

bool indexer_step_is_impossible(const struct indexer *indexer, int64_t step, tick_t arrival)
{
    return indexer->anchor_due != 0 && !indexer->counter_restarted &&
           lateness(indexer, indexer->held_steps + step, arrival) <
               -late_enough_to_hold * indexer->rate;
}

static void measure_period(struct indexer *indexer)
{
    int64_t span = indexer->index - indexer->anchor_index;
    if (span >= 0 && indexer->anchor_due == 0) {
        indexer->anchor_index = indexer->index;
        indexer->anchor_due = indexer->due;
    } else if ((double)span >= shortest_measurement * indexer->rate) {
        indexer->period = (double)(indexer->due - indexer->anchor_due) / (double)span;
    }
}

static void pass_on(struct indexer *indexer, const struct stepped_sample *stepped)
{
    tick_t due = indexer->due + llround(((double)stepped->step + slowest_clock) * indexer->period);
    indexer->due = indexer->started ? MIN(due, stepped->arrival) : stepped->arrival;
    indexer->index += indexer->started ? stepped->step : 1;
    indexer->started = true;
    measure_period(indexer);
    struct sample sample = {indexer->index, stepped->arrival, stepped->values, stepped->telemetry};
    indexer->sink.sample(indexer->sink.context, &sample);
}

static void release(struct indexer *indexer, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        pass_on(indexer, &indexer->held[i]);
    }
    indexer->held_count -= count;
    memmove(indexer->held, indexer->held + count, indexer->held_count * sizeof *indexer->held);
    indexer->held_steps = 0;
    for (size_t i = 0; i < indexer->held_count; i++) {
        indexer->held_steps += indexer->held[i].step;
    }
}

/* Among the held samples from `from` up to, but not including, `to`. */
static double least_lateness(const struct indexer *indexer, size_t from, size_t to)
{
    double least = INFINITY;
    int64_t steps = 0;
    for (size_t i = 0; i < to; i++) {
        steps += indexer->held[i].step;
        if (i >= from) {
            least = fmin(least, lateness(indexer, steps, indexer->held[i].arrival));
        }
    }
    return least;
}

/* The held sample that follows the loss: the first, unless a backlog came before the loss. */
static size_t position_of_loss(const struct indexer *indexer, int64_t lost)
{
    size_t position = 0;
    if (least_lateness(indexer, 0, 1) - (double)lost > backlog_delay * indexer->rate) {
        for (size_t i = 1; i < indexer->held_count; i++) {
            position = indexer->held[i].step > indexer->held[position].step ? i : position;
        }
    }
    return position;
}

/* Lateness that has not caught up is a loss: of whole cycles, or of any length if the counter may
 * have started afresh. */
static void settle(struct indexer *indexer)
{
    double late = least_lateness(indexer, 0, indexer->held_count);
    int64_t lost = llround(late / indexer->cycle) * indexer->cycle;
    double silence = tick_to_seconds(indexer->held[0].arrival - indexer->due);
    bool counter_disagrees = fabs(late - (double)lost) > backlog_delay * indexer->rate;
    if (indexer->counter_restarted || (silence > long_silence && counter_disagrees)) {
        indexer->held[0].step = MAX(1, indexer->held[0].step + llround(late));
        release(indexer, indexer->held_count);
        restart_measurement(indexer);
    } else {
        indexer->held[position_of_loss(indexer, lost)].step += MAX(lost, 0);
        release(indexer, indexer->held_count);
    }
    indexer->counter_restarted = false;
}

static bool has_settled(const struct indexer *indexer)
{
    size_t span = (size_t)(settling_span * indexer->rate);
    size_t count = indexer->held_count;
    return count >= 2 * span &&
           fabs(least_lateness(indexer, count - 2 * span, count - span) -
                least_lateness(indexer, count - span, count)) < ordinary_delay * indexer->rate;
}

void indexer_push(struct indexer *indexer, const struct stepped_sample *sample)
{
    if (indexer->held_count == INDEXER_HELD_MAX) {
        release(indexer, INDEXER_HELD_MAX / 2); /* a long backlog, still catching up */
    }
    indexer->held[indexer->held_count++] = *sample;
    indexer->held_steps += sample->step;
    double limit = indexer->cycle == NO_COUNTER ? late_enough_without_counter : late_enough_to_hold;
    bool on_time = lateness(indexer, indexer->held_steps, sample->arrival) < limit * indexer->rate;
    if (!indexer->started || (on_time && !indexer->counter_restarted)) {
        release(indexer, indexer->held_count);
    } else if (has_settled(indexer)) {
        settle(indexer);
    }
}

void indexer_flush(struct indexer *indexer)
{
    if (indexer->held_count > 0) {
        settle(indexer);
    }
}
