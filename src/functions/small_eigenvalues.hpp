// The eigenvalues of a matrix that are far below its norm. A Schur form has few of their digits, or none, and
// a root or a logarithm magnifies the error. So they are found again from a residual in twice the precision,
// and only then judged beside the rounding of the matrix's own entries.
#pragma once

#include "equations/schur_source.hpp"

namespace francis {

template <class T>
class SmallEigenvalues {
public:
    /// Moves those under `threshold` to the end of the Schur form of a, and corrects their block. `factors`
    /// must be those of a itself, whatever balancing they name.
    SmallEigenvalues(const Workshop<T>& workshop, ColumnView<T> a, SchurFactors<T>& factors,
                     double threshold);

    /// The errors of the small eigenvalues are now about eps times this.
    [[nodiscard]] double error_scale() const { return error_scale_; }

    /// Moves those that stand for zero to the very end, and clears their block if it is rounding error
    /// throughout, as it is unless they are defective. Returns the order of the block that it cleared.
    Index clear_zeros();

private:
    /// For one eigenvalue, the most that each kind of rounding makes of a zero.
    struct Noise {
        double of_solver = 0;
        /// The likely effect of the entries' last bits, which partly cancel, and a generous bound on it.
        double likely = 0;
        double generous = 0;
    };

    bool move_to_end(Selection::Mask is_large);
    bool find_right_basis();
    void correct_block();
    [[nodiscard]] std::vector<Noise> noise() const;
    [[nodiscard]] Selection::Mask nonzero_eigenvalues() const;
    [[nodiscard]] double backward_error() const;

    const Workshop<T>& workshop_;
    const Algebra<T>& algebra_;
    ColumnView<T> a_;
    SchurFactors<T>& factors_;
    Range block_{};
    /// The block's Schur vectors w span a left invariant subspace. These span the right one, with wᴴ v = I.
    Dense<T> v_;
    /// The adjoint of wᴴ a less the block times wᴴ, as it was before the correction.
    Dense<T> residual_;
    bool is_hermitian_;
    double error_scale_;
};

}  // namespace francis
