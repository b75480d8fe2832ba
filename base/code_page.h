/* Guesses the Windows code page of text that is not Unicode. */
#pragma once

#include <stddef.h>

/* A name for iconv, from a line and whatever text follows it. Accents among plain letters tell too
 * little, and give Windows-1252, the commonest. */
const char *code_page_guess(const char *text, size_t size);
