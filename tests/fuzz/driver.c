/*
 * The entry points of libFuzzer. FUZZ_TARGET names the target, and if FUZZ_SEEDS names a folder
 * the target's seeds are written there first.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/output.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t nbytes);

/* libFuzzer passes no context. */
static const struct fuzz_target *target;
static struct fuzz_world world;

static void write_seed(void *folder, struct bytes seed)
{
    struct lzhide_error err;
    struct buffer path = {0};
    buffer_printf(&path, "%s/seed-%08x", (const char *)folder, digest_crc32(0, seed));
    assert_ok(output_write(buffer_string(&path), seed, &err));
    buffer_free(&path);
}

static void clean_up(void)
{
    fuzz_world_free(&world);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; name && FUZZ_TARGETS[i]; i++)
        if (strcmp(name, FUZZ_TARGETS[i]->name) == 0)
            target = FUZZ_TARGETS[i];
    if (!target) {
        fputs("set FUZZ_TARGET to one of the targets in tests/fuzz/README.md\n", stderr);
        exit(2);
    }
    world = fuzz_world_new();
    atexit(clean_up);
    char *folder = getenv("FUZZ_SEEDS");
    if (folder)
        target->make_seeds(&world, &(struct seed_sink){write_seed, folder});
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t nbytes)
{
    target->run(&world, (struct bytes){data, nbytes});
    return 0;
}
