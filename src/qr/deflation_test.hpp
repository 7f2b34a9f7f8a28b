// When a subdiagonal entry may be set to zero.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/panel.hpp"

namespace francis {

/// Judges entries against their neighbours, which keeps the small eigenvalues of graded matrices accurate.
/// Once a block has stalled, it also accepts whatever is negligible against the block as a whole.
template <class T>
class DeflationTest {
public:
    using R = Real<T>;
    static constexpr R epsilon = epsilon_of<T>;

    DeflationTest() = default;

    /// The test for a stalled block.
    template <class H>
    static DeflationTest relaxed_for(const H& h, Range block) {
        DeflationTest test;
        for (Index i = block.begin + 1; i < block.end; ++i) {
            test.floor_ =
                std::max(test.floor_, epsilon * std::max(magnitude(h(i, i)), magnitude(h(i, i - 1))));
        }
        return test;
    }

    [[nodiscard]] bool is_negligible(T entry, R against) const {
        return magnitude(entry) <= std::max(floor_, epsilon * against);
    }

    /// The first row of the unreduced block that ends at `end`. Zeroes the entry that separates it.
    /// Reads above the diagonal only at (i - 1, i), after calling `before_reading(i)`.
    template <class H, class Prepare>
    [[nodiscard]] Index split(const H& h, Index end, Prepare before_reading) const {
        for (Index i = end - 1; i > 0; --i) {
            if (!is_negligible(h(i, i - 1), neighbourhood(h, i, end))) continue;
            if (magnitude(h(i, i - 1)) > floor_) {
                before_reading(i);
                if (!spares_eigenvalues(h, i)) continue;
            }
            h(i, i - 1) = 0;
            return i;
        }
        return 0;
    }

private:
    /// The two diagonal entries beside (i, i - 1) or, if both are zero, the subdiagonal ones.
    template <class H>
    static R neighbourhood(const H& h, Index i, Index end) {
        const R diagonal = magnitude(h(i - 1, i - 1)) + magnitude(h(i, i));
        if (diagonal != 0) return diagonal;
        return (i > 1 ? magnitude(h(i - 1, i - 2)) : 0) + (i + 1 < end ? magnitude(h(i + 1, i)) : 0);
    }

    /// After Ahues and Tisseur (1997): dropping c from [a b; c d] moves the eigenvalue d by about
    /// b c / (a - d), which must be a rounding error in d. The move is also at most √(b c), so a gap smaller
    /// than that rounding error does not count against it.
    template <class H>
    [[nodiscard]] bool spares_eigenvalues(const H& h, Index i) const {
        const R b = magnitude(h(i - 1, i));
        const R c = magnitude(h(i, i - 1));
        const R d = magnitude(h(i, i));
        const R gap = std::max(magnitude(h(i - 1, i - 1) - h(i, i)), epsilon * d);
        const R scale = std::max({b, c, d, gap});
        return is_negligible(std::min(b, c) * (std::max(b, c) / scale),
                             std::min(d, gap) * (std::max(d, gap) / scale));
    }

    R floor_ = std::numeric_limits<R>::min() / epsilon;
};

}  // namespace francis
