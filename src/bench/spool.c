#include "bench/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/ints.h"

const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static bool fail_spool(int errnum, struct lzhide_error *err)
{
    error_set_errno(err, errnum, temporary_folder());
    error_append(err, "; set TMPDIR to a folder with room for temporary files");
    return false;
}

static bool create(struct spool *spool, struct lzhide_error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/lzhide-XXXXXX", temporary_folder());
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd < 0)
        return fail_spool(errno, err);
    unlink(path);
    spool->file = fdopen(fd, "r+b");
    if (!spool->file)
        close(fd);
    return spool->file || fail_memory(err);
}

bool spool_write(struct spool *spool, uint64_t at, const void *data, size_t nbytes,
                 struct lzhide_error *err)
{
    if (!spool->file && !create(spool, err))
        return false;
    for (size_t done = 0; done < nbytes;) {
        ssize_t put = pwrite(fileno(spool->file), (const uint8_t *)data + done, nbytes - done,
                             (off_t)(at + done));
        if (put < 0 && errno != EINTR)
            return fail_spool(errno, err);
        done += put > 0 ? (size_t)put : 0;
    }
    spool->nbytes = max_of(spool->nbytes, at + nbytes);
    return true;
}

bool spool_append(struct spool *spool, const void *data, size_t nbytes, struct lzhide_error *err)
{
    return spool_write(spool, spool->nbytes, data, nbytes, err);
}

bool spool_read(const struct spool *spool, uint64_t at, void *data, size_t nbytes,
                struct lzhide_error *err)
{
    size_t nstored = min_of(nbytes, excess_of(spool->nbytes, at));
    memset((uint8_t *)data + nstored, 0, nbytes - nstored);
    for (size_t done = 0; done < nstored;) {
        ssize_t got =
            pread(fileno(spool->file), (uint8_t *)data + done, nstored - done, (off_t)(at + done));
        if (got == 0 || (got < 0 && errno != EINTR))
            return fail_spool(got ? errno : EIO, err);
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

bool spool_fetch(const struct spool *spool, uint64_t at, size_t nbytes, struct buffer *out,
                 struct lzhide_error *err)
{
    if (nbytes == 0)
        return true;
    void *room = buffer_extend(out, nbytes);
    return room ? spool_read(spool, at, room, nbytes, err) : fail_memory(err);
}

void spool_close(struct spool *spool)
{
    if (spool->file)
        fclose(spool->file);
    *spool = (struct spool){0};
}
