#include <strata/tools/large_pages.hpp>

#include <sys/mman.h>

#include <cstdlib>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace strata {

void prefer_large_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    constexpr int page = 2 << 20;
    constexpr int reserve = 128 * page; // only addresses, until they are used
    constexpr int usual_mappings = 65536;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, 2 * reserve);
    mallopt(M_MMAP_MAX, 0);
    if (void* const heap = std::aligned_alloc(page, reserve)) {
        madvise(heap, reserve, MADV_HUGEPAGE);
        std::free(heap);
    }
    mallopt(M_MMAP_MAX, usual_mappings);
#endif
}

} // namespace strata
