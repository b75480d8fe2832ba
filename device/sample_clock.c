#include "device/sample_clock.h"

#include <stdlib.h>

#include "base/memory.h"

/* Knots, and so seconds, in one fit: enough to see past a stall, few enough to follow wander. */
enum { FIT_KNOTS = 17 };

static const double outage_seconds = 1.5;
static const double shortest_slope_seconds = 0.5;
static const double largest_drift = 0.02;

struct line {
    int64_t index;
    tick_t arrival;
    double period; /* ticks a sample */
};

void sample_clock_init(struct sample_clock *clock, double nominal_rate)
{
    *clock = (struct sample_clock){.rate = nominal_rate};
}

static double nominal_period(const struct sample_clock *clock)
{
    return (double)TICK_SECOND / clock->rate;
}

/* Ticks by which an arrival lies above the line. */
static double height(struct line line, const struct clock_knot *knot)
{
    return (double)(knot->arrival - line.arrival) -
           (double)(knot->index - line.index) * line.period;
}

static struct line through(const struct clock_knot *knot, double period)
{
    return (struct line){knot->index, knot->arrival, period};
}

static double period_between(const struct clock_knot *a, const struct clock_knot *b)
{
    return (double)(b->arrival - a->arrival) / (double)(b->index - a->index);
}

bool sample_clock_observe(struct sample_clock *clock, int64_t index, tick_t arrival,
                          struct error *error)
{
    struct clock_knot knot = {index, arrival, 0};
    bool outage = (double)(index - clock->last_index) > outage_seconds * clock->rate;
    clock->last_index = index;
    if (clock->knot_count > 0) {
        struct clock_knot *last = &clock->knots[clock->knot_count - 1];
        knot.segment = last->segment + outage;
        if (!outage && (double)(index - clock->block_start) < clock->rate) {
            *last = height(through(last, nominal_period(clock)), &knot) < 0 ? knot : *last;
            return true;
        }
    }
    if (!RESERVE(clock->knots, clock->knot_capacity, clock->knot_count + 1, error)) {
        return false;
    }
    clock->knots[clock->knot_count++] = knot;
    clock->block_start = index;
    return true;
}

/* The slope of the lower hull at its middle, which is the line under all the knots that lies
 * closest to them. */
static double envelope_period(const struct sample_clock *clock, const struct clock_knot *knots,
                              size_t count)
{
    const struct clock_knot *hull[FIT_KNOTS] = {knots};
    size_t size = 1;
    for (size_t i = 1; i < count; i++) {
        while (size >= 2 && period_between(hull[size - 2], hull[size - 1]) >=
                                period_between(hull[size - 2], &knots[i])) {
            size--;
        }
        hull[size++] = &knots[i];
    }
    double nominal = nominal_period(clock);
    int64_t span = knots[count - 1].index - knots[0].index;
    for (size_t i = 1; i < size && (double)span >= shortest_slope_seconds * clock->rate; i++) {
        if (hull[i]->index >= knots[0].index + span / 2) {
            double period = period_between(hull[i - 1], hull[i]);
            return fabs(period / nominal - 1) <= largest_drift ? period : nominal;
        }
    }
    return nominal;
}

static struct line fit_around(const struct sample_clock *clock, size_t centre)
{
    const struct clock_knot *knots = clock->knots;
    size_t first = centre;
    size_t end = centre + 1;
    for (size_t before = 0; end - first != before && end - first < FIT_KNOTS;) {
        before = end - first;
        first -= first > 0 && knots[first - 1].segment == knots[centre].segment;
        end += end - first < FIT_KNOTS && end < clock->knot_count &&
               knots[end].segment == knots[centre].segment;
    }
    struct line line = through(&knots[first], envelope_period(clock, knots + first, end - first));
    for (size_t i = first; i < end; i++) {
        line = height(line, &knots[i]) < 0 ? through(&knots[i], line.period) : line;
    }
    return line;
}

static size_t nearest_knot(const struct sample_clock *clock, tick_t when)
{
    size_t low = 0;
    size_t high = clock->knot_count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(clock->knots[middle].arrival <= when ? &low : &high) = middle;
    }
    return when - clock->knots[low].arrival <= clock->knots[high].arrival - when ? low : high;
}

double sample_clock_index_at(const struct sample_clock *clock, tick_t when)
{
    struct line line = fit_around(clock, nearest_knot(clock, when));
    return (double)line.index + (double)(when - line.arrival) / line.period;
}

struct clock_quality sample_clock_quality(const struct sample_clock *clock)
{
    double periods = 0;
    double squares = 0;
    for (size_t i = 0; i < clock->knot_count; i++) {
        struct line line = fit_around(clock, i);
        periods += line.period;
        squares += pow(height(line, &clock->knots[i]) / (double)TICK_MILLISECOND, 2);
    }
    double count = (double)clock->knot_count;
    if (count == 0) {
        return (struct clock_quality){0};
    }
    return (struct clock_quality){(nominal_period(clock) * count / periods - 1) * 1e6,
                                  sqrt(squares / count)};
}

void sample_clock_destroy(struct sample_clock *clock)
{
    free(clock->knots);
    *clock = (struct sample_clock){0};
}
