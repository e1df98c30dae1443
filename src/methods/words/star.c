/*
 * `star`: star encoding, as section 1 of Govindan and Shajee Mohan shows it. A word keeps its
 * length, and as many of its letters as possible become '*'.
 *
 * In order of rank, each word takes the first form that no earlier word has: all stars, then one
 * letter kept, then two, then three. Looking no further than that, among the first twelve letters,
 * bounds the work for a word whatever the dictionary. A word that finds no form stays as it is.
 */
#include <stdlib.h>

#include "base/ints.h"
#include "methods/bwt/damage.h"
#include "methods/words/transform.h"

enum {
    STAR = '*',
    ESCAPE = 0x1b, /* goes before each of the text's own stars and escapes */
    MAX_KEPT = 3,
    KEEPABLE_NBYTES = 12,
    KEEPS_ALL = UINT16_MAX
};

struct form_slot {
    uint64_t form; /* 0 in an empty slot */
    uint32_t rank;
};

/* The forms of a dictionary's words, in both directions. */
struct forms {
    uint16_t *kept; /* by rank: a bit for each letter that stays, or KEEPS_ALL */
    struct form_slot *slots;
    unsigned slot_nbits;
};

/* A form in 61 bits: its length, which letters it keeps, and the low six bits of each. */
static uint64_t form_of(struct bytes word, unsigned kept)
{
    uint64_t letters = 0;
    for (unsigned rest = kept; rest; rest &= rest - 1)
        letters = letters << 6 | (word.data[__builtin_ctz(rest)] & 63);
    return ((uint64_t)word.nbytes << KEEPABLE_NBYTES | kept) << 6 * MAX_KEPT | letters;
}

/* The slot that holds the form, or the empty one where it belongs. */
static struct form_slot *slot_of(const struct forms *forms, uint64_t form)
{
    for (uint64_t at = form * 0x9e3779b97f4a7c15 >> (64 - forms->slot_nbits);; at++) {
        struct form_slot *slot = &forms->slots[at & (((uint64_t)1 << forms->slot_nbits) - 1)];
        if (!slot->form || slot->form == form)
            return slot;
    }
}

/* The next larger number with as many bits set; after 0, one beyond every word. */
static unsigned next_subset(unsigned set)
{
    if (!set)
        return 1u << KEEPABLE_NBYTES;
    unsigned carried = set + (set & -set);
    return carried | (set ^ carried) >> (2 + __builtin_ctz(set));
}

static uint16_t claim_form(struct forms *forms, struct bytes word, uint32_t rank)
{
    unsigned end = 1u << min_of(word.nbytes, KEEPABLE_NBYTES);
    for (unsigned nkept = 0; nkept <= MAX_KEPT && nkept < word.nbytes; nkept++) {
        for (unsigned kept = (1u << nkept) - 1; kept < end; kept = next_subset(kept)) {
            uint64_t form = form_of(word, kept);
            struct form_slot *slot = slot_of(forms, form);
            if (!slot->form) {
                *slot = (struct form_slot){form, rank};
                return (uint16_t)kept;
            }
        }
    }
    return KEEPS_ALL;
}

/* Call forms_free() either way. */
static bool forms_assign(const struct dictionary *dictionary, struct forms *forms,
                         struct lzhide_error *err)
{
    forms->slot_nbits = 1 + ceil_log2(dictionary->nwords);
    forms->slots = calloc((size_t)1 << forms->slot_nbits, sizeof *forms->slots);
    forms->kept = calloc(dictionary->nwords + 1, sizeof *forms->kept);
    if (!forms->slots || !forms->kept)
        return fail_memory(err);
    for (uint32_t rank = 0; rank < dictionary->nwords; rank++)
        forms->kept[rank] = claim_form(forms, dictionary_word(dictionary, rank), rank);
    return true;
}

static void forms_free(struct forms *forms)
{
    free(forms->kept);
    free(forms->slots);
}

static void put_form(uint8_t *to, struct bytes word, unsigned kept)
{
    if (kept == KEEPS_ALL) {
        memcpy(to, word.data, word.nbytes);
        return;
    }
    memset(to, STAR, word.nbytes);
    for (; kept; kept &= kept - 1)
        to[__builtin_ctz(kept)] = word.data[__builtin_ctz(kept)];
}

static bool put_text(const struct dictionary *dictionary, const struct forms *forms,
                     struct bytes text, struct buffer *coded, struct lzhide_error *err)
{
    uint8_t *start = buffer_reserve(coded, 2 * text.nbytes), *to = start;
    if (!start)
        return fail_memory(err);
    for (size_t at = 0; at < text.nbytes;) {
        struct bytes word = letters_at(text, at);
        if (word.nbytes < MIN_WORD_NBYTES) {
            if (text.data[at] == STAR || text.data[at] == ESCAPE)
                *to++ = ESCAPE;
            *to++ = text.data[at++];
            continue;
        }
        uint32_t rank = dictionary_find(dictionary, word);
        put_form(to, word, rank == NOT_A_WORD ? KEEPS_ALL : forms->kept[rank]);
        to += word.nbytes;
        at += word.nbytes;
    }
    coded->nbytes += (size_t)(to - start);
    return true;
}

static bool forward(const struct dictionary *dictionary, struct bytes text, struct buffer *coded,
                    struct lzhide_error *err)
{
    struct forms forms;
    bool ok =
        forms_assign(dictionary, &forms, err) && put_text(dictionary, &forms, text, coded, err);
    forms_free(&forms);
    return ok;
}

/* The word of a token that holds a star, or NOT_A_WORD. */
static uint32_t rank_of_token(const struct forms *forms, struct bytes token)
{
    unsigned kept = 0, nkept = 0;
    for (size_t i = 0; i < token.nbytes; i++) {
        if (token.data[i] == STAR)
            continue;
        if (i >= KEEPABLE_NBYTES || ++nkept > MAX_KEPT)
            return NOT_A_WORD;
        kept |= 1u << i;
    }
    const struct form_slot *slot = slot_of(forms, form_of(token, kept));
    return slot->form ? slot->rank : NOT_A_WORD;
}

/* Takes an escaped byte, a run of letters and stars, or one other byte, and gives its text. */
static bool take_piece(const struct dictionary *dictionary, const struct forms *forms,
                       struct cursor *in, struct bytes *piece, struct lzhide_error *err)
{
    const uint8_t *data = in->rest.data;
    if (data[0] == ESCAPE) {
        cursor_take(in, 1);
        *piece = cursor_take(in, 1);
        return check_not_cut(in, err);
    }
    size_t nbytes = 0;
    bool has_star = false;
    for (; nbytes < in->rest.nbytes && (data[nbytes] == STAR || is_letter(data[nbytes])); nbytes++)
        has_star |= data[nbytes] == STAR;
    *piece = cursor_take(in, max_of(nbytes, 1));
    if (!has_star)
        return true;
    uint32_t rank = rank_of_token(forms, *piece);
    if (rank == NOT_A_WORD)
        return fail_damaged(err, "a starred word is not in the dictionary");
    *piece = dictionary_word(dictionary, rank);
    return true;
}

static bool inverse(const struct dictionary *dictionary, struct bytes coded, size_t max_nbytes,
                    struct buffer *text, struct lzhide_error *err)
{
    struct forms forms;
    struct bytes piece;
    bool ok = forms_assign(dictionary, &forms, err);
    for (struct cursor in = {coded}; ok && in.rest.nbytes;)
        ok = take_piece(dictionary, &forms, &in, &piece, err) &&
             words_append(text, piece, max_nbytes, err);
    forms_free(&forms);
    return ok;
}

const struct word_transform star_transform = {forward, inverse};

static bool encode(const struct encode_job *job, struct buffer *out, struct encode_report *report,
                   struct lzhide_error *err)
{
    return words_encode(&star_transform, job, out, report, err);
}

static bool decode(const struct decode_job *job, struct buffer *text, struct lzhide_error *err)
{
    return words_decode(&star_transform, job, text, err);
}

const struct method method_star = {
    .name = "star",
    .help = "most letters of each word become '*', then bwt (star encoding)",
    .params = {BLOCK_PARAM, DICT_PARAM},
    .encode = encode,
    .decode = decode,
    .inspect = words_inspect,
};
