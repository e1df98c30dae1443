/*
 * The dictionary of `star` and `idbe`: words in order of rank, the most frequent first. A word is
 * two or more ASCII letters, case kept. Each transform derives a word's code from its rank, so one
 * dictionary serves both.
 *
 * To make a file for `dict=` from texts in memory:
 *
 *     struct dictionary dictionary = {0};
 *     for each text: dictionary_count(&dictionary, text, err);
 *     dictionary_rank(&dictionary, err);
 *     dictionary_format(&dictionary, &file);
 *     dictionary_free(&dictionary);
 */
#ifndef METHODS_WORDS_DICTIONARY_H
#define METHODS_WORDS_DICTIONARY_H

#include "base/buffer.h"

enum {
    MIN_WORD_NBYTES = 2
};

#define NOT_A_WORD UINT32_MAX

/* Starts as {0}. Call dictionary_free() even after a failure. */
struct dictionary {
    struct buffer list;    /* each word and a line feed, in order of rank */
    struct buffer entries; /* where each word is in `list` */
    uint32_t nwords;
    uint32_t *slots; /* a hash table of ranks plus 1 */
    size_t nslots;
};

void dictionary_free(struct dictionary *dictionary);

/* Counts the words of one more text. It keeps no pointer into it. */
bool dictionary_count(struct dictionary *dictionary, struct bytes text, struct lzhide_error *err);

/* Ends the counting: sorts by falling frequency, and equally frequent words by their bytes. */
bool dictionary_rank(struct dictionary *dictionary, struct lzhide_error *err);

/* Gives the next rank to a word. Fails if it is not a word, or has a rank already. */
bool dictionary_add(struct dictionary *dictionary, struct bytes word, struct lzhide_error *err);

/* The rank, counted from 0, or NOT_A_WORD. */
uint32_t dictionary_find(const struct dictionary *dictionary, struct bytes word);
struct bytes dictionary_word(const struct dictionary *dictionary, uint32_t rank);

/* Appends the dictionary's file: a line that names the format, then a word to a line. */
void dictionary_format(const struct dictionary *dictionary, struct buffer *file);

/* Both fill an empty dictionary from such a file, however an editor saved it. */
bool dictionary_parse(struct bytes file, struct dictionary *dictionary, struct lzhide_error *err);
bool dictionary_read(const char *path, struct dictionary *dictionary, struct lzhide_error *err);

/* Fills an empty dictionary from the exact bytes of another's `list`. */
bool dictionary_parse_list(struct bytes list, struct dictionary *dictionary,
                           struct lzhide_error *err);

static inline bool is_letter(uint8_t byte)
{
    return (uint8_t)((byte | 0x20) - 'a') < 26;
}

/* The run of letters that starts at `at`, which may be empty. */
static inline struct bytes letters_at(struct bytes text, size_t at)
{
    size_t end = at;
    while (end < text.nbytes && is_letter(text.data[end]))
        end++;
    return (struct bytes){text.data + at, end - at};
}

#endif
