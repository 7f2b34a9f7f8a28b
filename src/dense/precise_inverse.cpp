#include "dense/precise_inverse.hpp"

#include "base/entries.hpp"
#include "dense/probe.hpp"
#include "dense/refinement.hpp"

namespace francis {

template <class T>
PreciseInverse<T>::PreciseInverse(const Algebra<T>& algebra, PreciseSum<T> a)
    : algebra_(algebra), a_(std::move(a)), factors_(std::in_place, algebra, a_.rounded()) {
    if (factors_->is_well_conditioned()) return;
    if (!std::isfinite(factors_->condition())) {
        // Rounding may be all that made a pivot zero, and any matrix as near to a will do.
        const Dense<T> neighbour = Probe().last_bits_of(algebra.copy_of(a_.rounded()));
        algebra.add(neighbour, 1, a_.rounded());
        if (!std::isfinite(factors_.emplace(algebra, neighbour).condition())) return;
    }
    rough_inverse_ = factors_->solve(algebra.identity(a_.rounded().rows));
    factors_.emplace(algebra, PreciseSum<T>(algebra, rough_inverse_, a_.factor()).rounded());
}

template <class T>
Dense<T> PreciseInverse<T>::times(PreciseFactor<T> b) const {
    if (!std::isfinite(factors_->condition())) {
        Dense<T> nothing = algebra_.copy_of(b.high);
        fill_entries(nothing.view(), not_a_number<T>());
        return nothing;
    }
    if (rough_inverse_.rows == 0) return factors_->solve(b.high);
    return factors_->solve(PreciseSum<T>(algebra_, rough_inverse_, b).rounded());
}

template <class T>
std::optional<PreciseSum<T>> PreciseInverse<T>::solve(const PreciseSum<T>& b) const {
    PreciseSum<T> x(algebra_, times(b.factor()));
    const auto correction_of = [&](const PreciseSum<T>& near) {
        PreciseSum<T> rest(algebra_, a_.factor(), near.factor());
        rest.scale(-1);
        rest.add(1, b.factor());
        return Correction<T>{times(rest.factor())};
    };
    const Refinement refinement = refine(x, {epsilon_of<T>}, correction_of);
    if (!refinement.has_converged && !(refinement.floor < hopeless_error)) return std::nullopt;
    return x;
}

FRANCIS_INSTANTIATE_CLASS(PreciseInverse);

}  // namespace francis
