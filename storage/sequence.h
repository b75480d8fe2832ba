/* Sequence files: the order of a run's labels, one a line. */
#pragma once

#include "base/string_list.h"
#include "eeg/recording.h"

/* OpenViBE's OVTK_StimulationId_Label_01 to _10 (hex) become the 16 phones; any other text is the
 * label itself. Fails if the file has no label. */
bool sequence_read(const char *path, struct string_list *labels, struct string_list *warnings,
                   struct error *error);

/* Gives the trials, in order, the labels of a sequence file. It runs on through the recordings if
 * it has exactly enough for all of them, and otherwise starts again with each. */
bool label_by_sequence(struct dataset *dataset, const char *path, struct error *error);
