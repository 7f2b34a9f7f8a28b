#include "functions/triangular_root.hpp"

#include "base/safe_root.hpp"
#include "dense/norms.hpp"
#include "dense/triangular.hpp"
#include "equations/schur_source.hpp"
#include "equations/triangular_equation.hpp"

namespace francis {
namespace {

/// If the block has the eigenvalues θ ± iμ, and α + iβ is the root of the first, its own root is
/// α + (block − θ) / 2α.
template <class T>
void take_root_of_pair(ColumnView<T> block) {
    const T alpha = safe_root(eigenvalues_of_block<T>(block.view(), 0)[0]).real();
    block(0, 0) = block(1, 1) = alpha;
    block(0, 1) /= 2 * alpha;
    block(1, 0) /= 2 * alpha;
}

}  // namespace

template <class T>
bool solve_between(const Algebra<T>& algebra, Index tile, ColumnView<T> u, ColumnView<T> v, ColumnView<T> c) {
    const Dense<T> mirrored = algebra.copy_of(v);
    mirror_to_adjoint(mirrored);
    reverse_columns(c.view());
    const int exponent =
        solve_triangular_equation(algebra, tile, {TimeDomain::continuous, u, mirrored}, Symmetry::none, c);
    reverse_columns(c.view());
    algebra.scale_by_power(c, exponent);
    return exponent == 0 || has_finite_entries(c);
}

template <class T>
bool take_triangular_root(const Algebra<T>& algebra, Index tile, ColumnView<T> t) {
    if (t.rows <= 1) {
        if (t.rows == 1) t(0, 0) = safe_root(t(0, 0));
        return true;
    }
    if constexpr (!is_complex<T>) {
        if (t.rows == 2 && t(1, 0) != 0) {
            take_root_of_pair(t);
            return has_finite_entries(t);
        }
    }
    const Range top{0, middle_of(t)};
    const Range bottom{top.end, t.rows};
    return take_triangular_root(algebra, tile, t.block(top, top)) &&
           take_triangular_root(algebra, tile, t.block(bottom, bottom)) &&
           solve_between(algebra, tile, t.block(top, top), t.block(bottom, bottom), t.block(top, bottom));
}

#define FRANCIS_INSTANTIATE(T)                                                   \
    template bool take_triangular_root(const Algebra<T>&, Index, ColumnView<T>); \
    template bool solve_between(const Algebra<T>&, Index, ColumnView<T>, ColumnView<T>, ColumnView<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
