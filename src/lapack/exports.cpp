// The Fortran entry points. The lengths of the strings, which a Fortran caller adds at the end, are not
// needed.
#include "lapack/phases.hpp"
#include "lapack/solvers.hpp"

using francis::Real;
using francis::lapack::Select;

#define FRANCIS_DEFINE_REDUCTION(p, P, T, generator, GENERATOR)                                            \
    FRANCIS_API void p##gehrd_(const int* n, const int* ilo, const int* ihi, T* a, const int* lda, T* tau, \
                               T* work, const int* lwork, int* info) {                                     \
        francis::lapack::gehrd({#P "GEHRD", info}, *n, *ilo, *ihi, a, *lda, tau, work, *lwork);            \
    }                                                                                                      \
    FRANCIS_API void p##generator##_(const int* n, const int* ilo, const int* ihi, T* a, const int* lda,   \
                                     const T* tau, T* work, const int* lwork, int* info) {                 \
        francis::lapack::orghr({#P #GENERATOR, info}, *n, *ilo, *ihi, a, *lda, tau, work, *lwork);         \
    }

#define FRANCIS_DEFINE_REAL(p, P, T)                                                                        \
    FRANCIS_DEFINE_REDUCTION(p, P, T, orghr, ORGHR)                                                         \
    FRANCIS_API void p##hseqr_(const char* job, const char* compz, const int* n, const int* ilo,            \
                               const int* ihi, T* h, const int* ldh, T* wr, T* wi, T* z, const int* ldz,    \
                               T* work, const int* lwork, int* info) {                                      \
        francis::lapack::hseqr({#P "HSEQR", info}, job, compz, *n, *ilo, *ihi, h, *ldh, {wr, wi}, z, *ldz,  \
                               work, *lwork);                                                               \
    }                                                                                                       \
    FRANCIS_API void p##gees_(const char* jobvs, const char* sort, Select<T> select, const int* n, T* a,    \
                              const int* lda, int* sdim, T* wr, T* wi, T* vs, const int* ldvs, T* work,     \
                              const int* lwork, int* /*bwork*/, int* info) {                                \
        francis::lapack::gees({#P "GEES", info}, jobvs, sort, select, *n, a, *lda, sdim, {wr, wi}, vs,      \
                              *ldvs, work, *lwork);                                                         \
    }                                                                                                       \
    FRANCIS_API void p##geev_(const char* jobvl, const char* jobvr, const int* n, T* a, const int* lda,     \
                              T* wr, T* wi, T* vl, const int* ldvl, T* vr, const int* ldvr, T* work,        \
                              const int* lwork, int* info) {                                                \
        francis::lapack::geev({#P "GEEV", info}, jobvl, jobvr, *n, a, *lda, {wr, wi}, vl, *ldvl, vr, *ldvr, \
                              work, *lwork);                                                                \
    }

#define FRANCIS_DEFINE_COMPLEX(p, P, T)                                                                      \
    FRANCIS_DEFINE_REDUCTION(p, P, T, unghr, UNGHR)                                                          \
    FRANCIS_API void p##hseqr_(const char* job, const char* compz, const int* n, const int* ilo,             \
                               const int* ihi, T* h, const int* ldh, T* w, T* z, const int* ldz, T* work,    \
                               const int* lwork, int* info) {                                                \
        francis::lapack::hseqr({#P "HSEQR", info}, job, compz, *n, *ilo, *ihi, h, *ldh, {w}, z, *ldz, work,  \
                               *lwork);                                                                      \
    }                                                                                                        \
    FRANCIS_API void p##gees_(const char* jobvs, const char* sort, Select<T> select, const int* n, T* a,     \
                              const int* lda, int* sdim, T* w, T* vs, const int* ldvs, T* work,              \
                              const int* lwork, Real<T>* /*rwork*/, int* /*bwork*/, int* info) {             \
        francis::lapack::gees({#P "GEES", info}, jobvs, sort, select, *n, a, *lda, sdim, {w}, vs, *ldvs,     \
                              work, *lwork);                                                                 \
    }                                                                                                        \
    FRANCIS_API void p##geev_(const char* jobvl, const char* jobvr, const int* n, T* a, const int* lda,      \
                              T* w, T* vl, const int* ldvl, T* vr, const int* ldvr, T* work,                 \
                              const int* lwork, Real<T>* /*rwork*/, int* info) {                             \
        francis::lapack::geev({#P "GEEV", info}, jobvl, jobvr, *n, a, *lda, {w}, vl, *ldvl, vr, *ldvr, work, \
                              *lwork);                                                                       \
    }

// NOLINTBEGIN(readability-identifier-naming): Fortran's names
extern "C" {
FRANCIS_DEFINE_REAL(s, S, float)
FRANCIS_DEFINE_REAL(d, D, double)
FRANCIS_DEFINE_COMPLEX(c, C, std::complex<float>)
FRANCIS_DEFINE_COMPLEX(z, Z, std::complex<double>)
}
// NOLINTEND(readability-identifier-naming)
