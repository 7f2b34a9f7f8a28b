// Random operands for the tests of kernels.
#pragma once

#include <oneapi/tbb/cache_aligned_allocator.h>

#include <random>

#include "tests/support/families.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {

template <class T>
ColumnView<T> columns_of(Matrix<T>& m) {
    return {m.data(), m.rows(), m.cols(), m.rows()};
}

enum class Alignment { random, cache_line };

/// A random matrix, with NaN all around it to catch stray reads and writes.
template <class T>
class Guarded {
public:
    Guarded(Index rows, Index cols, std::mt19937& random, Alignment alignment = Alignment::random)
        : rows_(rows),
          cols_(cols),
          stride_(alignment == Alignment::random ? rows + Index(random() % 4) : round_up(rows, 16)),
          offset_(alignment == Alignment::random ? 16 + Index(random() % 16) : 16),
          entries_(std::size_t(stride_ * cols + 64), std::numeric_limits<Real<T>>::quiet_NaN()) {
        io::fill_random(view(), random());
    }

    ColumnView<T> columns() { return {entries_.data() + offset_, rows_, cols_, stride_}; }
    MatrixView<T> view() { return columns().view(); }
    T* data() { return columns().data; }

    /// `terms` bounds the rounding steps, each of order one, behind an entry.
    [[nodiscard]] testing::AssertionResult matches(const Guarded& twin, Index terms) const {
        for (std::size_t k = 0; k < entries_.size(); ++k) {
            const T x = entries_[k];
            const T y = twin.entries_[k];
            if (!is_finite(y) ? !is_finite(x)
                              : std::abs(x - y) <= Real<T>(terms * parts_of<T>) * epsilon_of<T>)
                continue;
            return testing::AssertionFailure() << x << " is not " << y << " in " << rows_ << " x " << cols_;
        }
        return testing::AssertionSuccess();
    }

private:
    Index rows_, cols_, stride_, offset_;
    std::vector<T, tbb::cache_aligned_allocator<T>> entries_;
};

template <class T>
class Operands {
public:
    Guarded<T> matrix(Index height, Index width, Alignment alignment = Alignment::random) {
        return {height, width, random_, alignment};
    }
    Matrix<T> square(Index n) { return io::random_matrix<T>(n, random_()); }
    Index below(Index bound) { return Index(random_()) % bound; }
    T number() {
        T x = Real<T>(double(random_()) * 0x1p-32 - 0.5);
        if constexpr (is_complex<T>) x.imag(Real<T>(double(random_()) * 0x1p-32 - 0.5));
        return x;
    }

private:
    std::mt19937 random_{1};
};

/// Calls `check(checks, size)` in each type, for every size from `first` past the widest tile.
template <template <class> class Checks, class Check>
void for_sizes_from(Index first, InstructionSet set, Check check) {
    for_each_type([&]<class T>(T) {
        Checks<T> checks(set);
        for (Index size = first; size <= (is_complex<T> ? 35 : 67) && !testing::Test::HasFailure(); ++size)
            check(checks, size);
    });
}

}  // namespace francis::test
