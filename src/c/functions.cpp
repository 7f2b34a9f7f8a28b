// The C functions: they check what C's types cannot, and call the C++ interface.
#include <algorithm>
#include <string>

#include "c/status.hpp"
#include "dense/panel_ops.hpp"
#include "francis/francis.hpp"

namespace francis::c {
namespace {

Options options_from(const francis_options* given) {
    if (given == nullptr) return {};
    Options options{.threads = given->threads,
                    .max_iterations = given->max_iterations,
                    .balance = given->skip_balancing == 0};
    if (given->progress == nullptr) return options;
    options.progress = [given](const Progress& progress) {
        if (given->progress(progress.fraction, given->user_data) != 0)
            throw Cancelled("the progress function cancelled the computation");
    };
    return options;
}

/// The layout and the sizes that all the arrays of a call share.
class Shape {
public:
    Shape(francis_layout layout, Index n, Index count = 1)
        : is_row_major_(layout == FRANCIS_ROW_MAJOR), n_(n), count_(count) {
        if (!is_row_major_ && layout != FRANCIS_COLUMN_MAJOR)
            throw InvalidInput("layout must be FRANCIS_ROW_MAJOR or FRANCIS_COLUMN_MAJOR");
        if (n < 0) throw InvalidInput("n is " + std::to_string(n) + "; it must be 0 or more");
        if (count < 0) throw InvalidInput("count is " + std::to_string(count) + "; it must be 0 or more");
    }

    template <class T>
    MatrixView<T> matrix(const char* name, T* data, Index leading) const {
        require(name, data);
        if (leading < n_) {
            throw InvalidInput("the leading dimension of " + std::string(name) + " is " +
                               std::to_string(leading) + "; it must be at least " + std::to_string(n_));
        }
        const MatrixView<T> by_columns(data, n_, n_, 1, leading);
        return is_row_major_ ? by_columns.transposed() : by_columns;
    }

    template <class T>
    StackView<T> stack(const char* name, T* data, Index leading, Index stride) const {
        return {matrix(name, data, leading), count_, stride};
    }

    /// n for each matrix.
    template <class T>
    std::span<T> values(const char* name, T* data) const {
        require(name, data);
        return {data, std::size_t(n_ * count_)};
    }

private:
    void require(const char* name, const void* data) const {
        if (data == nullptr && n_ > 0 && count_ > 0) throw InvalidInput(std::string(name) + " is null");
    }

    bool is_row_major_;
    Index n_;
    Index count_;
};

template <class Values, class T>
void copy_unless_null(const Values& values, T* destination) {
    if (destination != nullptr) std::ranges::copy(values, destination);
}

francis_status status_of_batch(const batch::Report& report, francis_status* statuses) {
    static_assert(int(batch::Status::invalid_input) == FRANCIS_INVALID_INPUT &&
                  int(batch::Status::no_convergence) == FRANCIS_NO_CONVERGENCE &&
                  int(batch::Status::overflow) == FRANCIS_OVERFLOW);
    const auto converted = [](batch::Status status) { return francis_status(status); };
    if (statuses != nullptr) std::ranges::transform(report.status, statuses, converted);
    const auto first = std::ranges::find_if(report.status, converted);
    if (first == report.status.end()) return FRANCIS_OK;
    const std::string cause = *first == batch::Status::invalid_input
                                  ? "an entry is not finite"
                                  : francis_status_message(converted(*first));
    return record(converted(*first),
                  ("matrix " + std::to_string(first - report.status.begin()) + ": " + cause).c_str());
}

template <class T>
struct Functions {
    using C = Eigenvalue<T>;

    static francis_status schur(Shape shape, T* a, Index lda, T* q, Index ldq, C* eigenvalues,
                                const Options& options) {
        copy_unless_null(
            Solver<T>(options).schur_in_place(shape.matrix("a", a, lda), shape.matrix("q", q, ldq)),
            eigenvalues);
        return FRANCIS_OK;
    }

    static francis_status hessenberg(Shape shape, T* a, Index lda, T* q, Index ldq, const Options& options) {
        const MatrixView<T> h_view = shape.matrix("a", a, lda);
        const MatrixView<T> q_view = shape.matrix("q", q, ldq);
        if (a == q && h_view.rows() > 0) throw InvalidInput("q overlaps a; they need separate storage");
        const Hessenberg<T> result = Solver<T>(options).hessenberg(h_view);
        copy_entries(result.h, h_view);
        copy_entries(result.q, q_view);
        return FRANCIS_OK;
    }

    static francis_status eigvals(Shape shape, const T* a, Index lda, C* eigenvalues,
                                  const Options& options) {
        const std::span<C> values = shape.values("eigenvalues", eigenvalues);
        std::ranges::copy(Solver<T>(options).eigvals(shape.matrix("a", a, lda)), values.begin());
        return FRANCIS_OK;
    }

    static francis_status eig(Shape shape, const T* a, Index lda, C* eigenvalues, C* right, C* left,
                              Index ldv, Real<T>* condition, Options options) {
        const std::span<C> values = shape.values("eigenvalues", eigenvalues);
        options.right = right != nullptr;
        options.left = left != nullptr;
        options.condition = condition != nullptr;
        const MatrixView<C> right_view = options.right ? shape.matrix("right", right, ldv) : MatrixView<C>{};
        const MatrixView<C> left_view = options.left ? shape.matrix("left", left, ldv) : MatrixView<C>{};
        const Eigenpairs<T> pairs = Solver<T>(options).eig(shape.matrix("a", a, lda));
        std::ranges::copy(pairs.eigenvalues, values.begin());
        copy_entries(pairs.right, right_view);
        copy_entries(pairs.left, left_view);
        copy_unless_null(pairs.condition, condition);
        return FRANCIS_OK;
    }

    static francis_status reorder(Shape shape, T* t, Index ldt, T* q, Index ldq, const int* select,
                                  C* eigenvalues, Index* selected, const Options& options) {
        const std::span<const int> flags = shape.values("select", select);
        Solver<T> solver(options);
        try {
            const Index count = solver.reorder(shape.matrix("t", t, ldt), shape.matrix("q", q, ldq),
                                               Selection::Mask(flags.begin(), flags.end()));
            if (selected != nullptr) *selected = count;
        } catch (const ReorderFailed&) {
            copy_unless_null(solver.eigenvalues(), eigenvalues);
            throw;
        }
        copy_unless_null(solver.eigenvalues(), eigenvalues);
        return FRANCIS_OK;
    }

    static francis_status schur_batch(Shape shape, T* a, Index lda, Index stride_a, T* q, Index ldq,
                                      Index stride_q, C* eigenvalues, francis_status* statuses,
                                      const Options& options) {
        const StackView<T> stack = shape.stack("a", a, lda, stride_a);
        const batch::SchurOutput<T> output{stack, shape.stack("q", q, ldq, stride_q),
                                           shape.values("eigenvalues", eigenvalues)};
        return status_of_batch(batch::schur_into<T>(stack, output, options), statuses);
    }

    static francis_status eig_batch(Shape shape, const T* a, Index lda, Index stride_a, C* eigenvalues,
                                    C* right, C* left, Index ldv, Index stride_v, Real<T>* condition,
                                    francis_status* statuses, const Options& options) {
        batch::EigOutput<T> output{shape.values("eigenvalues", eigenvalues)};
        if (right != nullptr) output.right = shape.stack("right", right, ldv, stride_v);
        if (left != nullptr) output.left = shape.stack("left", left, ldv, stride_v);
        if (condition != nullptr) output.condition = shape.values("condition", condition);
        return status_of_batch(batch::eig_into<T>(shape.stack("a", a, lda, stride_a), output, options),
                               statuses);
    }
};

}  // namespace
}  // namespace francis::c

#define FRANCIS_CALL(T, function, ...) \
    francis::c::guarded(               \
        [&] { return francis::c::Functions<T>::function(__VA_ARGS__, francis::c::options_from(options)); })

#define FRANCIS_DEFINE_FUNCTIONS(p, T, C, R)                                                                 \
    francis_status francis_##p##schur(francis_layout layout, ptrdiff_t n, T* a, ptrdiff_t lda, T* q,         \
                                      ptrdiff_t ldq, C* eigenvalues, const francis_options* options) {       \
        return FRANCIS_CALL(T, schur, {layout, n}, a, lda, q, ldq, eigenvalues);                             \
    }                                                                                                        \
    francis_status francis_##p##hessenberg(francis_layout layout, ptrdiff_t n, T* a, ptrdiff_t lda, T* q,    \
                                           ptrdiff_t ldq, const francis_options* options) {                  \
        return FRANCIS_CALL(T, hessenberg, {layout, n}, a, lda, q, ldq);                                     \
    }                                                                                                        \
    francis_status francis_##p##eigvals(francis_layout layout, ptrdiff_t n, const T* a, ptrdiff_t lda,       \
                                        C* eigenvalues, const francis_options* options) {                    \
        return FRANCIS_CALL(T, eigvals, {layout, n}, a, lda, eigenvalues);                                   \
    }                                                                                                        \
    francis_status francis_##p##eig(francis_layout layout, ptrdiff_t n, const T* a, ptrdiff_t lda,           \
                                    C* eigenvalues, C* right, C* left, ptrdiff_t ldv, R* condition,          \
                                    const francis_options* options) {                                        \
        return FRANCIS_CALL(T, eig, {layout, n}, a, lda, eigenvalues, right, left, ldv, condition);          \
    }                                                                                                        \
    francis_status francis_##p##reorder(francis_layout layout, ptrdiff_t n, T* t, ptrdiff_t ldt, T* q,       \
                                        ptrdiff_t ldq, const int* select, C* eigenvalues,                    \
                                        ptrdiff_t* selected, const francis_options* options) {               \
        return FRANCIS_CALL(T, reorder, {layout, n}, t, ldt, q, ldq, select, eigenvalues, selected);         \
    }                                                                                                        \
    francis_status francis_##p##schur_batch(francis_layout layout, ptrdiff_t n, ptrdiff_t count, T* a,       \
                                            ptrdiff_t lda, ptrdiff_t stride_a, T* q, ptrdiff_t ldq,          \
                                            ptrdiff_t stride_q, C* eigenvalues, francis_status* statuses,    \
                                            const francis_options* options) {                                \
        return FRANCIS_CALL(T, schur_batch, {layout, n, count}, a, lda, stride_a, q, ldq, stride_q,          \
                            eigenvalues, statuses);                                                          \
    }                                                                                                        \
    francis_status francis_##p##eig_batch(francis_layout layout, ptrdiff_t n, ptrdiff_t count, const T* a,   \
                                          ptrdiff_t lda, ptrdiff_t stride_a, C* eigenvalues, C* right,       \
                                          C* left, ptrdiff_t ldv, ptrdiff_t stride_v, R* condition,          \
                                          francis_status* statuses, const francis_options* options) {        \
        return FRANCIS_CALL(T, eig_batch, {layout, n, count}, a, lda, stride_a, eigenvalues, right, left,    \
                            ldv, stride_v, condition, statuses);                                             \
    }                                                                                                        \
    francis_status francis_##p##eigvals_batch(francis_layout layout, ptrdiff_t n, ptrdiff_t count,           \
                                              const T* a, ptrdiff_t lda, ptrdiff_t stride_a, C* eigenvalues, \
                                              francis_status* statuses, const francis_options* options) {    \
        return francis_##p##eig_batch(layout, n, count, a, lda, stride_a, eigenvalues, nullptr, nullptr, 0,  \
                                      0, nullptr, statuses, options);                                        \
    }

FRANCIS_DEFINE_FUNCTIONS(s, float, francis_complex_float, float)
FRANCIS_DEFINE_FUNCTIONS(d, double, francis_complex_double, double)
FRANCIS_DEFINE_FUNCTIONS(c, francis_complex_float, francis_complex_float, float)
FRANCIS_DEFINE_FUNCTIONS(z, francis_complex_double, francis_complex_double, double)
