// When what is left of a column in a QR factorisation is rounding error alone.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/range.hpp"
#include "dense/units.hpp"

namespace francis {

/// A column is dropped if it has cancelled to rounding errors, against its own norm and, entry by entry,
/// against those of the rows. So a matrix that is merely graded keeps its rank.
///
/// Rounding leaves tens of units, and a matrix whose singular values decay smoothly has true ones of that
/// size. So the full tolerance applies only after a gap.
class RankRule {
public:
    /// For one factorisation after another on parts of a matrix of order n, whose Frobenius norm is `norm`.
    RankRule(Index n, double epsilon, double norm)
        : epsilon_(epsilon),
          noise_((16 + 2 * std::sqrt(double(n))) * epsilon),
          allowance_(noise_ * norm * noise_ * norm) {}

    /// No row or column is judged against less than this. A matrix that has been transformed has errors of
    /// its largest entries everywhere.
    double least_size = 0;
    /// No entry is judged against more than its unit. Where both the rows and the columns are in mixed units,
    /// a true entry can be tiny beside its row and its column at once. A factorisation keeps them up to date.
    Units units;

    void start_factorisation() { last_ratio_ = 1; }

    /// The fraction of its size under which a column or an entry is negligible.
    [[nodiscard]] double tolerance() const { return last_ratio_ >= gap * noise_ ? noise_ : 2 * epsilon_; }

    /// Returns false if dropping a column of this norm would make the backward error too large.
    bool try_to_drop(double norm) {
        if (norm * norm > allowance_) return false;
        allowance_ -= norm * norm;
        has_cancelled_ = true;
        return true;
    }

    /// For a pivot that is kept, as a fraction of the size of its column or of its row, whichever is more.
    void keep(double ratio) {
        last_ratio_ = ratio;
        has_cancelled_ = has_cancelled_ || ratio <= gap * noise_;
    }

    /// Whether the matrix may be singular.
    [[nodiscard]] bool has_cancelled() const { return has_cancelled_; }

private:
    static constexpr double gap = 64;

    double epsilon_;
    double noise_;
    /// The square of the norm that may still be dropped.
    double allowance_;
    double last_ratio_ = 1;
    bool has_cancelled_ = false;
};

}  // namespace francis
