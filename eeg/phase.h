/* The parts of a trial, and the baseline that opens a run. */
#pragma once

enum phase {
    PHASE_NONE, /* the file names no phase, as with a bare marker */
    PHASE_BASELINE,
    PHASE_PROMPT,
    PHASE_PREPARE,
    PHASE_IMAGINE,
    PHASE_SPEAK,
    PHASE_REST,
    PHASE_COUNT,
};

/* Sotto's name, or the name in the FEIS dataset; "" where there is none. */
const char *phase_name(enum phase phase);
const char *phase_feis_name(enum phase phase);

/* Takes either name in any case. PHASE_NONE if it is neither. */
enum phase phase_from_name(const char *name);
