// Results that are computed with a padded stride and then handed over without a second copy.
#pragma once

#include <cstring>

#include "francis/matrix.hpp"
#include "runtime/buffer.hpp"

namespace francis {

class MatrixStorage {
public:
    /// Uninitialised room for a matrix of order n. The spare rows keep its columns aligned, and keep a row
    /// from falling into a few sets of the cache.
    template <class T>
    static Matrix<T> with_spare_rows(Index n) {
        constexpr Index line = 64 / sizeof(T);
        const bool suits_as_it_is = n < 8 * line || (n % line == 0 && n % (8 * line) != 0);
        return uninitialised<T>(suits_as_it_is ? n : padded_stride<T>(n), n);
    }

    template <class T>
    static Panel<T> square_part(Matrix<T>& m) {
        return {m.data_, m.cols_, m.cols_, m.rows_};
    }

    template <class T>
    static void drop_spare_rows(Matrix<T>& m) {
        const Index n = m.cols_;
        for (Index j = 1; j < n && m.rows_ != n; ++j) {
            std::memmove(m.data_ + j * n, m.data_ + j * m.rows_, std::size_t(n) * sizeof(T));
        }
        m.rows_ = n;
    }

    template <class T>
    static Matrix<T> uninitialised(Index rows, Index cols) {
        Matrix<T> m;
        m.data_ = static_cast<T*>(allocate(rows, cols, sizeof(T)));
        m.rows_ = rows;
        m.cols_ = cols;
        return m;
    }
};

}  // namespace francis
