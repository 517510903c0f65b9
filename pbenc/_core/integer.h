// Exact integers in one machine word. A value in [-2^62, 2^62) is stored inline and needs no interpreter;
// any other is a reference to a Python int, and operations on it take the GIL.
#pragma once

#include <Python.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <numeric>
#include <utility>
#include <vector>

// The paths for large values stay out of line, so that those for small ones are inlined.
#ifdef __GNUC__
#define PBENC_RARE __attribute__((noinline, cold))
#define PBENC_INLINE __attribute__((always_inline))
#else
#define PBENC_RARE
#define PBENC_INLINE
#endif

namespace pbenc {

class Integer {
public:
    Integer() noexcept : word(0) {}
    explicit Integer(int64_t number) : word(fits(number) ? number * 2 : box(number)) {}
    Integer(const Integer& other) noexcept : word(other.word) { if (!is_small()) retain(); }
    Integer(Integer&& other) noexcept : word(other.word) { other.word = 0; }
    Integer& operator=(Integer other) noexcept { std::swap(word, other.word); return *this; }
    PBENC_INLINE ~Integer() { if (!is_small()) release(); }

    // The caller holds the GIL for these two.
    static Integer from_python(PyObject* number) {
        int overflow;
        int64_t value = PyLong_AsLongLongAndOverflow(number, &overflow);
        if (!overflow && fits(value)) return Integer(value);
        Py_INCREF(number);
        Integer result;
        result.word = tag(number);
        return result;
    }
    PyObject* to_python() const {
        if (is_small()) return PyLong_FromLongLong(value());
        Py_INCREF(object());
        return object();
    }

    bool is_small() const { return !(word & 1); }
    int64_t value() const { return word >> 1; }  // only if is_small()
    bool is_zero() const { return word == 0; }
    bool is_one() const { return word == 2; }
    bool is_negative() const { return is_small() ? word < 0 : large_is_negative(); }

    Integer operator+(const Integer& b) const { return both_small(b) ? Integer(value() + b.value()) : apply(PyNumber_Add, b); }
    Integer operator-(const Integer& b) const { return both_small(b) ? Integer(value() - b.value()) : apply(PyNumber_Subtract, b); }
    Integer operator*(const Integer& b) const {
        return is_half() && b.is_half() ? Integer(value() * b.value()) : apply(PyNumber_Multiply, b);
    }
    Integer operator-() const { return Integer() - *this; }
    bool operator<(const Integer& b) const { return both_small(b) ? word < b.word : compare(b, Py_LT); }
    bool operator>(const Integer& b) const { return b < *this; }
    bool operator<=(const Integer& b) const { return !(b < *this); }
    bool operator==(const Integer& b) const { return both_small(b) ? word == b.word : compare(b, Py_EQ); }
    bool operator!=(const Integer& b) const { return !(*this == b); }

    // The rest take values that are not negative.
    Integer quotient(const Integer& b) const { return both_small(b) ? Integer(value() / b.value()) : apply(PyNumber_FloorDivide, b); }
    Integer remainder(const Integer& b) const { return both_small(b) ? Integer(value() % b.value()) : apply(PyNumber_Remainder, b); }
    Integer shifted_right(int64_t bits) const {
        return is_small() ? Integer(bits < 63 ? value() >> bits : 0) : apply(PyNumber_Rshift, Integer(bits));
    }
    Integer gcd(Integer b) const {
        Integer a = *this;
        while (!a.both_small(b)) {
            if (b.is_zero()) return a;
            a = std::exchange(b, a.remainder(b));
        }
        return Integer(std::gcd(a.value(), b.value()));
    }
    // Replaces `digits` with the binary digits, lowest first, without leading zeros.
    void binary(std::vector<char>& digits) const {
        digits.clear();
        if (is_small()) {
            char found[64];
            int length = 0;
            for (int64_t rest = value(); rest; rest >>= 1) found[length++] = rest & 1;
            digits.assign(found, found + length);
            return;
        }
        Gil held;
        Reference text(PyNumber_ToBase(object(), 2));
        const char* start = static_cast<const char*>(PyUnicode_DATA(text.object));
        for (Py_ssize_t i = PyUnicode_GET_LENGTH(text.object) - 1; i >= 2; --i) digits.push_back(start[i] == '1');
    }

private:
    int64_t word;  // twice the value, or a pointer plus one

    struct Gil {
        PyGILState_STATE state = PyGILState_Ensure();
        ~Gil() { PyGILState_Release(state); }
    };
    struct Reference {
        PyObject* object;
        explicit Reference(PyObject* owned) : object(owned) { if (!owned) throw std::bad_alloc(); }
        ~Reference() { Py_DECREF(object); }
    };

    static bool fits(int64_t number) { return number >= -(INT64_C(1) << 62) && number < (INT64_C(1) << 62); }
    static int64_t tag(PyObject* owned) { return static_cast<int64_t>(reinterpret_cast<uintptr_t>(owned)) | 1; }
    PBENC_RARE static int64_t box(int64_t number) {
        Gil held;
        PyObject* owned = PyLong_FromLongLong(number);
        if (!owned) throw std::bad_alloc();
        return tag(owned);
    }
    PyObject* object() const { return reinterpret_cast<PyObject*>(static_cast<uintptr_t>(word - 1)); }
    bool is_half() const { return is_small() && value() == static_cast<int32_t>(value()); }
    bool both_small(const Integer& b) const { return !((word | b.word) & 1); }
    PBENC_RARE void retain() const { Gil held; Py_INCREF(object()); }
    PBENC_RARE void release() const { Gil held; Py_DECREF(object()); }
    PBENC_RARE bool large_is_negative() const {
        Gil held;
        int overflow;
        long long number = PyLong_AsLongLongAndOverflow(object(), &overflow);
        return overflow ? overflow < 0 : number < 0;
    }
    // Allocates nothing, so a comparison cannot fail.
    PBENC_RARE bool compare(const Integer& b, int relation) const {
        if (is_small()) return relation == Py_LT && !b.large_is_negative();
        if (b.is_small()) return relation == Py_LT && large_is_negative();
        Gil held;
        return PyObject_RichCompareBool(object(), b.object(), relation) == 1;
    }
    PBENC_RARE Integer apply(PyObject* (*operation)(PyObject*, PyObject*), const Integer& b) const {
        Gil held;
        Reference left(to_python()), right(b.to_python());
        Reference result(operation(left.object, right.object));
        return from_python(result.object);
    }
};

struct Term {
    Integer weight;
    int32_t lit = 0;
    union {  // integer.pxd says which a term has
        int32_t path = 0;
        int32_t place, unless, part;
    };
};

inline void push_term(std::vector<Term>& terms, int32_t lit, const Integer& weight) { terms.push_back({weight, lit, {0}}); }

// Ties are broken in full, so the order does not depend on the standard library's sort.
inline void sort_by_weight(Term* first, Term* last) {
    std::sort(first, last, [](const Term& a, const Term& b) { return a.weight == b.weight ? a.lit < b.lit : a.weight < b.weight; });
}

inline void sort_by_variable(Term* first, Term* last) {
    auto before = [](const Term& a, const Term& b) { return std::abs(a.lit) < std::abs(b.lit); };
    if (!std::is_sorted(first, last, before)) std::sort(first, last, before);
}

inline void sort_by_place(Term* first, Term* last) {
    std::sort(first, last, [](const Term& a, const Term& b) { return a.place < b.place; });
}

}  // namespace pbenc
