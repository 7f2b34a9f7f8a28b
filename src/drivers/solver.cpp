#include "francis/solver.hpp"
#include "drivers/driver.hpp"
#include "drivers/reporting_memory.hpp"

namespace francis {
template <class T>
class Solver<T>::Implementation : public Driver<T> {
public:
    using Driver<T>::Driver;
};

template <class T>
Solver<T>::Solver(Options options)
    : implementation_(
          reporting_memory([&] { return std::make_unique<Implementation>(std::move(options)); })) {}

template <class T>
Solver<T>::Solver(Solver&& other) noexcept = default;

template <class T>
Solver<T>& Solver<T>::operator=(Solver&& other) noexcept = default;

template <class T>
Solver<T>::~Solver() = default;

template <class T>
Schur<T> Solver<T>::schur(MatrixView<const T> a) {
    return reporting_memory([&] { return implementation_->schur(a); });
}

template <class T>
std::span<const Eigenvalue<T>> Solver<T>::schur_in_place(MatrixView<T> a, MatrixView<T> q) {
    return reporting_memory([&] { return implementation_->in_place(Task::schur, a, q); });
}

template <class T>
Hessenberg<T> Solver<T>::hessenberg(MatrixView<const T> a) {
    return reporting_memory([&] { return implementation_->hessenberg(a); });
}

template <class T>
std::span<const Eigenvalue<T>> Solver<T>::hessenberg_to_schur(MatrixView<T> h, MatrixView<T> q) {
    return reporting_memory([&] { return implementation_->in_place(Task::hessenberg_to_schur, h, q); });
}

template <class T>
std::span<const Eigenvalue<T>> Solver<T>::eigvals(MatrixView<const T> a) {
    return reporting_memory([&] { return implementation_->eigvals(a); });
}

template <class T>
Eigenpairs<T> Solver<T>::eig(MatrixView<const T> a) {
    return reporting_memory([&] { return implementation_->eig(a); });
}

template <class T>
Eigenpairs<T> Solver<T>::eigenvectors(MatrixView<const T> t, MatrixView<const T> q) {
    return reporting_memory([&] { return implementation_->eigenvectors(t, q); });
}

template <class T>
Index Solver<T>::reorder(MatrixView<T> t, MatrixView<T> q, const Selection& selection) {
    return reporting_memory([&] { return implementation_->reorder(t, q, selection); });
}

template <class T>
void Solver<T>::reorder(MatrixView<T> t, MatrixView<T> q, Sort sort) {
    reporting_memory([&] { return implementation_->reorder(t, q, sort); });
}

template <class T>
std::span<const Eigenvalue<T>> Solver<T>::eigenvalues() const {
    return implementation_->eigenvalues();
}

template <class T>
const Statistics& Solver<T>::stats() const {
    return implementation_->stats();
}

FRANCIS_INSTANTIATE_CLASS(Solver);

}  // namespace francis
