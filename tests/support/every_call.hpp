// One matrix through each iteration that the library has.
#pragma once

#include "tests/support/pencil_contracts.hpp"
#include "tests/support/stacks.hpp"

namespace francis::test {

/// One of Day's matrices, any way up. Above order 4 it is in a chain of them, or inside a random matrix.
inline Matrix<double> draw_day_matrix(RandomCase& draw, Index n) {
    const Family& day = *std::ranges::find(families(), "day", &Family::name);
    const Matrix<double> block = day.make(draw.one_in(4) ? n : 4, draw.parameters());
    const Matrix<double> a = oriented(block, draw.between(0, 3));
    return a.rows() < n ? embedded(a, n, draw.parameters()) : a;
}

/// A call that does not converge throws.
template <class T>
AssertionResult is_solved_by_every_call(const Matrix<T>& a) {
    const Options tuned{.threads = 1, .left = true};
    const Options reference{.threads = 1, .method = Method::reference};
    const Pair<T> pair{a, converted<T>(identity_of(a.rows()))};
    const StackView<const T> alone(a, 1, 0);
    eigvals(a, tuned);
    eigvals(pair.a, pair.b, tuned);
    for (const AssertionResult& verdict :
         {meets_contracts(a, schur(a, tuned)), are_eigenpairs(a, eig(a, tuned)),
          meets_contracts(a, member(batch::schur(alone), 0)) << " in a batch",
          are_eigenpairs(a, member(batch::eig(alone, tuned), 0)) << " in a batch",
          meets_contracts(a, schur(a, reference)) << " in the reference",
          meets_contracts(pair, qz(pair.a, pair.b, tuned)) << " for a pair",
          are_eigenpairs(pair, eig(pair.a, pair.b, tuned)) << " for a pair",
          meets_contracts(pair, qz(pair.a, pair.b, reference)) << " in the reference for a pair"}) {
        if (!verdict) return verdict;
    }
    return testing::AssertionSuccess();
}

}  // namespace francis::test
