/*
 * The sliding-window index: every match of 3 to 258 bytes in the last 32,768, exactly. It holds
 * one segment of the text at a time, so its memory, about 2 MiB, does not grow with the text.
 */
#ifndef MATCH_WINDOW_H
#define MATCH_WINDOW_H

#include "base/token.h"
#include "match/matches.h"

struct window;

/* Borrows the cover. Is NULL if memory ran out. */
struct window *window_new(struct cover *cover);
void window_free(struct window *window);

/*
 * Finds the matches at `position`, which must not go back, that are at most `slack` bytes shorter
 * than the longest. They last until the next search. Is NULL if memory ran out.
 */
struct matches *window_search(struct window *window, size_t position, unsigned slack);

#endif
