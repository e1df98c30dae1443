/* The dictionary in memory: counting, ranking and finding words. */
#include "methods/words/dictionary.h"

#include <stdlib.h>

#include "base/ints.h"

enum {
    FIRST_NSLOTS = 1 << 10,
    /* Leaves room for the first line, so that every dictionary's file can be read again. */
    MAX_LIST_NBYTES = LZHIDE_MAX_TEXT_NBYTES - 64
};

struct entry {
    uint32_t start, nbytes;
    uint64_t frequency;
};

static struct entry *entries_of(const struct dictionary *dictionary)
{
    return (struct entry *)dictionary->entries.data;
}

void dictionary_free(struct dictionary *dictionary)
{
    buffer_free(&dictionary->list);
    buffer_free(&dictionary->entries);
    free(dictionary->slots);
    *dictionary = (struct dictionary){0};
}

struct bytes dictionary_word(const struct dictionary *dictionary, uint32_t rank)
{
    const struct entry *entry = &entries_of(dictionary)[rank];
    return (struct bytes){dictionary->list.data + entry->start, entry->nbytes};
}

static uint32_t hash_of(struct bytes word)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < word.nbytes; i++)
        hash = (hash + word.data[i]) * 0x9e3779b97f4a7c15;
    return (uint32_t)(hash >> 32);
}

/* The slot that holds the word, or the empty one where it belongs. */
static uint32_t *slot_of(const struct dictionary *dictionary, struct bytes word)
{
    for (size_t at = hash_of(word);; at++) {
        uint32_t *slot = &dictionary->slots[at & (dictionary->nslots - 1)];
        if (!*slot || bytes_equal(word, dictionary_word(dictionary, *slot - 1)))
            return slot;
    }
}

uint32_t dictionary_find(const struct dictionary *dictionary, struct bytes word)
{
    uint32_t slot = dictionary->nslots ? *slot_of(dictionary, word) : 0;
    return slot ? slot - 1 : NOT_A_WORD;
}

static bool grow_table(struct dictionary *dictionary, struct lzhide_error *err)
{
    size_t nslots = max_of(FIRST_NSLOTS, 2 * dictionary->nslots);
    uint32_t *slots = calloc(nslots, sizeof *slots);
    if (!slots)
        return fail_memory(err);
    free(dictionary->slots);
    dictionary->slots = slots;
    dictionary->nslots = nslots;
    for (uint32_t rank = 0; rank < dictionary->nwords; rank++)
        *slot_of(dictionary, dictionary_word(dictionary, rank)) = rank + 1;
    return true;
}

static bool append_new(struct dictionary *dictionary, struct bytes word, struct lzhide_error *err)
{
    if (dictionary->list.nbytes + word.nbytes >= MAX_LIST_NBYTES)
        return fail(err, LZHIDE_TOO_LARGE, "the dictionary would be over the limit of 2 GiB");
    if (dictionary->nwords >= dictionary->nslots / 2 && !grow_table(dictionary, err))
        return false;
    struct entry entry = {(uint32_t)dictionary->list.nbytes, (uint32_t)word.nbytes, 1};
    buffer_append(&dictionary->entries, &entry, sizeof entry);
    buffer_append(&dictionary->list, word.data, word.nbytes);
    buffer_put_byte(&dictionary->list, '\n');
    if (!buffer_ok(&dictionary->entries, err) || !buffer_ok(&dictionary->list, err))
        return false;
    *slot_of(dictionary, word) = dictionary->nwords + 1;
    dictionary->nwords++;
    return true;
}

bool dictionary_add(struct dictionary *dictionary, struct bytes word, struct lzhide_error *err)
{
    int shown = (int)min_of(word.nbytes, 40);
    if (word.nbytes < MIN_WORD_NBYTES || letters_at(word, 0).nbytes != word.nbytes)
        return fail(err, LZHIDE_BAD_DATA, "'%.*s' is not a word of two or more ASCII letters",
                    shown, (const char *)word.data);
    if (dictionary_find(dictionary, word) != NOT_A_WORD)
        return fail(err, LZHIDE_BAD_DATA, "'%.*s' is listed twice", shown, (const char *)word.data);
    return append_new(dictionary, word, err);
}

bool dictionary_count(struct dictionary *dictionary, struct bytes text, struct lzhide_error *err)
{
    for (size_t at = 0; at < text.nbytes;) {
        struct bytes word = letters_at(text, at);
        at += word.nbytes + 1;
        if (word.nbytes < MIN_WORD_NBYTES)
            continue;
        uint32_t rank = dictionary_find(dictionary, word);
        if (rank != NOT_A_WORD)
            entries_of(dictionary)[rank].frequency++;
        else if (!append_new(dictionary, word, err))
            return false;
    }
    return true;
}

struct counted_word {
    struct bytes word;
    uint64_t frequency;
};

static int compare_counted(const void *left, const void *right)
{
    const struct counted_word *a = left, *b = right;
    if (a->frequency != b->frequency)
        return a->frequency > b->frequency ? -1 : 1;
    /* The line feed after the shorter word is below every letter. */
    return memcmp(a->word.data, b->word.data, min_of(a->word.nbytes, b->word.nbytes) + 1);
}

bool dictionary_rank(struct dictionary *dictionary, struct lzhide_error *err)
{
    struct counted_word *counted = calloc(dictionary->nwords + 1, sizeof *counted);
    if (!counted)
        return fail_memory(err);
    for (uint32_t i = 0; i < dictionary->nwords; i++)
        counted[i] = (struct counted_word){dictionary_word(dictionary, i),
                                           entries_of(dictionary)[i].frequency};
    qsort(counted, dictionary->nwords, sizeof *counted, compare_counted);

    struct dictionary ranked = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < dictionary->nwords; i++)
        ok = append_new(&ranked, counted[i].word, err);
    free(counted);
    dictionary_free(dictionary);
    *dictionary = ranked;
    return ok;
}
