/* Tables of events that lie beside a recording: EmotivPRO's, OpenViBE 1's and those of BIDS. */
#pragma once

#include "storage/table/events.h"

enum event_file_kind { EVENTS_EMOTIVPRO, EVENTS_OPENVIBE, EVENTS_BIDS, EVENTS_NONE };

/* A zeroed struct is empty. */
struct event_file {
    enum event_file_kind kind;
    /* Only its events and warnings. Labels are whole annotation texts, and onsets are as given. */
    struct recording list;
    double clock_start; /* the Unix time of onset 0, or 0 if the file does not say */
};

/* The kind is EVENTS_NONE if the file is another kind of table. Destroy the list in any case. */
bool event_file_load(struct event_file *file, const char *path, struct error *error);

/* Fails, saying what it is, if the table holds events and no signal. */
bool event_file_refuse_alone(struct table *table, struct error *error);

/* Adds the events of the EmotivPRO or OpenViBE 1 file that is named after a signal table. */
bool event_file_add_beside(const struct table_events *events);
