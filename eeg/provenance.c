#include "eeg/provenance.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

const char *const speech_kinds[SPEECH_KINDS] = {"imagined", "inner"};

static bool copy_name(char **copy, const char *name, struct error *error)
{
    return !name || (*copy = text_duplicate(name, error));
}

bool provenance_copy(struct provenance *copy, const struct provenance *from, struct error *error)
{
    copy->is_anonymous = from->is_anonymous;
    copy->is_guessed = from->is_guessed;
    copy->speech_kind = from->speech_kind;
    return copy_name(&copy->participant, from->participant, error) &&
           copy_name(&copy->session, from->session, error) &&
           copy_name(&copy->run, from->run, error) && copy_name(&copy->note, from->note, error);
}

const char *provenance_id(const struct provenance *provenance)
{
    return provenance->participant && !provenance->is_anonymous ? provenance->participant : "";
}

static int compare_names(const char *a, const char *b)
{
    a = a ? a : "";
    b = b ? b : "";
    int order = text_compare_naturally(a, b);
    return order != 0 ? order : strcmp(a, b); /* "1" is not "01" */
}

int provenance_compare(const struct provenance *a, const struct provenance *b)
{
    return compare_names(a->participant, b->participant);
}

bool provenance_same_session(const struct provenance *a, const struct provenance *b)
{
    return provenance_compare(a, b) == 0 && compare_names(a->session, b->session) == 0;
}

void provenance_destroy(struct provenance *provenance)
{
    free(provenance->participant);
    free(provenance->session);
    free(provenance->run);
    free(provenance->note);
    *provenance = (struct provenance){0};
}
