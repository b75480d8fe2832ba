/* A model on disk. docs/models.md gives the format. */
#pragma once

#include "analysis/model/model.h"

/* Whether the file starts as a model does, even a damaged or newer one. */
bool model_file_recognise(const char *path);

/* Fails if the path holds anything but a model, or cannot be written. Ask before training. */
bool model_file_check_path(const char *path, struct error *error);

/* The file appears whole or not at all. It replaces an earlier model, and nothing else. */
bool model_file_save(const struct model *model, const char *path, struct error *error);

/* After a failure the model is empty. */
bool model_file_load(struct model *model, const char *path, struct error *error);
