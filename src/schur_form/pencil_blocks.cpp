#include "schur_form/pencil_blocks.hpp"

#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/pencil_roots.hpp"

namespace francis {
namespace {

/// The first column of z becomes an eigenvector. Its images under a and b are then parallel, and the first
/// column of q is taken from the one that the eigenvalue makes the longer (Moler and Stewart, 1973).
template <class T>
void triangularise_corner(const PencilView<T>& p, Index i, const PencilCorner<T, 2>& corner,
                          const PencilPolynomial<Widened<T>>& polynomial) {
    using W = Widened<T>;
    auto [first, second] = polynomial.roots();
    const auto entry = [&](const auto& root, std::size_t row, std::size_t col) {
        return times(root.beta, corner.a[row][col]) - times(root.alpha, corner.b[row][col]);
    };
    // A block that is nearly triangular keeps its order.
    if (magnitude(entry(second, 0, 0)) < magnitude(entry(first, 0, 0))) std::swap(first, second);
    const Small<W, 2> singular{
        {{entry(first, 0, 0), entry(first, 0, 1)}, {entry(first, 1, 0), entry(first, 1, 1)}}};
    const auto size = [](const std::array<W, 2>& row) { return magnitude(row[0]) + magnitude(row[1]); };
    const std::array<W, 2>& row = size(singular[0]) >= size(singular[1]) ? singular[0] : singular[1];
    const Givens<W> right = givens_for_first(row[0], row[1]);
    p.rotate_columns(i, narrowed<T>(right), i + 2);

    // Not from the form itself, where subnormal entries of one matrix would give a coarse rotation to the
    // other.
    Small<W, 2> longer = magnitude(first.beta) >= magnitude(first.alpha) ? corner.b : corner.a;
    for (auto& line : longer) right.apply(line[0], line[1]);
    p.rotate_rows(i, narrowed<T>(givens_for_second(longer[0][0], longer[1][0])), i);
    p.a(i + 1, i) = p.b(i + 1, i) = 0;
    corner.restore_ratio(p.a(i, i), p.b(i, i), first.alpha, first.beta);
    corner.restore_ratio(p.a(i + 1, i + 1), p.b(i + 1, i + 1), second.alpha, second.beta);
}

/// The singular value decomposition of b's block. One of Jacobi's rotations makes the columns orthogonal, and
/// the longer is then turned onto its axis. The shorter has its length from the determinant.
template <class T>
void diagonalise_corner(const PencilView<T>& p, Index i, const PencilCorner<T, 2>& corner) {
    const double f = corner.b[0][0];
    const double g = corner.b[0][1];
    const double h = corner.b[1][1];
    if (g == 0) return;
    const double gap = (f - h) * (f + h) - g * g;
    const double twice_dot = 2 * f * g;
    const Givens<double> right =
        givens_for_second(std::abs(gap) + std::hypot(gap, twice_dot), gap < 0 ? -twice_dot : twice_dot);
    p.rotate_columns(i, narrowed<T>(right), i + 2);

    const Small<double, 2> b = PencilCorner<T, 2>(p.a, p.b, i).b;
    const Index longer = gap < 0 ? i + 1 : i;
    p.rotate_rows(
        i, narrowed<T>(gap < 0 ? givens_for_first(b[0][1], b[1][1]) : givens_for_second(b[0][0], b[1][0])),
        i);
    const Index shorter = 2 * i + 1 - longer;
    const double length = scaled(double{p.b(longer, longer)}, corner.b_exponent);
    p.b(shorter, shorter) = T(scaled(f / length * h, -corner.b_exponent));
    p.b(i, i + 1) = p.b(i + 1, i) = 0;
}

/// A conjugate pair shares its beta, so that the two quotients are conjugate to the bit.
template <class T>
void read_pencil_pair(const PencilCorner<T, 2>& corner, GeneralisedEigenvalue<T>* values) {
    const PencilPolynomial<double> polynomial(corner.a, corner.b);
    const auto unscaled = [&](std::complex<double> alpha, double beta, int exponent) {
        return GeneralisedEigenvalue<T>{Complex<T>(scaled(alpha, exponent - corner.a_exponent)),
                                        T(scaled(beta, exponent - corner.b_exponent))};
    };
    if (!polynomial.has_conjugate_roots()) {
        for (const auto [alpha, beta] : polynomial.roots())
            *values++ = unscaled(beta < 0 ? -alpha : alpha, std::abs(beta), 0);
        return;
    }
    const double beta = std::sqrt(std::abs(polynomial.square));
    const std::complex<double> twice_product(polynomial.square < 0 ? -polynomial.linear : polynomial.linear,
                                             std::sqrt(-polynomial.discriminant));
    values[0] = unscaled(twice_product / (2 * beta), beta, -polynomial.exponent);
    // Callers know a pair by this part, so it may not underflow.
    if (values[0].alpha.imag() == 0) values[0].alpha.imag(std::numeric_limits<T>::denorm_min());
    values[1] = {std::conj(values[0].alpha), values[0].beta};
}

}  // namespace

template <class T>
void standardise_pencil_at(const PencilView<T>& p, Index i) {
    if (p.a(i + 1, i) == T{}) return;
    PencilCorner<T, 2> corner(p.a, p.b, i);
    PencilPolynomial<Widened<T>> polynomial(corner.a, corner.b);
    if constexpr (!is_complex<T>) {
        if (polynomial.has_conjugate_roots()) {
            diagonalise_corner(p, i, corner);
            // Those roundings can make a close pair real.
            corner = {p.a, p.b, i};
            polynomial = {corner.a, corner.b};
            if (polynomial.has_conjugate_roots()) return;
        }
    }
    triangularise_corner(p, i, corner, polynomial);
}

template <class T>
void split_close_pair(const PencilView<T>& p, Index i) {
    const PencilCorner<T, 2> corner(p.a, p.b, i);
    PencilPolynomial<Widened<T>> polynomial(corner.a, corner.b);
    // The smaller of the outer terms gives way, so that the roots meet. With the discriminant alone cleared,
    // one root of a pair near zero or infinity would be a quotient of two rounding errors.
    const auto half = polynomial.linear / 2.0;
    if (magnitude(polynomial.constant) < magnitude(polynomial.square)) {
        polynomial.constant = half * (half / polynomial.square);
    } else if (magnitude(polynomial.constant) > 0) {
        polynomial.square = half * (half / polynomial.constant);
    }
    polynomial.discriminant = 0;
    triangularise_corner(p, i, corner, polynomial);
}

template <class T>
void make_betas_positive(const Pencil<T>& p, Range block) {
    for (Index j = block.begin; j < block.end; ++j) {
        const T beta = p.b(j, j);
        if (beta == T{}) p.b(j, j) = 0;
        if (std::imag(beta) == 0 && !(std::real(beta) < 0)) continue;
        const int exponent = exponent_to_unit(largest_magnitude<T>(p.b.block({j, j + 1}, {j, j + 1}).view()));
        const auto [phase, modulus] = polar_of(scaled(beta, exponent));
        // Subtracting from zero leaves no -0 where there was a 0.
        const auto turn = [factor = -conjugate(phase)](T* column, Index count) {
            for (Index i = 0; i < count; ++i) column[i] = T{0} - times(column[i], factor);
        };
        turn(p.a.column(j), std::min(j + 2, block.end));
        turn(p.b.column(j), j);
        if (p.z.rows > 0) turn(p.z.column(j), p.z.rows);
        p.b(j, j) = scaled(modulus, -exponent);
    }
}

template <class T>
void read_pencil_block(MatrixView<const T> s, MatrixView<const T> t, Range block,
                       GeneralisedEigenvalue<T>* values) {
    if constexpr (!is_complex<T>) {
        if (block.size() == 2) return read_pencil_pair(PencilCorner<T, 2>(s, t, block.begin), values);
    }
    *values = {s(block.begin, block.begin), std::real(t(block.begin, block.begin))};
}

template <class T>
void read_pencil_eigenvalues(MatrixView<const T> s, MatrixView<const T> t, GeneralisedEigenvalue<T>* values) {
    for (Range block; block.end < s.rows();) {
        block = block_starting_at(s, s.rows(), block.end);
        read_pencil_block(s, t, block, values + block.begin);
    }
}

template <class T>
void list_pencil_blocks(MatrixView<const T> s, const std::vector<GeneralisedEigenvalue<T>>& eigenvalues,
                        std::vector<SpectralBlock>& blocks) {
    blocks.clear();
    blocks.reserve(eigenvalues.size());
    for (Index i = 0; i < s.rows(); i = blocks.back().rows.end)
        blocks.push_back(
            {block_starting_at(s, s.rows(), i), value_for_ordering(eigenvalues[std::size_t(i)])});
}

#define FRANCIS_INSTANTIATE(T)                                                                          \
    template void standardise_pencil_at(const PencilView<T>&, Index);                                   \
    template void split_close_pair(const PencilView<T>&, Index);                                        \
    template void make_betas_positive(const Pencil<T>&, Range);                                         \
    template void read_pencil_block(MatrixView<const T>, MatrixView<const T>, Range,                    \
                                    GeneralisedEigenvalue<T>*);                                         \
    template void read_pencil_eigenvalues(MatrixView<const T>, MatrixView<const T>,                     \
                                          GeneralisedEigenvalue<T>*);                                   \
    template void list_pencil_blocks(MatrixView<const T>, const std::vector<GeneralisedEigenvalue<T>>&, \
                                     std::vector<SpectralBlock>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
