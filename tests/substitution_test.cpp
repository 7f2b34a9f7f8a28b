// The kernel that substitutes for several eigenvectors at once, on a form that is a single tile.
#include "eigenvectors/own_block.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "tests/support/kernel_operands.hpp"

namespace francis::test {
namespace {

/// Every eigenvector of s, or of (s, t).
template <class T>
struct AllVectors {
    AllVectors(const kernels::Table<T>& table, Matrix<T>& s, Matrix<T>& t, Index at_a_time)
        : x(s.rows(), s.rows()) {
        const Index n = s.rows();
        for (Index i = 0; i < n; i = vectors.back().own.end) {
            const Range rows = block_starting_at(s, n, i);
            const OwnBlock<T> own(columns_of(s), columns_of(t), 1, rows);
            own.start(columns_of(x).columns(rows));
            vectors.push_back(own.vector_in(i));
        }
        Matrix<T> t_sums(n, n);
        const kernels::FormTile<T> form{
            columns_of(s), columns_of(t), columns_of(x), columns_of(t_sums), {0, n}};
        for (Index k = 0; k < std::ssize(vectors); k += at_a_time)
            table.substitute_in_tile(form, vectors.data() + k, std::min(at_a_time, std::ssize(vectors) - k));
    }

    [[nodiscard]] std::complex<double> entry(const kernels::TileVector<Real<T>>& vector, Index i) const {
        if (vector.own.size() == 1) return x(i, vector.column);
        return {std::real(x(i, vector.column)), std::real(x(i, vector.column + 1))};
    }

    Matrix<T> x;
    std::vector<kernels::TileVector<Real<T>>> vectors;
};

template <class T>
class SubstitutionChecks {
public:
    explicit SubstitutionChecks(InstructionSet set) : table_(kernels_for<T>(set)) {}

    void random_form(Index n, bool is_pair) {
        Matrix<T> s = triangle(n);
        Matrix<T> t = is_pair ? triangle(n) : Matrix<T>();
        for (Index i = 0; i < t.rows(); ++i) t(i, i) = 1 + std::real(t(i, i));
        for (Index i = draw_.below(2); !is_complex<T> && i + 1 < n; i += 2 + draw_.below(2)) {
            s(i + 1, i + 1) = s(i, i);
            s(i, i + 1) += 2;
            s(i + 1, i) = -Real<T>(1) + draw_.number();
            if (is_pair) t(i, i + 1) = 0;
        }
        const AllVectors<T> together(table_, s, t, n);
        for (const auto& vector : together.vectors) expect_null(s, t, together, vector);
        const AllVectors<T> alone(table_, s, t, 1);
        EXPECT_TRUE(std::equal(alone.x.data(), alone.x.data() + n * n, together.x.data()));
    }

    /// Each pivot is raised to eps, so the entries grow by 1 / eps a row, far beyond the range.
    void jordan_block(Index n) {
        Matrix<T> s(n, n);
        Matrix<T> none;
        for (Index i = 0; i < n; ++i) s(i, i) = s(std::max(i - 1, Index{0}), i) = 1;
        const AllVectors<T> found(table_, s, none, n);
        for (const auto& vector : found.vectors) {
            const int growth = int(vector.column) * (std::numeric_limits<Real<T>>::digits - 1);
            EXPECT_EQ(found.x(0, vector.column), T(std::ldexp(Real<T>{1}, growth + vector.exponent)));
            EXPECT_GE(growth + vector.exponent, 0);
            EXPECT_LE(growth + vector.exponent, std::numeric_limits<Real<T>>::max_exponent / 4);
        }
    }

private:
    Matrix<T> triangle(Index n) {
        Matrix<T> m = draw_.square(n);
        for (Index j = 0; j < n; ++j) {
            for (Index i = j + 1; i < n; ++i) m(i, j) = 0;
        }
        return m;
    }

    /// Each row of (α t - β s) x is small beside the sum of its terms.
    static void expect_null(const Matrix<T>& s, const Matrix<T>& t, const AllVectors<T>& found,
                            const kernels::TileVector<Real<T>>& vector) {
        using W = std::complex<double>;
        const W alpha(vector.alpha_real, vector.alpha_imag);
        for (Index i = 0; i < s.rows(); ++i) {
            W sum = 0;
            double terms = 0;
            for (Index j = 0; j < s.rows(); ++j) {
                const W of_t = alpha * (t.rows() > 0 ? W(t(i, j)) : W(i == j ? 1 : 0));
                const W of_s = double{vector.beta} * W(s(i, j));
                sum += (of_t - of_s) * found.entry(vector, j);
                terms += (std::abs(of_t) + std::abs(of_s)) * std::abs(found.entry(vector, j));
            }
            ASSERT_LE(std::abs(sum), 8 * epsilon_of<T> * terms) << "row " << i << " of " << vector.column;
        }
        EXPECT_GT(std::abs(found.entry(vector, 0)), 0);
    }

    const kernels::Table<T>& table_;
    Operands<T> draw_;
};

class SubstitutionKernels : public OnEachInstructionSet {};

TEST_P(SubstitutionKernels, RandomFormsWithAnyNeighbours) {
    for_sizes_from<SubstitutionChecks>(1, GetParam(), [](auto& checks, Index size) {
        if (size > 10 && size % 16 != 0) return;
        for (const bool is_pair : {false, true}) checks.random_form(size, is_pair);
    });
}

TEST_P(SubstitutionKernels, AJordanBlockStaysInRange) {
    for_each_type(
        []<class T>(T) { SubstitutionChecks<T>(GetParam()).jordan_block(kernels::largest_form_tile); });
}

FRANCIS_ON_EACH_INSTRUCTION_SET(SubstitutionKernels);

}  // namespace
}  // namespace francis::test
