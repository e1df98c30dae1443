/* The walk, under every scheme, over a rule that has no text behind it. */
#include "choice/walk.h"
#include "support/parses.h"

enum {
    NPOSITIONS = 600,
    NCODES = CODE_RADIX + 1,
    NKEYINGS = KEYING_BBS + 1
};

/* Every token is one byte long, and candidate n has the offset n + 1. The last is the plain one. */
struct toy_rule {
    struct rule rule;
    struct candidates here;
};

static struct candidates candidates_at(size_t position)
{
    return (struct candidates){position * position % 23, position % 7 != 0};
}

static bool is_choice(size_t position)
{
    return candidates_at(position).can_carry && candidates_at(position).count > 1;
}

static struct token plain_at(size_t position)
{
    return (struct token){(uint32_t)candidates_at(position).count, 1};
}

static bool find(struct rule *rule, size_t position, struct candidates *candidates)
{
    *candidates = ((struct toy_rule *)rule)->here = candidates_at(position);
    return true;
}

static struct token plain(struct rule *rule)
{
    return (struct token){(uint32_t)((struct toy_rule *)rule)->here.count, 1};
}

static struct token nth(struct rule *rule, uint64_t index)
{
    require(index < ((struct toy_rule *)rule)->here.count);
    return (struct token){(uint32_t)index + 1, 1};
}

static bool index_of(struct rule *rule, struct token token, uint64_t *index)
{
    *index = (uint64_t)token.offset - 1;
    return *index < ((struct toy_rule *)rule)->here.count;
}

static void rewind_rule(struct rule *rule)
{
    (void)rule;
}

static const struct toy_rule TOY = {{NPOSITIONS, 0, find, plain, nth, index_of, rewind_rule}};

struct parse {
    struct step steps[NPOSITIONS];
    uint64_t hidden_nbits;
};

static void put_step(void *context, const struct step *step)
{
    struct parse *parse = context;
    require(step->end == step->position + 1 && step->hidden_nbits >= parse->hidden_nbits);
    parse->steps[step->position] = *step;
    parse->hidden_nbits = step->hidden_nbits;
}

/* Like a stored block, it has forgotten the tokens that carry nothing. */
static bool token_at(void *context, size_t position, struct token *token)
{
    const struct step *step = &((const struct parse *)context)->steps[position];
    *token = step->token;
    return step->carries;
}

static struct parse embed(struct scheme scheme, uint64_t key_seed, const struct message *message)
{
    struct lzhide_error err;
    struct toy_rule toy = TOY;
    struct secret key = secret_of_seed(key_seed);
    struct parse parse = {0};
    assert_ok(
        walk_embed(&toy.rule, scheme, &key, message, (struct token_sink){put_step, &parse}, &err));
    return parse;
}

/* Whether the parse gives the message's first `nbits` bits, and exactly those if it is endless. */
static bool yields(struct parse *parse, struct scheme scheme, uint64_t key_seed,
                   const struct message *message, uint64_t nbits)
{
    struct lzhide_error err;
    struct toy_rule toy = TOY;
    struct secret key = secret_of_seed(key_seed);
    struct harvest harvest = {.goal_nbits = message->nbits};
    assert_ok(walk_extract(&toy.rule, scheme, &key, (struct token_source){token_at, parse},
                           &harvest, &err));
    bool matches = harvest_matches(&harvest, message, nbits) &&
                   (message->nbits != ENDLESS || harvest.nbits == nbits);
    buffer_free(&harvest.bits);
    return matches;
}

static void every_scheme_gives_the_message_to_its_key_alone(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 2 * NCODES * NKEYINGS; i++) {
        struct scheme scheme = {i % NCODES, i % NKEYINGS, i >= NCODES * NKEYINGS};
        struct message message = message_of_seed(i, i % 5 < 2 ? ENDLESS : 100 + i);
        struct parse parse = embed(scheme, 1, &message);
        assert_in_range(parse.hidden_nbits, min_of(message.nbits, NPOSITIONS), message.nbits);
        assert_true(yields(&parse, scheme, 1, &message, parse.hidden_nbits));
        message.nbits = 64;
        assert_false(yields(&parse, scheme, 2, &message, message.nbits));
    }
}

static void the_plain_tokens_follow_the_message(void **state)
{
    (void)state;
    struct scheme scheme = {CODE_TREE, KEYING_ROTATION};
    const struct message some = message_of_seed(1, 200), none = message_of_seed(1, 0);
    const struct message *const messages[] = {&some, &none, NULL};
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        struct parse parse = embed(scheme, 1, messages[i]);
        assert_int_equal(parse.hidden_nbits, messages[i] ? messages[i]->nbits : 0);
        for (size_t at = 0; at < NPOSITIONS; at++) {
            bool is_hiding = (at ? parse.steps[at - 1].hidden_nbits : 0) < parse.hidden_nbits;
            assert_int_equal(parse.steps[at].carries, is_hiding && is_choice(at));
            require(parse.steps[at].carries || parse.steps[at].token.offset == plain_at(at).offset);
        }
    }
}

static void extraction_stops_at_a_token_that_is_no_candidate(void **state)
{
    (void)state;
    struct scheme scheme = {CODE_TREE, KEYING_AES_LABELS};
    struct message message = message_of_seed(1, ENDLESS);
    struct parse parse = embed(scheme, 1, &message);
    size_t at = NPOSITIONS / 2;
    while (!is_choice(at))
        at++;
    parse.steps[at].token.offset = 99;
    assert_true(yields(&parse, scheme, 1, &message, parse.steps[at - 1].hidden_nbits));
}

/* Even under floor, whose own leaves never reach the last of three candidates. */
static void a_rotation_reaches_every_candidate(void **state)
{
    (void)state;
    static const uint8_t ZEROS[64];
    struct message zeros = message_of_bytes((struct bytes){ZEROS, sizeof ZEROS});
    const size_t position = 16;
    assert_int_equal(candidates_at(position).count, 3);
    unsigned npicks[3] = {0};
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct parse parse = embed((struct scheme){CODE_FLOOR, KEYING_ROTATION}, seed, &zeros);
        npicks[parse.steps[position].token.offset - 1]++;
    }
    for (size_t i = 0; i < COUNT_OF(npicks); i++)
        assert_in_range(npicks[i], 60, 140);
}

static void a_spread_message_lies_in_a_keyed_subset(void **state)
{
    (void)state;
    struct message message = message_of_seed(1, 200);
    for (enum keying keying = KEYING_ROTATION; keying <= KEYING_BBS; keying++) {
        struct scheme scheme = {CODE_TREE, keying, .spread = true};
        struct parse one = embed(scheme, 1, &message), other = embed(scheme, 2, &message);
        assert_in_range(one.steps[NPOSITIONS / 2].hidden_nbits, 50, 150);
        size_t nused = 0, nshared = 0, nunused = 0, nplain = 0;
        for (size_t at = 1; at < NPOSITIONS; at++) {
            bool is_used = one.steps[at].hidden_nbits > one.steps[at - 1].hidden_nbits;
            nused += is_used;
            nshared += is_used && other.steps[at].hidden_nbits > other.steps[at - 1].hidden_nbits;
            if (is_choice(at) && !is_used) {
                nunused++;
                nplain += one.steps[at].token.offset == plain_at(at).offset;
            }
        }
        assert_true(nshared < nused / 2);
        /* The others pick at random, so that they do not stand out. */
        assert_in_range(nplain, nunused / 20, nunused / 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scheme_gives_the_message_to_its_key_alone),
        cmocka_unit_test(the_plain_tokens_follow_the_message),
        cmocka_unit_test(extraction_stops_at_a_token_that_is_no_candidate),
        cmocka_unit_test(a_rotation_reaches_every_candidate),
        cmocka_unit_test(a_spread_message_lies_in_a_keyed_subset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
