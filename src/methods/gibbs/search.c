/*
 * Each trial is a real embedding. Hidden bits fall with lambda roughly as a power of it, so the
 * next trial follows a secant through their logarithms, within the lambdas that are still open. A
 * budget becomes an aim in hidden bits too, because at the margin a bit of size buys lambda of
 * them.
 */
#include "methods/gibbs/search.h"

enum {
    MAX_TRIALS = 12,
    TOLERANCE_DIVISOR = 16000,
    FEW_BITS = 16,      /* keeps the logarithms of tiny capacities from mattering */
    LAMBDA_SHIFT = 50,  /* gives lambda 0 a logarithm */
    USUAL_LAMBDA = 1200 /* gives about the size of gzip -9 */
};

struct trial {
    unsigned lambda;
    uint64_t nbytes;
    uint64_t hidden_nbits;
    uint64_t capacity_nbits; /* estimated, if the message ended early */
};

struct search {
    const struct encode_job *job;
    const struct weight_tables *tables;
    bool fills_budget; /* or else it holds a message */
    int low, high;     /* the lambdas between these are open */
    unsigned ntrials;
    struct trial last, best;
    weight slope; /* how fast the logarithm of the hidden bits falls with that of lambda */
};

static bool is_valid(const struct search *search, struct trial trial)
{
    return search->fills_budget ? trial.nbytes <= search->job->max_stream_nbytes
                                : trial.hidden_nbits == search->job->message->nbits;
}

static bool is_better(const struct search *search, struct trial trial, struct trial other)
{
    bool valid = is_valid(search, trial);
    if (valid != is_valid(search, other))
        return valid;
    return valid == search->fills_budget ? trial.hidden_nbits > other.hidden_nbits
                                         : trial.nbytes < other.nbytes;
}

/*
 * How close to the aim is close enough, in hidden bits. In size that is 0.03% at first. It widens
 * with each trial, because the draws of some texts are noisier than that.
 */
static uint64_t tolerance_nbits(const struct search *search, struct trial trial)
{
    uint64_t size_nbits = 8 * trial.nbytes * (search->ntrials * search->ntrials + 4);
    return (size_nbits / TOLERANCE_DIVISOR + FEW_BITS) * (trial.lambda + LAMBDA_SHIFT) / LAMBDA_ONE;
}

/* The capacity that would just meet the aim. */
static uint64_t aim_nbits(const struct search *search, struct trial trial)
{
    if (!search->fills_budget)
        return search->job->message->nbits;
    uint64_t budget = min_of(search->job->max_stream_nbytes, 4 * trial.nbytes);
    uint64_t rate = 8 * (uint64_t)(trial.lambda + LAMBDA_SHIFT);
    return excess_of(trial.capacity_nbits + budget * rate / LAMBDA_ONE,
                     trial.nbytes * rate / LAMBDA_ONE);
}

static bool is_over(const struct search *search)
{
    struct trial best = search->best;
    uint64_t aim = aim_nbits(search, best), budget = search->job->max_stream_nbytes;
    uint64_t gap = max_of(aim, best.capacity_nbits) - min_of(aim, best.capacity_nbits);
    if (!is_valid(search, best))
        return search->last.lambda == (search->fills_budget ? MAX_LAMBDA : 0);
    bool is_close = gap <= tolerance_nbits(search, best) && (!budget || best.nbytes <= budget);
    return is_close || search->ntrials >= MAX_TRIALS ||
           best.lambda == (search->fills_budget ? 0 : MAX_LAMBDA);
}

static weight log_lambda(const struct search *search, unsigned lambda)
{
    return weight_of(search->tables, lambda + LAMBDA_SHIFT);
}

static weight log_nbits(const struct search *search, uint64_t nbits)
{
    return weight_of(search->tables, nbits + FEW_BITS);
}

static weight clamped(weight value, weight least, weight most)
{
    return value < least ? least : value > most ? most : value;
}

static void take_trial(struct search *search, struct trial trial)
{
    struct trial last = search->last;
    weight run = log_lambda(search, trial.lambda) - log_lambda(search, last.lambda);
    weight fall = log_nbits(search, last.capacity_nbits) - log_nbits(search, trial.capacity_nbits);
    /* Over a short run the noise of the draws would swamp the slope. */
    if (search->ntrials && (run > WEIGHT_STEPS / 32 || run < -WEIGHT_STEPS / 32))
        search->slope = clamped(fall * WEIGHT_STEPS / run, WEIGHT_STEPS / 4, 8 * WEIGHT_STEPS);
    if (search->ntrials++ == 0 || is_better(search, trial, search->best))
        search->best = trial;
    *(is_valid(search, trial) == search->fills_budget ? &search->high : &search->low) =
        (int)trial.lambda;
    search->last = trial;
}

/* Where the secant from the last trial meets the aim, but at most a factor of 8 away. */
static weight secant_lambda(const struct search *search)
{
    struct trial last = search->last;
    uint64_t aim = aim_nbits(search, last), margin = tolerance_nbits(search, last) / 2;
    aim = search->fills_budget ? excess_of(aim, margin) : aim + margin;
    weight step = (log_nbits(search, last.capacity_nbits) - log_nbits(search, aim)) * WEIGHT_STEPS /
                  search->slope;
    uint64_t gap =
        (uint64_t)(3 * WEIGHT_STEPS - clamped(step, -3 * WEIGHT_STEPS, 3 * WEIGHT_STEPS));
    uint64_t scaled = (uint64_t)(last.lambda + LAMBDA_SHIFT) * weight_share(search->tables, gap);
    return clamped((weight)((scaled >> (SHARE_NBITS - 4)) + 1) / 2 - LAMBDA_SHIFT, 0, MAX_LAMBDA);
}

static unsigned next_lambda(struct search *search)
{
    if (search->ntrials >= MAX_TRIALS)
        return search->fills_budget ? MAX_LAMBDA : 0;
    weight lambda = secant_lambda(search);
    /* Below 1 capacity soars, so a slope from far above says nothing there. */
    if (search->last.lambda > 2 * LAMBDA_ONE && lambda < USUAL_LAMBDA)
        lambda = USUAL_LAMBDA;

    /* The draws are noisy, so bounds that have met may be wrong: they open again. */
    if (search->high - search->low <= 2) {
        search->low = (int)clamped(search->low - search->low / 16 - 2, -1, MAX_LAMBDA);
        search->high = (int)clamped(search->high + search->high / 16 + 2, 0, MAX_LAMBDA + 1);
    }
    if (lambda <= search->low || lambda >= search->high)
        return (unsigned)(search->low + search->high) / 2;
    return (unsigned)lambda;
}

static void swap_buffers(struct buffer *a, struct buffer *b)
{
    struct buffer was = *a;
    *a = *b;
    *b = was;
}

/* What a search keeps of its best trial. */
struct winner {
    struct buffer stream;
    struct encode_report report;
    struct buffer layouts; /* from which it started */
};

static bool run_trials(struct odds *odds, struct search *search, struct winner *winner,
                       struct lzhide_error *err)
{
    struct encode_job job = *search->job;
    job.observer = NULL;
    struct buffer stream = {0}, layouts = {0};
    struct drawn drawn = {0};
    bool ok = true;
    for (unsigned lambda = search->fills_budget ? USUAL_LAMBDA : MAX_LAMBDA;;) {
        stream.nbytes = 0;
        /* Lambda 0 starts afresh, so that it holds what it held when capacity was measured. */
        layouts.nbytes = lambda ? layouts.nbytes : 0;
        struct drawing drawing = {&job, 0, lambda, buffer_bytes(&layouts)};
        ok = stream_draw(odds, &drawing, &stream, &drawn, err);
        if (!ok)
            break;
        uint64_t nbits = drawn.report.hidden_nbits;
        struct trial trial = {lambda, stream.nbytes, nbits, nbits};
        if (nbits && nbits == job.message->nbits)
            trial.capacity_nbits +=
                nbits / 8 * (job.text.nbytes - drawn.message_end) / drawn.message_end * 8;
        if (search->ntrials == 0 || is_better(search, trial, search->best)) {
            swap_buffers(&winner->stream, &stream);
            swap_buffers(&winner->layouts, &layouts);
            winner->report = drawn.report;
        }
        swap_buffers(&layouts, &drawn.layouts);
        take_trial(search, trial);
        if (is_over(search))
            break;
        lambda = next_lambda(search);
    }
    buffer_free(&stream);
    buffer_free(&layouts);
    buffer_free(&drawn.layouts);
    return ok;
}

static bool run_search(struct odds *odds, const struct encode_job *job, struct buffer *out,
                       struct encode_report *report, struct lzhide_error *err)
{
    struct search search = {job, &odds->tables, job->message->nbits == ENDLESS, -1, MAX_LAMBDA + 1};
    search.slope = search.fills_budget ? 2 * WEIGHT_STEPS : WEIGHT_STEPS / 2;
    struct winner winner = {0};
    bool ok = run_trials(odds, &search, &winner, err);
    if (ok && job->observer) {
        struct drawing again = {job, 0, search.best.lambda, buffer_bytes(&winner.layouts)};
        struct drawn drawn = {0};
        ok = stream_draw(odds, &again, out, &drawn, err);
        buffer_free(&drawn.layouts);
    } else if (ok) {
        buffer_append(out, winner.stream.data, winner.stream.nbytes);
    }
    *report = winner.report;
    buffer_free(&winner.stream);
    buffer_free(&winner.layouts);
    return ok;
}

bool search_lambda(struct odds *odds, const struct encode_job *job, struct buffer *out,
                   struct encode_report *report, struct lzhide_error *err)
{
    size_t start = out->nbytes;
    uint64_t budget = job->max_stream_nbytes;
    if (!run_search(odds, job, out, report, err))
        return false;
    if (!budget || out->nbytes - start <= budget || job->message->nbits == ENDLESS ||
        job->observer || report->lambda == MAX_LAMBDA)
        return true;

    /* Capacity is measured by filling the budget, and that search may reach better prices. */
    struct message padded = *job->message;
    struct encode_job filling = *job;
    struct encode_report filled;
    struct buffer stream = {0};
    padded.nbits = ENDLESS;
    filling.message = &padded;
    bool ok = run_search(odds, &filling, &stream, &filled, err) && buffer_ok(&stream, err);
    if (ok && stream.nbytes <= budget && filled.hidden_nbits >= job->message->nbits) {
        out->nbytes = start;
        buffer_append(out, stream.data, stream.nbytes);
        *report = filled;
        report->hidden_nbits = job->message->nbits;
    }
    buffer_free(&stream);
    return ok;
}
