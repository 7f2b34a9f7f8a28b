// Numbers without a pattern, for estimates of norms and of sensitivity. They are the same in every run.
#pragma once

#include <cstdint>

#include "storage/dense.hpp"
#include "threads/monitor.hpp"

namespace francis {

class Probe {
public:
    /// Each part has either sign, and a magnitude between 1/2 and 1.
    template <class T>
    T next() {
        if constexpr (is_complex<T>) {
            return T{next<Real<T>>(), next<Real<T>>()};
        } else {
            // Knuth's multiplier for a congruential generator, whose upper bits are the good ones.
            state_ = state_ * 6364136223846793005U + 1;
            const double centred = double(state_ >> 11) * 0x1p-53 - 0.5;
            return T(centred + std::copysign(0.5, centred));
        }
    }

    /// With a monitor, it throws if the call is to stop.
    template <class T>
    Dense<T> matrix(Index rows, Index cols, const Monitor* monitor = nullptr) {
        Dense<T> result(rows, cols);
        for (Index j = 0; j < cols; ++j) {
            if (monitor != nullptr) monitor->throw_if_stopped();
            for (Index i = 0; i < rows; ++i) result(i, j) = next<T>();
        }
        return result;
    }

    /// Turns m into a change of one or two `unit`s in the last place of each of its entries.
    template <class T>
    Dense<T> last_bits_of(Dense<T> m, double unit = epsilon_of<T>) {
        for (Index j = 0; j < m.cols; ++j) {
            for (Index i = 0; i < m.rows; ++i) m(i, j) *= next<T>() * Real<T>(2 * unit);
        }
        return m;
    }

private:
    std::uint64_t state_ = 1;
};

}  // namespace francis
