// What every LAPACK routine does around its work: check the arguments, answer a workspace query, set INFO.
#pragma once

#include <algorithm>
#include <cctype>
#include <exception>

#include "francis/error.hpp"
#include "kernels/panel.hpp"

namespace francis::lapack {

/// The INFO for a failure that LAPACK has no value for. LAPACKE uses it for a lack of memory.
constexpr int outside_failure = -1010;

/// Prints a line, if FRANCIS_LAPACK_TRACE is set.
void trace(const char* routine, const char* event);

/// Calls the program's XERBLA, or prints its message if there is none.
void report_bad_argument(const char* routine, int position);

inline bool is_letter(const char* argument, char letter) {
    return std::toupper(static_cast<unsigned char>(*argument)) == letter;
}

/// A Fortran array of order n.
template <class T>
Panel<T> square(T* data, int n, int leading) {
    return {data, n, n, leading};
}

class Call {
public:
    /// `routine` is in capitals.
    Call(const char* routine, int* info) : routine_(routine), info_(info) { trace(routine, "called"); }

    /// Check the arguments in their order: the first bad one is the one reported.
    void require(int position, bool is_good) {
        if (!is_good && bad_argument_ == 0) bad_argument_ = position;
    }

    /// `ilo` and `ihi`, which count from 1, are arguments `position` and the next.
    void require_block(int position, int n, int ilo, int ihi) {
        require(position, ilo >= 1 && ilo <= std::max(1, n));
        require(position + 1, ihi >= std::min(ilo, n) && ihi <= n);
    }

    /// The last check. We use none of the caller's workspace, so the best size is the least that LAPACK
    /// allows. Returns whether there is work to do.
    template <class T>
    bool accept_workspace(int position, T* work, int lwork, int least) {
        const bool is_query = lwork == -1;
        least = std::max(1, least);
        require(position, is_query || lwork >= least);
        *info_ = -bad_argument_;
        if (bad_argument_ != 0) {
            report_bad_argument(routine_, bad_argument_);
            return false;
        }
        work[0] = Real<T>(least);
        return !is_query;
    }

    /// Sets INFO to what `work` returns, or to `failure` if it throws. Returns whether it did not.
    template <class Work>
    bool run(int failure, const Work& work) noexcept {
        try {
            *info_ = work();
            return true;
        } catch (const std::exception& error) {
            trace(routine_, error.what());
            *info_ = failure;
            return false;
        }
    }

private:
    const char* routine_;
    int* info_;
    int bad_argument_ = 0;
};

/// The caller's eigenvalues: W of a complex routine, or WR and WI of a real one. The second array moves the
/// later arguments up by one.
template <class T>
struct EigenvalueArrays {
    static constexpr int extra_arguments = is_complex<T> ? 0 : 1;

    T* values;
    T* imaginary_parts = nullptr;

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

    /// For callers who do not look at INFO.
    void spoil(Range range) const {
        for (Index k = range.begin; k < range.end; ++k) set(k, not_a_number<Complex<T>>());
    }
};

}  // namespace francis::lapack
