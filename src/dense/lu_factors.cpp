#include "dense/lu_factors.hpp"

#include "dense/norms.hpp"
#include "dense/probe.hpp"
#include "dense/triangular.hpp"

namespace francis {

template <class T>
LuFactors<T>::LuFactors(const Algebra<T>& algebra, Factor<T> a)
    : algebra_(algebra), lu_(algebra.copy_of(a)), pivots_(std::size_t(lu_.rows)) {
    if (lu_.rows == 0) return;
    condition_ = std::numeric_limits<double>::infinity();
    if (!has_finite_entries(lu_)) return;
    equilibrate();
    const double norm = frobenius_norm(lu_) / std::sqrt(double(lu_.rows));
    if (factor({0, lu_.cols})) condition_ = norm * inverse_norm();
}

template <class T>
void LuFactors<T>::equilibrate() {
    std::vector<Real<T>> largest(std::size_t(lu_.rows));
    for (Index j = 0; j < lu_.cols; ++j) {
        for (std::size_t i = 0; i < largest.size(); ++i)
            largest[i] = std::max(largest[i], magnitude(lu_(Index(i), j) / Real<T>{2}));
    }
    for (const Real<T> half : largest) row_exponents_.push_back(exponent_to_unit(half) - 1);
    algebra_.scale_lines(lu_, row_exponents_, {});
    for (Index j = 0; j < lu_.cols; ++j)
        column_exponents_.push_back(exponent_to_unit(largest_in(lu_.columns({j, j + 1}))));
    algebra_.scale_lines(lu_, {}, column_exponents_);
}

/// Returns false if a pivot is zero.
template <class T>
bool LuFactors<T>::factor(Range columns) {
    if (columns.size() == 1) return pivot_on(columns.begin);
    const Range left{columns.begin, columns.begin + columns.size() / 2};
    const Range right{left.end, columns.end};
    const Range below{left.end, lu_.rows};
    if (!factor(left)) return false;
    Context<T>& context = algebra_.context;
    context.team.for_parts(right, context.tuning.solve_columns, [&](Range part, int member) {
        exchange_rows(lu_.columns(part), left);
        solve_unit_lower(context, lu_.block(left, left), lu_.block(left, part), member);
        context.multiply(lu_.block(below, part), kernels::Update::subtract, lu_.block(below, left),
                         lu_.block(left, part), member);
    });
    algebra_.meter.add(double(below.size()) * double(left.size()) * double(right.size()));
    if (!factor(right)) return false;
    exchange_rows(lu_.columns(left), right);
    return true;
}

template <class T>
bool LuFactors<T>::pivot_on(Index j) {
    T* column = lu_.column(j);
    const Index row = std::ranges::max_element(column + j, column + lu_.rows, {}, magnitude<T>) - column;
    pivots_[std::size_t(j)] = row;
    std::swap(column[j], column[row]);
    const T pivot = column[j];
    if (magnitude(pivot) < std::numeric_limits<Real<T>>::min()) return false;
    for (Index i = j + 1; i < lu_.rows; ++i) column[i] = quotient(column[i], pivot);
    return true;
}

template <class T>
void LuFactors<T>::exchange_rows(ColumnView<T> b, Range pivots) const {
    for (Index j = 0; j < b.cols; ++j) {
        for (Index i = pivots.begin; i < pivots.end; ++i) std::swap(b(i, j), b(pivots_[std::size_t(i)], j));
    }
}

/// With the equilibrated matrix.
template <class T>
void LuFactors<T>::substitute(ColumnView<T> b) const {
    Context<T>& context = algebra_.context;
    context.team.for_parts({0, b.cols}, context.tuning.solve_columns, [&](Range part, int member) {
        if (algebra_.meter.monitor().stop_requested()) return;
        exchange_rows(b.columns(part), {0, b.rows});
        solve_unit_lower(context, lu_, b.columns(part), member);
        solve_upper<T>(context, {lu_}, b.columns(part), member);
    });
    algebra_.meter.add(double(b.rows) * double(b.rows) * double(b.cols));
}

/// The images of a few arbitrary vectors show the Frobenius norm (Gudmundsson, Kenney and Laub, 1995).
template <class T>
double LuFactors<T>::inverse_norm() const {
    constexpr Index samples = 4;
    const Dense<T> vectors = Probe().matrix<T>(lu_.rows, samples);
    const double before = frobenius_norm(vectors);
    substitute(vectors);
    return frobenius_norm(vectors) / before * std::sqrt(double(lu_.rows));
}

template <class T>
Dense<T> LuFactors<T>::solve(Factor<T> b) const {
    Dense<T> x = algebra_.copy_of(b);
    algebra_.scale_lines(x, row_exponents_, {});
    substitute(x);
    algebra_.scale_lines(x, column_exponents_, {});
    return x;
}

template <class T>
Dense<T> LuFactors<T>::equilibrated(Factor<T> m) const {
    Dense<T> result = algebra_.copy_of(m);
    algebra_.scale_lines(result, row_exponents_, column_exponents_);
    return result;
}

FRANCIS_INSTANTIATE_CLASS(LuFactors);

}  // namespace francis
