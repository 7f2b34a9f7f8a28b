// The kernel that solves several shifted Hessenberg systems at once.
#include "eigenvectors/inverse_iteration.hpp"
#include "tests/support/kernel_operands.hpp"

namespace francis::test {
namespace {

/// S is the type of the shifts and the vectors.
template <class T, class S>
class ShiftedSolveChecks {
public:
    explicit ShiftedSolveChecks(InstructionSet set) : table_(kernels_for<T>(set)) {}

    /// These shifts are far from the eigenvalues, so the residuals are small in absolute terms.
    template <class Above>
    void well_conditioned_systems(Complex<T> shift, const Above& above) {
        constexpr Index n = 9;
        Matrix<T> h = random_matrix<T>(n, 1);
        cut_to_band(h, above);
        const std::vector shifts{shift, -shift, shift + shift};
        const Matrix<S> sides = random_matrix<S>(n, 2);
        Matrix<T> b(n, pieces * std::ssize(shifts));
        for (Index j = 0; j < b.cols(); ++j) {
            for (Index i = 0; i < n; ++i) {
                if constexpr (pieces == 1) {
                    b(i, j) = sides(i, j);
                } else {
                    b(i, j) = part_of(sides(i, j / 2), j % 2);
                }
            }
        }
        const Matrix<T> x = solved(h, shifts, b, false, std::ssize(shifts));
        for (Index k = 0; k < std::ssize(shifts); ++k) {
            const Wide solution = vector_of(x, k, false);
            for (const auto entry : residual(h, shifts[std::size_t(k)], solution, vector_of(b, k, false)))
                EXPECT_LT(std::abs(entry), 100 * epsilon_of<T>);
        }
    }

    template <class Above>
    void random_systems(Index n, const Above& above) {
        constexpr Index count = 19;
        Matrix<T> h = draw_.square(n);
        cut_to_band(h, above);
        Operands<S> numbers;
        std::vector<Complex<T>> shifts(count);
        for (Complex<T>& shift : shifts) shift = numbers.number();
        Matrix<T> b(n, pieces * count);
        std::generate_n(b.data(), b.rows() * b.cols(), [&] { return draw_.number(); });
        for (const bool is_mirrored : {false, true}) {
            const Matrix<T> x = solved(h, shifts, b, is_mirrored, count);
            for (Index k = 0; k < count; ++k)
                expect_solution(h, shifts[std::size_t(k)], vector_of(x, k, is_mirrored),
                                vector_of(b, k, is_mirrored));
            const Matrix<T> alone = solved(h, shifts, b, is_mirrored, 1);
            EXPECT_TRUE(std::equal(x.data(), x.data() + x.rows() * x.cols(), alone.data()));
        }
    }

    /// With the shift 1 each pivot is raised to eps, so the entries grow by 1 / eps a row, far beyond the
    /// range. The system beside it must not be scaled too.
    void jordan_block(Index n) {
        Matrix<T> h(n, n);
        for (Index i = 0; i < n; ++i) h(i, i) = h(std::max(i - 1, Index{0}), i) = 1;
        Matrix<T> b(n, 2 * pieces);
        b(n - 1, 0) = b(n - 1, pieces) = 1;
        const Matrix<T> x = solved(h, {Complex<T>{1}, Complex<T>{2}}, b, false, 2);
        EXPECT_GE(std::abs(x(0, 0)), 1);
        EXPECT_LE(std::abs(x(0, 0)), std::ldexp(1.0, std::numeric_limits<Real<T>>::max_exponent / 4));
        EXPECT_EQ(x(1, 0), -epsilon_of<T> * x(0, 0));
        for (Index i = 0; i < n; ++i) EXPECT_EQ(x(i, pieces), T{-1});
    }

private:
    using Wide = std::vector<std::complex<double>>;

    static constexpr Index pieces = parts_of<S> / parts_of<T>;

    /// Column j keeps `above(j)` entries above the diagonal, and one below.
    template <class Above>
    static void cut_to_band(Matrix<T>& h, const Above& above) {
        clear_below_subdiagonal(columns_of(h));
        for (Index j = 0; j < h.cols(); ++j) std::fill_n(&h(0, j), std::max(Index{0}, j - above(j)), T{});
    }

    Matrix<T> solved(Matrix<T>& h, const std::vector<Complex<T>>& shifts, Matrix<T> x, bool is_mirrored,
                     Index at_a_time) const {
        std::vector<Index> tops(std::size_t(h.rows()));
        find_tops(columns_of(h), tops);
        const Buffer<Real<T>> scratch(h.rows(),
                                      kernels::ShiftedSystems<T>::scratch_per_row * table_.lane_count);
        for (Index k = 0; k < std::ssize(shifts); k += at_a_time)
            table_.solve_shifted({columns_of(h), tops.data(), shifts.data() + k, at_a_time,
                                  columns_of(x).columns({pieces * k, pieces * (k + at_a_time)}), is_mirrored,
                                  scratch.data()});
        return x;
    }

    static Wide vector_of(const Matrix<T>& all, Index k, bool is_mirrored) {
        Wide v;
        for (Index i = 0; i < all.rows(); ++i) {
            std::complex<double> entry(all(is_mirrored ? all.rows() - 1 - i : i, pieces * k));
            if (pieces == 2) entry.imag(std::real(all(is_mirrored ? all.rows() - 1 - i : i, 2 * k + 1)));
            v.push_back(is_mirrored ? std::conj(entry) : entry);
        }
        return v;
    }

    static Wide residual(const Matrix<T>& h, std::complex<double> shift, const Wide& x, const Wide& b) {
        Wide entries;
        for (Index i = 0; i < h.rows(); ++i) {
            std::complex<double> sum = -shift * x[std::size_t(i)];
            for (Index j = 0; j < h.rows(); ++j) sum += std::complex<double>(h(i, j)) * x[std::size_t(j)];
            entries.push_back(sum - b[std::size_t(i)]);
        }
        return entries;
    }

    /// The entries of h and the shift are under 1, so the residual is small beside x alone.
    static void expect_solution(const Matrix<T>& h, std::complex<double> shift, const Wide& x,
                                const Wide& b) {
        double size = 0;
        for (const auto entry : x) size += std::abs(entry);
        for (const auto entry : residual(h, shift, x, b))
            ASSERT_LE(std::abs(entry), 4 * epsilon_of<T> * size);
    }

    const kernels::Table<T>& table_;
    Operands<T> draw_;
};

class ShiftedSolveKernels : public OnEachInstructionSet {
protected:
    template <class Check>
    static void with_real_and_complex_shifts(const Check& check) {
        for_each_type([&]<class T>(T) {
            check(ShiftedSolveChecks<T, Complex<T>>(GetParam()));
            if constexpr (!is_complex<T>) check(ShiftedSolveChecks<T, T>(GetParam()));
        });
    }
};

template <class Check>
void for_each_band(const Check& check) {
    check([](Index j) { return j; });
    check([](Index) { return Index{1}; });
    check([](Index j) { return j == 6 ? Index{5} : Index{0}; });
}

TEST_P(ShiftedSolveKernels, SolveAHessenbergSystem) {
    for_each_type([]<class T>(T) {
        for_each_band([](const auto& above) {
            ShiftedSolveChecks<T, Complex<T>>(GetParam()).well_conditioned_systems({0.25, -0.5}, above);
            ShiftedSolveChecks<T, T>(GetParam()).well_conditioned_systems(2, above);
        });
    });
}

TEST_P(ShiftedSolveKernels, AnyBandWithAnyNeighbours) {
    with_real_and_complex_shifts([](auto checks) {
        for (const Index n : {1, 2, 3, 9})
            for_each_band([&](const auto& above) { checks.random_systems(n, above); });
    });
}

TEST_P(ShiftedSolveKernels, AJordanBlockStaysInRange) {
    with_real_and_complex_shifts([](auto checks) { checks.jordan_block(50); });
}

FRANCIS_ON_EACH_INSTRUCTION_SET(ShiftedSolveKernels);

}  // namespace
}  // namespace francis::test
