// The kernels that work inside a window against their scalar twins, at every order past the widest tile.
#include "dense/window_buffer.hpp"
#include "qz/graded_pencil_sweep.hpp"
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

    void around_pair(Index n) {
        Pair pair = make_pair(n, 0);
        const Index p = draw_.below(n - 1);
        const Reflector<T> reflector = scalar::reflector_for(draw_.number(), draw_.number(), T{0});
        const Matrix<T> block(view(pair.h).block(p, p, 2, 2));
        table_.reflect_around_pair(pair.w, p, reflector);
        pair.similarity(p, reflector);
        copy(view(block), ColumnView<T>{&pair.h(p, p), 2, 2, n});
        pair.expect_equal(6);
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

    /// `scale` can put the bulge's squares out of range.
    void rotations(Index n, Real<T> scale) {
        Pair pair = make_pair(n, 1);
        const Range block = split_off_block(pair);
        const kernels::Bulge<T> bulge{.x = scale * draw_.number(),
                                      .y = scale * draw_.number(),
                                      .z = is_complex<T> ? T{} : scale * draw_.number()};
        EXPECT_EQ(table_.chase_by_rotations(pair.w, bulge, block),
                  scalar::chase_by_rotations(view(pair.h), view(pair.z), bulge, block));
        pair.expect_equal(0);
    }

    void pencil_rotations(Index n, double imag) {
        Pair a = make_pair(n, 1);
        Pair b = make_pair(n, 0);
        Pair z = make_pair(n, n);
        const Range block = split_off_block(a);
        const auto without_z = [n](Window<T> w) { return Window<T>{w.data, n, n, w.stride}; };
        const kernels::PencilWindow<T> w{a.w, without_z(b.w), without_z(z.w)};
        Matrix<T> z_conjugate(view(z.h).transposed());
        const PencilView<T> twin{view(a.h), view(b.h), view(a.z), view(z_conjugate), true};
        const PencilShifts<T> shifts{0.25, 0.25, imag};
        table_.chase_in_pencil_by_rotations(w, graded_pencil_bulge(twin, block.begin, shifts), block);
        sweep_graded_pencil(twin, block, shifts);
        conjugate_entries(ColumnView<T>{a.z.data(), n, n, n});
        a.expect_equal(0);
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < n; ++i) {
                ASSERT_EQ(w.t(i, j), b.h(i, j));
                ASSERT_EQ(w.z(i, j), z_conjugate(j, i));
            }
        }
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

    /// Three rows or more, which reach either end of the window in half of the draws.
    Range split_off_block(Pair& pair) {
        const Index n = pair.w.order;
        const Index begin = draw_.below(2) * draw_.below(n - 2);
        const Range block{begin, n - draw_.below(2) * draw_.below(n - begin - 2)};
        for (const Index i : {block.begin, block.end}) {
            if (i > 0 && i < n) pair.w(i, i - 1) = pair.h(i, i - 1) = 0;
        }
        return block;
    }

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

TEST_P(WindowKernels, AroundPair) {
    for_sizes_from<WindowChecks>(2, GetParam(), [](auto& checks, Index size) { checks.around_pair(size); });
}

TEST_P(WindowKernels, LongReflector) {
    for_sizes_from<WindowChecks>(1, GetParam(),
                                 [](auto& checks, Index size) { checks.long_reflector(size); });
}

TEST_P(WindowKernels, RotationsRoundAsTheirTwinsDo) {
    for_sizes_from<WindowChecks>(3, GetParam(), []<class T>(WindowChecks<T>& checks, Index size) {
        for (const Index n : {size, 2 * size}) {
            checks.rotations(n, 1);
            checks.rotations(n, safe_square<T>);
            checks.pencil_rotations(n, 0);
            checks.pencil_rotations(n, 0.5);
        }
    });
}

FRANCIS_ON_EACH_INSTRUCTION_SET(WindowKernels);

}  // namespace
}  // namespace francis::test
