// What every phase of the tuned path works with.
#pragma once

#include <algorithm>

#include "kernels/kernels.hpp"
#include "runtime/buffer.hpp"
#include "runtime/team.hpp"
#include "runtime/tuning.hpp"

namespace francis {

/// The kernels, the tuning, the threads, and each thread's scratch memory for matrices up to order n.
template <class T>
class Context {
public:
    Context(const kernels::Table<T>& table, const Tuning& settings, int threads, Index n)
        : kernels(table),
          tuning(settings),
          team(threads),
          packed_size_(packed_size(n)),
          packed_(packed_size_, threads),
          band_size_(padded_stride<T>(n) * padded_stride<T>(band_rows)),
          bands_(band_size_, threads) {}

    /// Rows or columns that `band` has room for.
    static constexpr Index band_rows = 96;

    /// Room for the kernels to pack their operands.
    [[nodiscard]] kernels::Scratch<T> scratch(int member) const {
        return {packed_.data() + member * packed_size_, packed_size_};
    }

    /// Room for a few rows or a few columns of a matrix.
    [[nodiscard]] Panel<T> band(int member, Index rows, Index cols) const {
        return {bands_.data() + member * band_size_, rows, cols, padded_stride<T>(rows)};
    }

    /// c = a b, c += a b or c -= a b, on one thread.
    void multiply(Panel<T> c, kernels::Update update, Factor<T> a, Factor<T> b, int member = 0) const {
        kernels.multiply(c, update, a, b, scratch(member));
    }

    const kernels::Table<T>& kernels;
    const Tuning tuning;
    Team team;

private:
    [[nodiscard]] Index packed_size(Index n) const {
        const Index one_strip = std::max(kernels.product_rows * kernels::product_depth<T> * parts_of<T>,
                                         kernels.wavefront_rows * (n + 1));
        const Index whole_matrix = round_up(n, kernels.product_rows) * n * parts_of<T>;
        return padded_stride<T>(
            std::max(one_strip, std::min(whole_matrix, tuning.packed_bytes / Index{sizeof(T)})));
    }

    Index packed_size_;
    Buffer<T> packed_;
    Index band_size_;
    Buffer<T> bands_;
};

}  // namespace francis
