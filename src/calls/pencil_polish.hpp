// A last correction to the eigenvalues of a pair whose spectrum spans many decades.
//
// QZ's errors are small beside the norms of a and b, so it loses digits at the ends of such a spectrum, and
// no one balancing suits both ends. The two-sided Rayleigh quotient uᴴa v / uᴴb v has an error of second
// order in those of the vectors (Ostrowski, 1959), and rounding errors that no scaling changes.
#pragma once

#include <optional>

#include "base/homogeneous.hpp"
#include "calls/pencil_forms.hpp"

namespace francis {

template <class T>
class PencilPolish {
public:
    using Change = std::optional<std::complex<double>>;

    /// `pairs` has every eigenvalue of the pair, and both of its vectors.
    PencilPolish(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b,
                 std::span<const SpectralBlock> blocks, const GeneralisedEigenpairs<T>& pairs,
                 PencilFormsMemory<T>& memory)
        : forms_(context, a, b, blocks, pairs.left, pairs.right, memory), changes_(pairs.eigenvalues.size()) {
        const auto [a_exponent, b_exponent] = forms_.exponents();
        values_.reserve(changes_.size());
        for (const auto& [alpha, beta] : pairs.eigenvalues)
            values_.push_back(in_unit_scale(alpha, beta, a_exponent, b_exponent));
        for (const SpectralBlock& block : blocks)
            changes_[std::size_t(block.rows.begin)] = change_to_quotient(std::size_t(block.rows.begin));
        if (std::ranges::any_of(changes_, is_far)) forms_.find_cross_forms();
    }

    /// The relative change to eigenvalue k, which is the first of its block, if it can be trusted.
    [[nodiscard]] Change correction(std::size_t k) const {
        return is_far(changes_[k]) ? *changes_[k] - second_order_error(k, std::abs(*changes_[k]))
                                   : changes_[k];
    }

private:
    using Forms = typename PencilForms<T>::Forms;

    /// The expansion is trusted while each order is this much smaller than the one before.
    static constexpr double least_decay = 16;

    /// Whether it is so large that its square matters.
    static bool is_far(Change change) { return change && square_modulus(*change) > epsilon_of<T>; }

    /// It must stand clear of its own rounding errors, and be small beside the gaps in the spectrum.
    [[nodiscard]] Change change_to_quotient(std::size_t k) const {
        constexpr double over_rounding = 4;
        const auto [alpha, beta] = values_[k];
        const auto [of_a, of_b] = forms_.own(Index(k));
        const auto [a_bound, b_bound] = forms_.bounds(Index(k));
        const std::complex<double> change = quotient(beta * of_a, times(alpha, of_b)) - 1.0;
        const double rounding = relative_rounding(of_a, a_bound) + relative_rounding(of_b, b_bound);
        const double size = std::abs(change);
        if (over_rounding * rounding < size && least_decay * size < relative_gap(k)) return change;
        return std::nullopt;
    }

    /// The diagonal has been summed in double precision.
    [[nodiscard]] Forms forms_between(std::size_t left, std::size_t right) const {
        return left == right ? forms_.own(Index(left)) : forms_.between(Index(left), Index(right));
    }

    /// c = Uᴴ(β a - α b) V is nearly diagonal, and the quotient makes c(k, k) vanish. The eigenvalue makes
    /// its Schur complement vanish, which is less by the sum of c(k, j) c(j, k) / c(j, j). Returns 0 if those
    /// terms are not small, as where other eigenvalues are defective.
    [[nodiscard]] std::complex<double> second_order_error(std::size_t k, double first_order) const {
        const GeneralisedEigenvalue<double> own = values_[k];
        const auto c = [&](std::size_t row, std::size_t column) {
            const Forms entry = forms_between(row, column);
            return own.beta * entry.of_a - times(own.alpha, entry.of_b);
        };
        const std::complex<double> unit = times(own.alpha, forms_.own(Index(k)).of_b);
        std::complex<double> sum;
        double sizes = 0;
        for (std::size_t j = 0; j < values_.size(); ++j) {
            if (j == k) continue;
            const std::complex<double> term = times(quotient(c(k, j), unit), quotient(c(j, k), c(j, j)));
            sum += term;
            sizes += magnitude(term);
        }
        return least_decay * sizes < first_order ? sum : 0;
    }

    /// Each of the n² terms of a form may also have underflowed.
    [[nodiscard]] double relative_rounding(std::complex<double> form, double bound) const {
        const double underflow =
            double(values_.size() * values_.size()) * std::numeric_limits<Real<T>>::min();
        return (epsilon_of<T> * bound + underflow) / std::abs(form);
    }

    /// To the nearest other eigenvalue, or to 0. It is 0 for an eigenvalue that is 0 or infinite.
    [[nodiscard]] double relative_gap(std::size_t k) const {
        const GeneralisedEigenvalue<double> own = values_[k];
        double gap = own.beta == 0 || own.alpha == 0.0 ? 0 : 1;
        for (std::size_t j = 0; j < values_.size(); ++j) {
            const double size = magnitude(own.alpha) * values_[j].beta;
            const double distance = magnitude(own.alpha * values_[j].beta - values_[j].alpha * own.beta);
            if (j != k && distance < gap * size) gap = distance / size;
        }
        return gap;
    }

    PencilForms<T> forms_;
    /// Those of the pair as it is scaled in the forms.
    std::vector<GeneralisedEigenvalue<double>> values_;
    std::vector<Change> changes_;
};

/// Changes only the alphas. In a real pair, real eigenvalues stay real and conjugate ones conjugate.
template <class T>
void polish_eigenvalues(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b,
                        std::span<const SpectralBlock> blocks, GeneralisedEigenpairs<T>& pairs,
                        PencilFormsMemory<T>& memory) {
    const PencilPolish<T> polish(context, a, b, blocks, pairs, memory);
    for (const SpectralBlock& block : blocks) {
        const auto k = std::size_t(block.rows.begin);
        const std::optional<std::complex<double>> change = polish.correction(k);
        if (!change) continue;
        const std::complex<double> before = pairs.eigenvalues[k].alpha;
        auto alpha = Complex<T>(before + times(before, *change));
        if (!is_finite(alpha)) continue;
        if (!is_complex<T> && block.rows.size() == 1) alpha.imag(0);
        pairs.eigenvalues[k].alpha = alpha;
        if (block.rows.size() == 2) pairs.eigenvalues[k + 1] = {std::conj(alpha), pairs.eigenvalues[k].beta};
    }
}

}  // namespace francis
