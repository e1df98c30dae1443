/* How the decoders of the baseline methods refuse a stream. */
#ifndef METHODS_BWT_DAMAGE_H
#define METHODS_BWT_DAMAGE_H

#include "base/buffer.h"

#define fail_damaged(err, cause) fail(err, LZHIDE_BAD_DATA, "the data is damaged: %s", cause)

/* Every field that was read was there. */
static inline bool check_not_cut(const struct cursor *in, struct lzhide_error *err)
{
    return !in->overrun || fail_damaged(err, "it ends too soon");
}

/* The same, and no byte is left. */
static inline bool check_at_end(const struct cursor *in, struct lzhide_error *err)
{
    return check_not_cut(in, err) &&
           (!in->rest.nbytes || fail_damaged(err, "bytes follow its end"));
}

#endif
