/*
 * The one walk over a text. A rule offers candidates; a message picks among them (embedding), or
 * a parse tells which were picked (extracting). Capacities and profiles are embeddings too.
 */
#ifndef CHOICE_WALK_H
#define CHOICE_WALK_H

#include "choice/chooser.h"

struct step {
    size_t position;
    size_t end; /* of the token and its symbol */
    struct token token;
    struct candidates candidates;
    bool carries;          /* the extractor must find this very token here */
    uint64_t hidden_nbits; /* up to and including this step */
};

struct token_sink {
    void (*put)(void *context, const struct step *step);
    void *context;
};

struct token_source {
    /* Finds the token that starts at `position`, which only grows. False if none does. */
    bool (*token_at)(void *context, size_t position, struct token *token);
    void *context;
};

/* After the message ends, and throughout if it is NULL, the tokens are the rule's plain ones. */
bool walk_embed(struct rule *rule, struct scheme scheme, const struct secret *key,
                const struct message *message, struct token_sink sink, struct lzhide_error *err);

/* Stops, and succeeds, at the harvest's goal or at a token that no message would have picked. */
bool walk_extract(struct rule *rule, struct scheme scheme, const struct secret *key,
                  struct token_source source, struct harvest *harvest, struct lzhide_error *err);

#endif
