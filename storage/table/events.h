/* The events of a signal table, from its label, marker, event and flag columns. */
#pragma once

#include "storage/table/timeline.h"

struct table_events {
    const struct table *table;
    const struct columns *columns;
    const struct table_rows *rows;
    const struct timeline *timeline;
    struct recording *recording;
    bool has_sequence; /* the user will label the trials */
    struct error *error;
};

/* Each adds annotations, for annotations_interpret. */

/* Trials from the Label, Stage and Epoch columns, or from OpenViBE's epochs and events. */
bool table_events_add_trials(const struct table_events *events);

/* Markers, flags and joins. */
bool table_events_add_markers(const struct table_events *events);

/* An annotation over the rows from `start` up to `end`; an instant if they are equal. */
bool table_events_add(const struct table_events *events, size_t start, size_t end,
                      const char *text);

/* A marker's value as a label: "2" for "2.000", and "" for zero or a missing value. */
const char *marker_label(char code[CHANNEL_NAME_SIZE], const char *cell, const struct table *table);
