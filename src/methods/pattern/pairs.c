#include "methods/pattern/pairs.h"

#include "base/ints.h"
#include "methods/bwt/damage.h"

/* The two lengths in the model that do not stand for themselves. */
enum {
    STRANGE = 0,
    LONG_MATCH = 255 /* the excess over this follows */
};

/* How many values there are for a long match's excess, or for the position of a match. */
static uint32_t nplaces(size_t document_nbytes, uint32_t length)
{
    return (uint32_t)(document_nbytes - length + 1);
}

static void put_pair(void *context, const struct step *step)
{
    struct pair_writer *writer = context;
    struct arithmetic_encoder *encoder = &writer->encoder;
    struct token token = step->token;
    uint8_t symbol = token.offset ? (uint8_t)min_of(token.length, LONG_MATCH) : STRANGE;
    arithmetic_put_bytes(encoder, &writer->lengths, (struct bytes){&symbol, 1});
    if (symbol == LONG_MATCH)
        arithmetic_put_uniform(encoder, token.length - LONG_MATCH,
                               nplaces(writer->document_nbytes, LONG_MATCH));
    if (symbol == STRANGE)
        arithmetic_put_uniform(encoder, writer->target.data[step->position], UINT8_MAX + 1);
    else
        arithmetic_put_uniform(encoder, token.offset - 1,
                               nplaces(writer->document_nbytes, token.length));
}

struct token_sink pair_writer_start(struct pair_writer *writer, struct bytes target,
                                    size_t document_nbytes, struct buffer *out)
{
    writer->encoder = arithmetic_encoder_of(out);
    byte_model_init(&writer->lengths);
    writer->target = target;
    writer->document_nbytes = document_nbytes;
    return (struct token_sink){put_pair, writer};
}

void pair_writer_finish(struct pair_writer *writer)
{
    arithmetic_finish(&writer->encoder);
}

void pair_reader_start(struct pair_reader *reader, size_t document_nbytes, size_t target_nbytes,
                       struct cursor *in)
{
    reader->decoder = arithmetic_decoder_of(in);
    byte_model_init(&reader->lengths);
    reader->document_nbytes = document_nbytes;
    reader->left_nbytes = reader->target_nbytes = target_nbytes;
}

static struct pair get_match(struct pair_reader *reader, uint32_t length)
{
    struct arithmetic_decoder *decoder = &reader->decoder;
    if (length == LONG_MATCH)
        length += arithmetic_get_uniform(decoder, nplaces(reader->document_nbytes, LONG_MATCH));
    return (struct pair){
        1 + arithmetic_get_uniform(decoder, nplaces(reader->document_nbytes, length)), length};
}

bool pair_get(struct pair_reader *reader, struct pair *pair, struct lzhide_error *err)
{
    struct arithmetic_decoder *decoder = &reader->decoder;
    uint8_t symbol = arithmetic_get_byte(decoder, &reader->lengths);
    if (symbol > reader->document_nbytes)
        return fail_damaged(err, "a pair is longer than the key document");
    if (symbol == STRANGE)
        *pair = (struct pair){0, 1, (uint8_t)arithmetic_get_uniform(decoder, UINT8_MAX + 1)};
    else
        *pair = get_match(reader, symbol);
    if (arithmetic_failed(decoder))
        return check_not_cut(decoder->in, err) && fail_damaged(err, "a code is out of range");
    if (pair->length > reader->left_nbytes)
        return fail_damaged(err, "a pair passes the end of the text");
    reader->left_nbytes -= pair->length;
    return true;
}

bool pair_token_at(void *context, size_t position, struct token *token)
{
    struct pair_reader *reader = context;
    struct lzhide_error unused; /* the stream is known to decode */
    while (reader->left_nbytes) {
        size_t start = reader->target_nbytes - reader->left_nbytes;
        struct pair pair;
        if (start > position || !pair_get(reader, &pair, &unused))
            return false;
        *token = (struct token){pair.position, pair.length};
        if (start == position)
            return true;
    }
    return false;
}
