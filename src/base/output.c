#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/ints.h"

static const int INTERRUPTS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

/* A file beside the target. While it has a name, interrupts wait, so that none can strand it. */
struct draft {
    int fd;
    char name[PATH_MAX + 64];
    char target[PATH_MAX];
    sigset_t old_mask;
};

bool output_is_stdout(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

static const char *label_of(const char *path)
{
    return output_is_stdout(path) ? "standard output" : path;
}

static bool is_direct(const char *path)
{
    struct stat status;
    return output_is_stdout(path) || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static bool draft_open(struct draft *draft, const char *path, mode_t mode, struct lzhide_error *err)
{
    /* Write through a symbolic link rather than replace it. */
    if (!realpath(path, draft->target)) {
        if (errno != ENOENT || !*path || strlen(path) >= sizeof draft->target)
            return fail_errno(err, errno, path);
        snprintf(draft->target, sizeof draft->target, "%s", path);
    }
    sigset_t mask;
    sigemptyset(&mask);
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++)
        sigaddset(&mask, INTERRUPTS[i]);
    pthread_sigmask(SIG_BLOCK, &mask, &draft->old_mask);

    int folder_length = (int)(file_base_name(draft->target) - draft->target);
    for (unsigned attempt = 0;; attempt++) {
        snprintf(draft->name, sizeof draft->name, "%.*s.lzhide-%ld-%u", folder_length,
                 draft->target, (long)getpid(), attempt);
        draft->fd = open(draft->name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (draft->fd >= 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    int errnum = errno;
    pthread_sigmask(SIG_SETMASK, &draft->old_mask, NULL);
    return fail_errno(err, errnum, path);
}

/* Takes the draft's name away and lets interrupts through. The descriptor stays open. */
static void draft_unlink(struct draft *draft)
{
    unlink(draft->name);
    pthread_sigmask(SIG_SETMASK, &draft->old_mask, NULL);
}

static bool interrupt_is_waiting(const struct draft *draft)
{
    sigset_t waiting;
    sigpending(&waiting);
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
        struct sigaction action;
        sigaction(INTERRUPTS[i], NULL, &action);
        if (sigismember(&waiting, INTERRUPTS[i]) && !sigismember(&draft->old_mask, INTERRUPTS[i]) &&
            action.sa_handler != SIG_IGN)
            return true;
    }
    return false;
}

/* Gives the draft its target's name, unless `errnum` tells of a failure in writing it. */
static bool draft_finish(struct draft *draft, int errnum, const char *path,
                         struct lzhide_error *err)
{
    struct stat old;
    if (stat(draft->target, &old) == 0)
        fchmod(draft->fd, old.st_mode & 0777);
    if (close(draft->fd) != 0 && !errnum)
        errnum = errno;
    if (!errnum && interrupt_is_waiting(draft))
        errnum = EINTR;
    if (!errnum && rename(draft->name, draft->target) != 0)
        errnum = errno;
    if (errnum) {
        draft_unlink(draft);
        return fail_errno(err, errnum, path);
    }
    pthread_sigmask(SIG_SETMASK, &draft->old_mask, NULL);
    return true;
}

/* Returns 0 or an error number. */
static int write_all(int fd, struct bytes contents)
{
    for (size_t done = 0; done < contents.nbytes;) {
        ssize_t put = write(fd, contents.data + done, contents.nbytes - done);
        if (put < 0 && errno != EINTR)
            return errno;
        done += put > 0 ? (size_t)put : 0;
    }
    return 0;
}

static int copy_all(int from, int to)
{
    uint8_t chunk[1 << 16];
    for (off_t at = 0;;) {
        ssize_t got = pread(from, chunk, sizeof chunk, at);
        if (got <= 0)
            return got < 0 ? errno : 0;
        int errnum = write_all(to, (struct bytes){chunk, (size_t)got});
        if (errnum)
            return errnum;
        at += got;
    }
}

bool output_check_input(const char *path, const char *input, struct lzhide_error *err)
{
    struct stat out, in;
    if ((output_is_stdout(path) ? fstat(STDOUT_FILENO, &out) : stat(path, &out)) == 0 &&
        (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &in) : stat(input, &in)) == 0 &&
        S_ISREG(out.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
        return fail(err, LZHIDE_BAD_ARGUMENT,
                    "%s: the output would overwrite an input; choose another path", label_of(path));
    return true;
}

bool output_check(const char *path, struct lzhide_error *err)
{
    if (output_is_stdout(path))
        return true;
    struct stat out;
    bool exists = stat(path, &out) == 0;
    if (!exists && errno != ENOENT)
        return fail_errno(err, errno, path);
    if (exists && S_ISDIR(out.st_mode))
        return fail_errno(err, EISDIR, path);
    if (exists && access(path, W_OK) != 0)
        return fail_errno(err, errno, path);
    if (is_direct(path))
        return true;
    struct draft draft;
    if (!draft_open(&draft, path, 0600, err))
        return false;
    draft_unlink(&draft);
    close(draft.fd);
    return true;
}

bool output_write(const char *path, struct bytes contents, struct lzhide_error *err)
{
    if (is_direct(path)) {
        struct output output;
        if (!output_open(&output, path, err))
            return false;
        fflush(output.file);
        int errnum = write_all(fileno(output.file), contents);
        output_abort(&output);
        return !errnum || fail_errno(err, errnum, label_of(path));
    }
    struct draft draft;
    return draft_open(&draft, path, 0666, err) &&
           draft_finish(&draft, write_all(draft.fd, contents), path, err);
}

bool output_write_secret(const char *path, struct bytes contents, struct lzhide_error *err)
{
    if (output_is_stdout(path))
        return output_write(path, contents, err);
    struct draft draft;
    if (!draft_open(&draft, path, 0600, err))
        return false;
    /* Claim the name first: rename() alone would replace whatever has it. */
    int claim = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    int errnum = claim < 0 ? errno : write_all(draft.fd, contents);
    if (!errnum && fsync(draft.fd) != 0)
        errnum = errno;
    if (!errnum && rename(draft.name, path) != 0)
        errnum = errno;
    if (claim >= 0) {
        close(claim);
        if (errnum)
            unlink(path);
    }
    close(draft.fd);
    draft_unlink(&draft);
    if (errnum == EEXIST)
        return fail(err, LZHIDE_IO_ERROR, "%s: exists, and is never overwritten", path);
    return !errnum || fail_errno(err, errnum, path);
}

bool output_open(struct output *output, const char *path, struct lzhide_error *err)
{
    *output = (struct output){.path = path, .spooled = !is_direct(path)};
    if (!output->spooled) {
        output->file = output_is_stdout(path) ? stdout : fopen(path, "wbe");
        return output->file || fail_errno(err, errno, label_of(path));
    }
    struct draft draft;
    if (!draft_open(&draft, path, 0600, err))
        return false;
    draft_unlink(&draft);
    output->file = fdopen(draft.fd, "wb");
    if (output->file)
        return true;
    close(draft.fd);
    return fail_memory(err);
}

bool output_commit(struct output *output, struct lzhide_error *err)
{
    bool ok = (fflush(output->file) == 0 && !ferror(output->file)) ||
              fail_errno(err, errno ? errno : EIO, label_of(output->path));
    struct draft draft;
    if (ok && output->spooled)
        ok = draft_open(&draft, output->path, 0666, err) &&
             draft_finish(&draft, copy_all(fileno(output->file), draft.fd), output->path, err);
    output_abort(output);
    return ok;
}

void output_abort(struct output *output)
{
    if (output->file && output->file != stdout)
        fclose(output->file);
    output->file = NULL;
}
