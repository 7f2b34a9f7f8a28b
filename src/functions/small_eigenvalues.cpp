#include "functions/small_eigenvalues.hpp"

#include "dense/norms.hpp"
#include "dense/precise_sum.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "functions/triangular_root.hpp"
#include "schur_form/hermitian.hpp"

namespace francis {
namespace {

/// The squares of the moduli of m times 2 to this power.
template <class T>
Dense<T> squares_of(const Algebra<T>& algebra, ColumnView<T> m, int exponent = 0) {
    Dense<T> result(m.rows, m.cols);
    algebra.for_columns(m.cols, [&](Index j) {
        for (Index i = 0; i < m.rows; ++i) result(i, j) = square_modulus(scaled(m(i, j), exponent));
    });
    return result;
}

/// The sum of the magnitudes of the products down column k.
template <class T>
double magnitude_of_product(ColumnView<T> x, ColumnView<T> y, Index k) {
    double sum = 0;
    for (Index i = 0; i < x.rows; ++i) sum += double(magnitude(x(i, k))) * magnitude(y(i, k));
    return sum;
}

}  // namespace

template <class T>
SmallEigenvalues<T>::SmallEigenvalues(const Workshop<T>& workshop, ColumnView<T> a, SchurFactors<T>& factors,
                                      double threshold)
    : workshop_(workshop),
      algebra_(workshop.algebra),
      a_(a),
      factors_(factors),
      is_hermitian_(is_hermitian<T>(a.view())),
      error_scale_(largest_in(factors.t)) {
    Selection::Mask is_large;
    bool are_exact = true;
    for (const Complex<T> value : factors.eigenvalues()) {
        if (std::abs(value) <= threshold)
            are_exact &= value != T{} && axis_of<T>(factors.q, std::ssize(is_large));
        is_large.push_back(std::abs(value) > threshold);
    }
    // Eigenvalues that are simply entries of a have no error, and moving them would give them some.
    if (are_exact || !move_to_end(std::move(is_large))) return;
    block_.end = a.rows;
    if (find_right_basis()) correct_block();
}

/// Sets the start of the block. A pair stays if either of its members does.
template <class T>
bool SmallEigenvalues<T>::move_to_end(Selection::Mask is_large) {
    for (std::size_t i = 1; i < is_large.size(); ++i) {
        if (factors_.t(Index(i), Index(i) - 1) != T{})
            is_large[i] = is_large[i - 1] = is_large[i] || is_large[i - 1];
    }
    const Index count = std::count(is_large.begin(), is_large.end(), true);
    if (count == a_.rows || !workshop_.source.reorder(factors_, is_large)) return false;
    block_.begin = count;
    return true;
}

/// Returns false if the block is so near the other eigenvalues that a correction would mean nothing. The
/// Schur vectors then stand in for the basis.
template <class T>
bool SmallEigenvalues<T>::find_right_basis() {
    const Range others{0, block_.begin};
    v_ = algebra_.copy_of(factors_.q.columns(block_));
    residual_ = algebra_.zeros(v_.rows, v_.cols);
    const Dense<T> opposite = algebra_.copy_of(factors_.t.block(block_, block_));
    algebra_.scale(opposite, -1);
    const Dense<T> z = algebra_.copy_of(factors_.t.block(others, block_));
    if (!solve_between<T>(algebra_, workshop_.tuning.tile, factors_.t.block(others, others), opposite, z) ||
        largest_in(z) > std::pow(epsilon_of<T>, -0.25))
        return false;
    algebra_.multiply(v_, kernels::Update::subtract, factors_.q.columns(others), z);
    return true;
}

/// wᴴ a v has errors of second order in those of the two bases.
template <class T>
void SmallEigenvalues<T>::correct_block() {
    const ColumnView<T> w = factors_.q.columns(block_);
    const ColumnView<T> block = factors_.t.block(block_, block_);
    PreciseSum<T> sum(algebra_, a_.adjoint(), w);
    sum.add_product(-1, w, block.adjoint());
    residual_ = sum.take_rounded();
    algebra_.multiply(block, kernels::Update::add, residual_.adjoint(), v_);
    if (is_hermitian_) algebra_.make_hermitian(block);
    const SchurFactors<T> small = workshop_.source.schur(block, Balancing::off);
    algebra_.assign(block, small.t);
    if (is_hermitian_) keep_only_diagonal(block);
    for (const ColumnView<T> m :
         {w, factors_.t.block({0, block_.begin}, block_), ColumnView<T>(v_), ColumnView<T>(residual_)})
        algebra_.assign(m, algebra_.product(m, small.q));
    error_scale_ = largest_in(block);
}

/// As a bound on the 2-norm of the block's part of it, which is spread evenly over t.
template <class T>
double SmallEigenvalues<T>::backward_error() const {
    const double share = std::sqrt(double(block_.size()) / double(a_.rows));
    return 8 * workshop_.data_epsilon * std::max<double>(largest_in(factors_.t), frobenius_norm(a_) * share);
}

template <class T>
auto SmallEigenvalues<T>::noise() const -> std::vector<Noise> {
    const int exponent = exponent_to_unit(largest_in(a_));
    const Dense<T> left = squares_of<T>(algebra_, factors_.q.columns(block_));
    const Dense<T> right = algebra_.product(squares_of(algebra_, a_, exponent), squares_of<T>(algebra_, v_));
    const double most = backward_error();
    const double second_order = std::sqrt(epsilon_of<T>) * frobenius_norm(residual_);
    std::vector<Noise> levels;
    for (Index k = 0; k < v_.cols; ++k) {
        const double length = frobenius_norm(v_.columns({k, k + 1}));
        // The root of the sum of the squares of the terms in wᴴ a v. It is small in the small part of a
        // graded matrix.
        const double change =
            workshop_.data_epsilon * scaled(std::sqrt(magnitude_of_product<T>(left, right, k)), -exponent);
        levels.push_back({std::min(16 * magnitude_of_product<T>(residual_, v_, k), second_order * length),
                          2 * change, std::min(256 * double(a_.rows) * change, most * length)});
    }
    return levels;
}

/// A negative eigenvalue gets the benefit of the doubt, so that a semidefinite matrix keeps a real root. The
/// others are zero only as a cluster that stands apart. Where a spectrum decays into the noise, the roots of
/// its many small eigenvalues add up, and clearing them would be the larger error.
template <class T>
Selection::Mask SmallEigenvalues<T>::nonzero_eigenvalues() const {
    constexpr double gap = 16;
    const std::vector<Noise> levels = noise();
    const std::vector<Complex<T>> values = eigenvalues_in<T>(factors_.t.block(block_, block_).view());
    double count = 0;
    double seen = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (std::abs(values[k]) > levels[k].generous) continue;
        count += 1;
        // Rounding errors have both signs, so the negative ones show how large they are.
        if (values[k].real() < 0) seen = std::max(seen, std::abs(values[k]) / levels[k].likely);
    }
    const auto reach = [&](std::size_t k) {
        return std::min(levels[k].generous, levels[k].likely * std::max(std::sqrt(count), 2 * seen));
    };
    bool stands_apart = true;
    for (std::size_t k = 0; k < values.size(); ++k)
        stands_apart &= std::abs(values[k]) <= reach(k) || std::abs(values[k]) > gap * reach(k);
    Selection::Mask mask(std::size_t(block_.begin), true);
    double cleared_noise = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
        const bool is_negative = values[k].real() < 0 && values[k].imag() == 0;
        const double level = is_negative ? levels[k].generous : stands_apart ? reach(k) : 0;
        mask.push_back(std::abs(values[k]) > std::max(level, levels[k].of_solver));
        if (!mask.back())
            cleared_noise = std::max({cleared_noise, double(std::abs(values[k])), levels[k].likely});
    }
    // What couples a zero to the others is as uncertain as the zero itself, and the root of any smaller
    // eigenvalue would divide it. So those go too, however well the entries determine them.
    for (std::size_t k = 0; k < values.size() && !is_hermitian_; ++k) {
        if (std::abs(values[k]) < cleared_noise) mask[std::size_t(block_.begin) + k] = false;
    }
    return mask;
}

template <class T>
Index SmallEigenvalues<T>::clear_zeros() {
    if (block_.empty()) return 0;
    const double most = 4 * backward_error() * frobenius_norm(v_);
    if (!move_to_end(nonzero_eigenvalues())) return 0;
    const ColumnView<T> zeros = factors_.t.block(block_, block_);
    if (frobenius_norm(zeros) > most) return 0;
    fill_entries(zeros.view(), T{0});
    return zeros.rows;
}

FRANCIS_INSTANTIATE_CLASS(SmallEigenvalues);

}  // namespace francis
