/* The participants below some paths, found from names alone, so that each can be loaded alone. */
#pragma once

#include "storage/import.h"

enum grouping {
    GROUP_BY_PARTICIPANT, /* as file_name_participant has it, or else by the top folder */
    GROUP_BY_FILE,
    GROUP_NONE, /* all is one participant */
};

struct participant_entry {
    char name[PARTICIPANT_SIZE];
    const char *root; /* the given path below which the first file was found */
    struct string_list files;
};

/* A zeroed struct is empty. */
struct participant_files {
    struct participant_entry *members; /* in the order found */
    size_t count, capacity;
    struct string_list failures; /* a message for each folder or link that cannot be opened */
};

/* The paths must outlive the roster. Destroy it whether or not this fails. */
bool participant_files_find(struct participant_files *participants, const char *const *paths,
                            size_t count, enum grouping grouping, struct error *error);

void participant_files_destroy(struct participant_files *participants);
