// What every LAPACK routine does around its work: check the arguments, answer a workspace query, set INFO.
#pragma once

#include <algorithm>
#include <cctype>
#include <cstring>
#include <exception>
#include <span>

#include "base/entries.hpp"
#include "francis/error.hpp"
#include "francis/pencil_results.hpp"
#include "platform/host_function.hpp"

namespace francis::lapack {

/// Prints a line, if FRANCIS_TRACE or FRANCIS_LAPACK_TRACE is set.
void trace(const char* routine, const char* event);

/// What XERBLA would print.
void print_bad_argument(const char* routine, int position);

template <class Int>
using Xerbla = void(const char* routine, const Int* position, std::size_t length);

inline bool is_letter(const char* argument, char letter) {
    return std::toupper(static_cast<unsigned char>(*argument)) == letter;
}

/// The least leading dimension or workspace for n entries.
inline Index at_least_one(Index n) {
    return std::max(Index{1}, n);
}

/// A Fortran array of order n.
template <class T>
ColumnView<T> square(T* data, Index n, Index leading) {
    return {data, n, n, leading};
}

/// Empty if the caller does not want it.
template <class T>
ColumnView<T> square_if(bool is_wanted, T* data, Index n, Index leading) {
    return is_wanted ? square(data, n, leading) : ColumnView<T>{};
}

/// After a failure no output may look like an answer, since many callers never look at INFO.
template <class T>
void spoil(ColumnView<T> a) {
    fill_entries(a.view(), not_a_number<T>());
}

/// All that depends on the Schur form of a diagonal block. What is left is triangular.
template <class T>
void spoil_schur_form(ColumnView<T> t, Range block) {
    for (Index j = block.begin; j < t.cols; ++j) {
        const bool is_inside = j < block.end;
        spoil(t.block(is_inside ? Range{0, j + 1} : block, {j, j + 1}));
        if (is_inside) fill_entries(t.block({j + 1, block.end}, {j, j + 1}).view(), T{0});
    }
}

/// `Int` is the caller's INTEGER.
template <class Int>
class Call {
public:
    /// `routine` is in capitals.
    Call(const char* routine, HostFunction<Xerbla<Int>>* xerbla, Int* info)
        : routine_(routine), xerbla_(xerbla), info_(info) {
        trace(routine, "called");
    }

    /// Check the arguments in their order: the first bad one is the one reported.
    void require(int position, bool is_good) {
        if (!is_good && bad_argument_ == 0) bad_argument_ = position;
    }

    /// `ilo` and `ihi`, which count from 1, are arguments `position` and the next.
    void require_block(int position, Index n, Index ilo, Index ihi) {
        require(position, ilo >= 1 && ilo <= at_least_one(n));
        require(position + 1, ihi >= std::min(ilo, n) && ihi <= n);
    }

    /// The last check, for a routine without a workspace. Returns whether all were good.
    bool accept() {
        *info_ = -bad_argument_;
        if (bad_argument_ != 0) report_bad_argument();
        return bad_argument_ == 0;
    }

    /// The last check. More workspace would gain nothing, so the best size is the least that LAPACK
    /// allows. Returns whether there is work to do.
    template <class T>
    bool accept_workspace(int position, T* work, Index lwork, Index least) {
        const bool is_query = lwork == -1;
        least = at_least_one(least);
        require(position, is_query || lwork >= least);
        if (!accept()) return false;
        work[0] = Real<T>(least);
        return !is_query;
    }

    /// Sets INFO to what `work` returns, or to `failure` if it throws. Returns whether it did not.
    template <class Work>
    bool run(Index failure, const Work& work) noexcept {
        try {
            *info_ = Int(work());
            return true;
        } catch (const std::exception& error) {
            trace(routine_, error.what());
            *info_ = Int(failure);
            return false;
        }
    }

private:
    void report_bad_argument() const {
        Xerbla<Int>* const xerbla = xerbla_->find();
        if (xerbla == nullptr) return print_bad_argument(routine_, bad_argument_);
        const Int position = bad_argument_;
        xerbla(routine_, &position, std::strlen(routine_));
    }

    const char* routine_;
    HostFunction<Xerbla<Int>>* xerbla_;
    Int* info_;
    int bad_argument_ = 0;
};

/// The caller's eigenvalues: W of a complex routine, or WR and WI of a real one. The second array moves the
/// later arguments up by one.
template <class T>
struct EigenvalueArrays {
    static constexpr int extra_arguments = is_complex<T> ? 0 : 1;

    T* values;
    T* imaginary_parts = nullptr;

    /// Those of a diagonal block that begins there.
    [[nodiscard]] EigenvalueArrays from(Index first) const {
        return {values + first, is_complex<T> ? nullptr : imaginary_parts + first};
    }

    void set(Index k, Complex<T> value) const {
        if constexpr (is_complex<T>) {
            values[k] = value;
        } else {
            values[k] = value.real();
            imaginary_parts[k] = value.imag();
        }
    }

    template <class Values>
    void assign(const Values& all, Index first = 0) const {
        for (Index k = 0; k < std::ssize(all); ++k) set(first + k, all[std::size_t(k)]);
    }

    void spoil(Range range) const {
        for (Index k = range.begin; k < range.end; ++k) set(k, not_a_number<Complex<T>>());
    }
};

/// The same for a pair: ALPHA, or ALPHAR and ALPHAI, and BETA.
template <class T>
struct QuotientArrays {
    EigenvalueArrays<T> alpha;
    T* beta;

    [[nodiscard]] QuotientArrays from(Index first) const { return {alpha.from(first), beta + first}; }

    void assign(std::span<const GeneralisedEigenvalue<T>> all, Index first = 0) const {
        for (Index k = 0; k < std::ssize(all); ++k) {
            alpha.set(first + k, all[std::size_t(k)].alpha);
            beta[first + k] = all[std::size_t(k)].beta;
        }
    }

    void spoil(Range range) const {
        alpha.spoil(range);
        std::fill(beta + range.begin, beta + range.end, not_a_number<T>());
    }
};

}  // namespace francis::lapack
