// The tuning of every phase, together.
#pragma once

#include <algorithm>
#include <limits>

#include "batch/tuning.hpp"
#include "dense/tuning.hpp"
#include "eigenvectors/tuning.hpp"
#include "equations/tuning.hpp"
#include "hessenberg/tuning.hpp"
#include "paths/tuning.hpp"
#include "qz/tuning.hpp"
#include "reorder/tuning.hpp"
#include "sweeps/tuning.hpp"

namespace francis {

/// Most values shape the rounding, so none may depend on the thread count. Tests shrink them, so that small
/// matrices take every blocked and threaded branch.
struct Tuning {
    /// Below this order a second thread costs more than it saves.
    Index threaded_order = 161;
    /// A call that is given no count takes two threads, or one for every this many rows if that is more.
    Index rows_per_thread = 100;
    DenseTuning dense{};
    PathTuning path{};
    HessenbergTuning hessenberg{};
    QrTuning qr{};
    PencilReductionTuning pencil_reduction{};
    QzTuning qz{};
    ReorderTuning reorder{};
    EigenvectorTuning eigenvectors{};
    BatchTuning batch{};
    EquationTuning equations{};

    [[nodiscard]] constexpr int worthwhile_threads(Index n) const {
        return int(std::clamp(n / rows_per_thread, Index{2}, Index{std::numeric_limits<int>::max()}));
    }

    /// Throws `std::logic_error`, with the first rule that is broken.
    constexpr void check() const {
        tuning_rule(rows_per_thread >= 1, "a thread needs a row");
        dense.check();
        path.check();
        hessenberg.check();
        qr.check();
        pencil_reduction.check();
        qz.check();
        reorder.check();
        eigenvectors.check();
        batch.check();
        equations.check();
    }
};

inline constexpr Tuning default_tuning = [] {
    constexpr Tuning tuning;
    tuning.check();
    return tuning;
}();

}  // namespace francis
