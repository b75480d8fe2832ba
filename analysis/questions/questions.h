/* The steps of each question, for the table in study.c. A `conclude` that has nothing to go on
 * leaves the shape at none. */
#pragma once

#include "analysis/questions/inquiry.h"

typedef bool question_gather(struct inquiry *inquiry, struct subject *subject, struct error *error);
typedef bool question_conclude(struct inquiry *inquiry, struct error *error);

/* curves.c */
question_gather trials_gather, window_gather;
question_conclude trials_conclude, window_conclude;

/* held_out.c */
question_gather runs_gather, sessions_gather, transfer_gather;
question_conclude runs_conclude, sessions_conclude, transfer_conclude;

/* conditions.c */
question_gather phases_gather, modality_gather, participants_gather;
question_conclude phases_conclude, modality_conclude, participants_conclude;

/* electrodes.c */
question_gather electrodes_gather;
question_conclude electrodes_conclude;
