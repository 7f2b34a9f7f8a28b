// The kernels that work inside a window against their scalar twins, at every order past the widest tile.
#include "dense/window_buffer.hpp"
#include "tests/support/kernel_operands.hpp"
#include "tests/support/scalar_kernels.hpp"

namespace francis::test {
namespace {

using kernels::Reflector;

template <class T>
class WindowChecks {
public:
    explicit WindowChecks(InstructionSet set) : table_(kernels_for<T>(set)) {}

    /// A whole sweep, in pieces of random length. The twin replays the logged reflectors, because a reflector
    /// is far more sensitive to rounding than the similarity is.
    void chase(Index n) {
        Pair pair = make_pair(n, 1);
        kernels::Bulge<T> bulge{.x = draw_.number(), .y = draw_.number(), .z = draw_.number()};
        const Reflector<T> first = scalar::reflector_for(bulge.x, bulge.y, bulge.z);
        std::vector<Reflector<T>> log(std::size_t(n - 1));
        for (Index p = 0, end = 0; p < n - 1; p = end) {
            end = std::min(n - 1, p + 1 + draw_.below(9));
            table_.chase(pair.w, bulge, {p, end}, &log[std::size_t(p)]);
        }
        EXPECT_LE(std::abs(log[0].v1 - first.v1), 4 * epsilon_of<T>);
        EXPECT_LE(std::abs(log[0].v2 - first.v2), 4 * epsilon_of<T>);
        for (Index p = 0; p < n - 1; ++p) pair.similarity(p, log[std::size_t(p)]);
        pair.expect_equal(20);
        for (Index i = 2; i < n; ++i) {
            for (Index j = 0; j + 1 < i; ++j) EXPECT_EQ(pair.w(i, j), T{});
        }
    }

    void around_block(Index n) {
        Pair pair = make_pair(n, 0);
        const Index p = draw_.below(n - 3);
        const Reflector<T> first = scalar::reflector_for(draw_.number(), draw_.number(), draw_.number());
        const Reflector<T> second = scalar::reflector_for(draw_.number(), draw_.number(), draw_.number());
        const Matrix<T> block(view(pair.h).block(p, p, 4, 4));
        table_.reflect_around_block(pair.w, p, std::array{first, second}.data());
        pair.similarity(p, first);
        pair.similarity(p + 1, second);
        copy(view(block), ColumnView<T>{&pair.h(p, p), 4, 4, n});
        pair.expect_equal(12);
    }

    void long_reflector(Index n) {
        Pair pair = make_pair(n, 0);
        const Index begin = draw_.below(n);
        const Range support{begin, begin + 1 + draw_.below(n - begin)};
        std::vector<T> v(std::size_t(pair.w.stride), 0);
        Real<T> square = 0;
        for (Index i = support.begin; i < support.end; ++i) {
            v[std::size_t(i)] = draw_.number();
            square += std::norm(v[std::size_t(i)]);
        }
        table_.reflect_window(pair.w, v.data(), 2 / square, support);
        pair.similarity(0, v.data(), n, 2 / square);
        pair.expect_equal(2 * n + 8);
    }

    /// The entries are mild, so that the recurrence is well conditioned and both sides can be compared.
    void determinant(Index n) {
        Pair pair = make_pair(n + 3, 1);
        for (Index i = 1; i < n + 3; ++i) pair.w(i, i - 1) = pair.h(i, i - 1) += 2;
        const Complex<T> point(std::real(draw_.number()), std::real(draw_.number()));
        const auto expect_expansion = [&](const kernels::Expansion<Real<T>>& found, Matrix<T>& t) {
            const auto expected =
                scalar::expand_determinant(view(pair.h).block(1, 1, n, n), view(t).block(1, 1, n, n), point);
            Real<T> size = 0;
            for (const auto coefficient : expected) size += std::abs(coefficient);
            for (std::size_t k = 0; k < 4; ++k) {
                EXPECT_LE(std::abs(Complex<T>(found.real[k], found.imag[k]) - expected[k]),
                          Real<T>(4 * n) * epsilon_of<T> * size);
            }
        };
        Pair triangle = make_pair(n + 3, 0);
        expect_expansion(table_.expand_pencil_determinant({pair.w, triangle.w, {}}, {1, n + 1}, point.real(),
                                                          point.imag()),
                         triangle.h);
        Matrix<T> identity(n + 3, n + 3);
        for (Index i = 0; i < n + 3; ++i) identity(i, i) = 1;
        expect_expansion(table_.expand_determinant(pair.w, {1, n + 1}, point.real(), point.imag()), identity);
    }

private:
    /// A window, and the same h and z as plain matrices.
    struct Pair {
        WindowBuffer<T> buffer;
        Window<T> w;
        Matrix<T> h;
        Matrix<T> z;

        template <class... Reflection>
        void similarity(Index p, const Reflection&... reflection) {
            scalar::reflect(view(h).transposed(), false, p, reflection...);
            scalar::reflect(view(h), true, p, reflection...);
            scalar::reflect(view(z), true, p, reflection...);
        }

        void expect_equal(Index terms) const {
            const Real<T> tolerance = Real<T>(terms * parts_of<T>) * epsilon_of<T>;
            for (Index j = 0; j < w.order; ++j) {
                for (Index i = 0; i < w.order; ++i) {
                    ASSERT_LE(std::abs(w(i, j) - h(i, j)), tolerance)
                        << "h(" << i << ", " << j << ") of " << w.order;
                    ASSERT_LE(std::abs(conjugate(w.z_conjugate()(i, j)) - z(i, j)), tolerance)
                        << "z(" << i << ", " << j << ") of " << w.order;
                }
            }
        }
    };

    Pair make_pair(Index n, Index subdiagonals) {
        Pair pair{{table_, n, Accumulate::transformations}, {}, draw_.square(n), Matrix<T>(n, n)};
        for (Index j = 0; j < n; ++j) {
            for (Index i = j + subdiagonals + 1; i < n; ++i) pair.h(i, j) = 0;
            pair.z(j, j) = 1;
        }
        pair.w = pair.buffer.load({pair.h.data(), n, n, n}, Accumulate::transformations);
        return pair;
    }

    const kernels::Table<T>& table_;
    Operands<T> draw_;
};

class WindowKernels : public OnEachInstructionSet {};

TEST_P(WindowKernels, Chase) {
    for_sizes_from<WindowChecks>(3, GetParam(), [](auto& checks, Index size) { checks.chase(size); });
}

TEST_P(WindowKernels, Determinant) {
    for_sizes_from<WindowChecks>(1, GetParam(), [](auto& checks, Index size) {
        checks.determinant(std::min(size, kernels::largest_expanded_block));
    });
}

TEST_P(WindowKernels, AroundBlock) {
    for_sizes_from<WindowChecks>(4, GetParam(), [](auto& checks, Index size) { checks.around_block(size); });
}

TEST_P(WindowKernels, LongReflector) {
    for_sizes_from<WindowChecks>(1, GetParam(),
                                 [](auto& checks, Index size) { checks.long_reflector(size); });
}

FRANCIS_ON_EACH_INSTRUCTION_SET(WindowKernels);

}  // namespace
}  // namespace francis::test
