#include <new>

#include "drivers/driver.hpp"
#include "francis/error.hpp"

namespace francis {
namespace {

/// The large buffers throw `OutOfMemory` themselves. This covers the standard containers.
template <class Call>
auto reporting_memory(const Call& call) {
    try {
        return call();
    } catch (const std::bad_alloc&) {
        throw OutOfMemory("out of memory");
    }
}

}  // namespace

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
const Statistics& Solver<T>::stats() const {
    return implementation_->stats();
}

template class Solver<float>;
template class Solver<double>;

}  // namespace francis
