#include "methods/bwt/pipeline.h"

#include "base/ints.h"
#include "methods/bwt/arithmetic.h"
#include "methods/bwt/damage.h"
#include "methods/bwt/stages.h"

/* As in the paper's chain of programs, the order and the model go on from block to block. */
struct pipeline {
    struct recency recency;
    struct byte_model model;
    struct buffer column, work, runs;
};

static void pipeline_init(struct pipeline *pipeline)
{
    *pipeline = (struct pipeline){0};
    recency_init(&pipeline->recency);
    byte_model_init(&pipeline->model);
}

static void pipeline_free(struct pipeline *pipeline)
{
    buffer_free(&pipeline->column);
    buffer_free(&pipeline->work);
    buffer_free(&pipeline->runs);
}

static bool encode_block(struct pipeline *pipeline, struct bytes block,
                         struct arithmetic_encoder *encoder, struct lzhide_error *err)
{
    uint8_t *column = buffer_reserve(&pipeline->column, block.nbytes);
    void *work = buffer_reserve(&pipeline->work, block.nbytes * sizeof(int32_t));
    uint32_t mark_row;
    if (!column || !work)
        return fail_memory(err);
    if (!bwt_forward(block, column, work, &mark_row, err))
        return false;
    move_to_front(&pipeline->recency, column, block.nbytes);
    pipeline->runs.nbytes = 0;
    run_lengths((struct bytes){column, block.nbytes}, &pipeline->runs);
    arithmetic_put_uniform(encoder, mark_row - 1, (uint32_t)block.nbytes);
    arithmetic_put_bytes(encoder, &pipeline->model, buffer_bytes(&pipeline->runs));
    return buffer_ok(&pipeline->runs, err);
}

bool pipeline_encode(struct bytes data, size_t block_nbytes, struct buffer *out,
                     struct lzhide_error *err)
{
    buffer_put_varint(out, data.nbytes);
    buffer_put_varint(out, block_nbytes);
    struct pipeline pipeline;
    pipeline_init(&pipeline);
    struct arithmetic_encoder encoder = arithmetic_encoder_of(out);
    bool ok = true;
    for (struct cursor in = {data}; ok && in.rest.nbytes;)
        ok = encode_block(&pipeline, cursor_take(&in, min_of(block_nbytes, in.rest.nbytes)),
                          &encoder, err);
    arithmetic_finish(&encoder);
    pipeline_free(&pipeline);
    return ok && buffer_ok(out, err);
}

/* The column grows as it is read, so a stream that only claims a huge block gets no memory. */
static bool decode_runs(struct pipeline *pipeline, size_t nbytes,
                        struct arithmetic_decoder *decoder, struct lzhide_error *err)
{
    struct buffer *column = &pipeline->column;
    column->nbytes = 0;
    for (int previous = -1; column->nbytes < nbytes;) {
        if (column->capacity - column->nbytes <= UINT8_MAX && !buffer_reserve(column, 1 << 16))
            return fail_memory(err);
        uint8_t byte = arithmetic_get_byte(decoder, &pipeline->model);
        column->data[column->nbytes++] = byte;
        if (byte == previous) {
            size_t ncopies = arithmetic_get_byte(decoder, &pipeline->model);
            memset(column->data + column->nbytes, byte, ncopies);
            column->nbytes += ncopies;
        }
        previous = byte;
        if (arithmetic_failed(decoder))
            return check_not_cut(decoder->in, err) && fail_damaged(err, "a code is out of range");
    }
    return column->nbytes == nbytes || fail_damaged(err, "a run passes the end of its block");
}

static bool decode_block(struct pipeline *pipeline, size_t nbytes,
                         struct arithmetic_decoder *decoder, struct buffer *data,
                         const struct printer *printer, struct lzhide_error *err)
{
    size_t coded_nbytes = decoder->in->rest.nbytes;
    uint32_t mark_row = 1 + arithmetic_get_uniform(decoder, (uint32_t)nbytes);
    if (!decode_runs(pipeline, nbytes, decoder, err))
        return false;
    if (printer)
        print_line(printer, "block bytes=%zu coded_bytes=%zu mark_row=%u", nbytes,
                   coded_nbytes - decoder->in->rest.nbytes, mark_row);
    move_to_front_inverse(&pipeline->recency, pipeline->column.data, nbytes);
    void *work = buffer_reserve(&pipeline->work, nbytes * sizeof(uint32_t));
    uint8_t *block = buffer_extend(data, nbytes);
    if (!work || !block)
        return fail_memory(err);
    return bwt_inverse(buffer_bytes(&pipeline->column), mark_row, work, block) ||
           fail_damaged(err, "a block is not the transform of any text");
}

bool pipeline_decode(struct cursor *in, uint64_t max_nbytes, struct buffer *data,
                     const struct printer *printer, struct lzhide_error *err)
{
    uint64_t nbytes = cursor_varint(in);
    uint64_t block_nbytes = cursor_varint(in);
    struct arithmetic_decoder decoder = arithmetic_decoder_of(in);
    if (!check_not_cut(in, err))
        return false;
    if (nbytes > max_nbytes)
        return fail_damaged(err, "it is longer than its text allows");
    if (block_nbytes < MIN_BLOCK_NBYTES || block_nbytes > MAX_BLOCK_NBYTES)
        return fail_damaged(err, "its block size is out of range");

    struct pipeline pipeline;
    pipeline_init(&pipeline);
    bool ok = true;
    for (uint64_t at = 0; ok && at < nbytes; at += block_nbytes)
        ok = decode_block(&pipeline, min_of(block_nbytes, nbytes - at), &decoder, data, printer,
                          err);
    pipeline_free(&pipeline);
    return ok;
}
