/* A hint to the kernel that a large array will be used all over, which saves page faults. */
#ifndef BASE_PAGES_H
#define BASE_PAGES_H

#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

/* Call it before the memory is first written. It changes nothing else, and cannot fail. */
static inline void prefer_huge_pages(void *memory, size_t nbytes)
{
#ifdef MADV_HUGEPAGE
    const size_t huge_nbytes = (size_t)2 << 20;
    size_t skipped = -(uintptr_t)memory % huge_nbytes;
    if (memory && nbytes >= skipped + huge_nbytes)
        madvise((char *)memory + skipped, (nbytes - skipped) / huge_nbytes * huge_nbytes,
                MADV_HUGEPAGE);
#else
    (void)memory;
    (void)nbytes;
#endif
}

#endif
