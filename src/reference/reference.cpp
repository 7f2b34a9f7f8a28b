#include "reference/reference.hpp"

#include "reference/algorithms.hpp"

namespace francis::reference {

template <class T>
void to_upper_hessenberg(MatrixView<T> a, MatrixView<T> q, Safeguards safeguards, Monitor& monitor) {
    reduce<T, Householder<T>>(a, q, safeguards, monitor);
}

template <class T>
void francis_qr(MatrixView<T> h, MatrixView<T> q, Safeguards safeguards, Monitor& monitor) {
    Iteration<T, Householder<T>>(h, q, safeguards).run(monitor);
}

#define FRANCIS_INSTANTIATE(T)                                                             \
    template void to_upper_hessenberg(MatrixView<T>, MatrixView<T>, Safeguards, Monitor&); \
    template void francis_qr(MatrixView<T>, MatrixView<T>, Safeguards, Monitor&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis::reference
