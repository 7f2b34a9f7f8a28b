// Loops that do nothing but reach a limit of the machine, for each instruction set.
#pragma once

#include "francis/view.hpp"

namespace francis::kernels {

struct Limits {
    /// Independent multiply-adds. Returns how many floating-point operations it did.
    double (*saturate)(Index repeats);
    /// Sums `count` doubles, as several streams.
    double (*read)(const double* data, Index count);
};

namespace sse2 {
Limits limits();
}
namespace avx2 {
Limits limits();
}
namespace avx512 {
Limits limits();
}

}  // namespace francis::kernels
