// Asks Linux for huge pages, as NumPy does: faulting in small ones costs more than parsing the text that fills them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace pbenc {

template <class Item>
void reserve_to_fill(std::vector<Item>& items, size_t count) {
    items.reserve(count);
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t page = 1 << 21;
    uintptr_t start = reinterpret_cast<uintptr_t>(items.data());
    uintptr_t first = (start + page - 1) / page * page, end = (start + count * sizeof(Item)) / page * page;
    if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);  // only a hint
#endif
}

}  // namespace pbenc
