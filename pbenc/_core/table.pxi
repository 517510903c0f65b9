"""A hash table between lists of ints. A key may have several entries, and the newest comes first."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcmp
from libcpp.vector cimport vector

# from cnf.pxd: Entry, Table


cdef uint64_t digest_of(vector[int32_t]& key) noexcept nogil:
    cdef uint64_t digest = 0
    cdef size_t i
    for i in range(key.size()):
        digest = (digest + <uint64_t>key[i]) * 0x9E3779B97F4A7C15ULL
        digest ^= digest >> 29
    return digest


cdef int32_t match(Table* table, int32_t index, uint64_t digest, const int32_t* key, int32_t size) noexcept nogil:
    cdef Entry* entry
    while index >= 0:
        entry = &table.entries[index]
        if entry.digest == digest and entry.key_size == size:
            if memcmp(&table.words[entry.first], key, size * sizeof(int32_t)) == 0:
                break
        index = entry.older
    return index


cdef int32_t find_entry(Table* table, vector[int32_t]& key) noexcept nogil:
    """The newest entry with this key, or -1."""
    if table.entries.empty():
        return -1
    cdef uint64_t digest = digest_of(key)
    return match(table, table.buckets[digest & (table.buckets.size() - 1)], digest, key.data(), key.size())


cdef int32_t older_entry(Table* table, int32_t index) noexcept nogil:
    """The entry with the same key before this one, or -1."""
    cdef Entry* entry = &table.entries[index]
    return match(table, entry.older, entry.digest, &table.words[entry.first], entry.key_size)


cdef int32_t add_entry(Table* table, vector[int32_t]& key, const int32_t* words, size_t size) except -1 nogil:
    if table.entries.size() >= table.buckets.size():
        rehash(table)
        table.entries.reserve(table.buckets.size())
        table.words.reserve(4 * table.buckets.size())
    cdef uint64_t digest = digest_of(key)
    cdef int32_t* bucket = &table.buckets[digest & (table.buckets.size() - 1)]
    cdef size_t first = table.words.size()
    table.words.insert(table.words.end(), key.begin(), key.end())
    table.words.insert(table.words.end(), words, words + size)
    table.entries.push_back(Entry(digest, first, key.size(), size, bucket[0]))
    bucket[0] = table.entries.size() - 1
    return bucket[0]


cdef int rehash(Table* table) except -1 nogil:
    # Oldest first, so that each bucket lists its newest entry first, as `truncate` needs.
    cdef vector[int32_t] buckets
    buckets.resize(max(<size_t>256, 4 * table.buckets.size()), -1)
    cdef size_t i, bucket
    for i in range(table.entries.size()):
        bucket = table.entries[i].digest & (buckets.size() - 1)
        table.entries[i].older = buckets[bucket]
        buckets[bucket] = i
    table.buckets.swap(buckets)
    return 0


cdef inline size_t table_length(Table* table) noexcept nogil:
    return table.dropped + table.entries.size()


cdef void truncate(Table* table, size_t length) noexcept nogil:
    cdef Entry* newest
    while not table.entries.empty() and table_length(table) > length:
        newest = &table.entries.back()
        table.buckets[newest.digest & (table.buckets.size() - 1)] = newest.older
        while table.words.size() > newest.first:
            table.words.pop_back()
        table.entries.pop_back()


cdef void clear_table(Table* table) noexcept nogil:
    table.dropped = table_length(table)
    table.entries.clear()
    table.words.clear()
    table.buckets.clear()
