/* The fuzz targets without a fuzzer: on their seeds, and on a few seeded mutations of each. */
#include "fuzz/fuzz.h"

enum {
    NMUTATIONS = 8
};

struct replay {
    const struct fuzz_target *target;
    struct fuzz_world world;
    struct rng rng;
    size_t nseeds, nrefused;
};

static void replay_seed(void *context, struct bytes seed)
{
    struct replay *replay = context;
    if (!replay->target->run(&replay->world, seed))
        stop_test(__FILE__, __LINE__, "%s refuses its seed %zu", replay->target->name,
                  replay->nseeds);
    replay->nseeds++;
    for (size_t i = 0; i < NMUTATIONS; i++) {
        size_t nbytes = i % 4 ? seed.nbytes : 1 + rng_below(&replay->rng, seed.nbytes);
        struct buffer mutant = make_text(TEXT_ONE_BYTE, nbytes, 0);
        memcpy(mutant.data, seed.data, nbytes);
        mutant.data[rng_below(&replay->rng, nbytes)] ^= 1 << rng_below(&replay->rng, 8);
        replay->nrefused += !replay->target->run(&replay->world, buffer_bytes(&mutant));
        buffer_free(&mutant);
    }
}

static void seeds_are_taken_and_mutants_survived(void **state)
{
    (void)state;
    for (size_t i = 0; FUZZ_TARGETS[i]; i++) {
        struct replay replay = {FUZZ_TARGETS[i], fuzz_world_new(), {i}};
        replay.target->make_seeds(&replay.world, &(struct seed_sink){replay_seed, &replay});
        fuzz_world_free(&replay.world);
        assert_true(replay.nrefused > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(seeds_are_taken_and_mutants_survived)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
