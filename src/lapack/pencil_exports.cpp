// The entry points for a pair.
#include "lapack/naming.hpp"
#include "lapack/pencil_phases.hpp"
#include "lapack/pencil_solvers.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names
// Where the arguments of a real and a complex routine differ.
#define FRANCIS_REAL_QUOTIENTS(T) T *alpha, T *imaginary, T *beta
#define FRANCIS_REAL_ARRAYS \
    { {alpha, imaginary}, beta }
#define FRANCIS_REAL_WORK(T, Int) T *work, const Int *lwork
#define FRANCIS_REAL_LAG2(NAMED, p) &NAMED(host_##p##lag2)
#define FRANCIS_COMPLEX_LAG2(NAMED, p) nullptr
#define FRANCIS_COMPLEX_QUOTIENTS(T) T *alpha, T *beta
#define FRANCIS_COMPLEX_ARRAYS \
    { {alpha}, beta }
#define FRANCIS_COMPLEX_WORK(T, Int) T *work, const Int *lwork, francis::Real<T>* /*rwork*/

#define FRANCIS_DEFINE_PAIR_DRIVERS(NAMED, Int, p, P, T, KIND, suffix, variant)                              \
    FRANCIS_API void NAMED(p##gges##suffix)(                                                                 \
        const char* jobvsl, const char* jobvsr, const char* sort, francis::lapack::SelectQuotient<T> select, \
        const Int* n, T* a, const Int* lda, T* b, const Int* ldb, Int* sdim, KIND##_QUOTIENTS(T), T* vsl,    \
        const Int* ldvsl, T* vsr, const Int* ldvsr, KIND##_WORK(T, Int), Int* /*bwork*/, Int* info) {        \
        francis::lapack::gges<T, Int>(FRANCIS_CALL(NAMED, Int, #P "GGES" #suffix), KIND##_LAG2(NAMED, p),    \
                                      francis::lapack::Variant::variant, sort, select, *n, a, *lda, b, *ldb, \
                                      sdim, KIND##_ARRAYS, {jobvsl, vsl, *ldvsl}, {jobvsr, vsr, *ldvsr},     \
                                      work, *lwork);                                                         \
    }                                                                                                        \
    FRANCIS_API void NAMED(p##ggev##suffix)(const char* jobvl, const char* jobvr, const Int* n, T* a,        \
                                            const Int* lda, T* b, const Int* ldb, KIND##_QUOTIENTS(T),       \
                                            T* vl, const Int* ldvl, T* vr, const Int* ldvr,                  \
                                            KIND##_WORK(T, Int), Int* info) {                                \
        francis::lapack::ggev<T>(FRANCIS_CALL(NAMED, Int, #P "GGEV" #suffix), *n, a, *lda, b, *ldb,          \
                                 KIND##_ARRAYS, {jobvl, vl, *ldvl}, {jobvr, vr, *ldvr}, work, *lwork);       \
    }

#define FRANCIS_DEFINE_PAIR_TYPE(NAMED, Int, p, P, T, KIND)                                                  \
    FRANCIS_DEFINE_PAIR_DRIVERS(NAMED, Int, p, P, T, KIND, , plain)                                          \
    FRANCIS_DEFINE_PAIR_DRIVERS(NAMED, Int, p, P, T, KIND, 3, blocked)                                       \
    FRANCIS_API void NAMED(p##gghrd)(const char* compq, const char* compz, const Int* n, const Int* ilo,     \
                                     const Int* ihi, T* a, const Int* lda, T* b, const Int* ldb, T* q,       \
                                     const Int* ldq, T* z, const Int* ldz, Int* info) {                      \
        francis::lapack::gghrd<T>(FRANCIS_CALL(NAMED, Int, #P "GGHRD"), *n, *ilo, *ihi, a, *lda, b, *ldb,    \
                                  {compq, q, *ldq}, {compz, z, *ldz});                                       \
    }                                                                                                        \
    FRANCIS_API void NAMED(p##hgeqz)(const char* job, const char* compq, const char* compz, const Int* n,    \
                                     const Int* ilo, const Int* ihi, T* h, const Int* ldh, T* t,             \
                                     const Int* ldt, KIND##_QUOTIENTS(T), T* q, const Int* ldq, T* z,        \
                                     const Int* ldz, KIND##_WORK(T, Int), Int* info) {                       \
        francis::lapack::hgeqz<T, Int>(FRANCIS_CALL(NAMED, Int, #P "HGEQZ"), KIND##_LAG2(NAMED, p), job, *n, \
                                       *ilo, *ihi, h, *ldh, t, *ldt, KIND##_ARRAYS, {compq, q, *ldq},        \
                                       {compz, z, *ldz}, work, *lwork);                                      \
    }

#define FRANCIS_DEFINE_PAIR_ROUTINES(NAMED, Int)                                     \
    FRANCIS_HOST_ROUTINE(NAMED, slag2, francis::lapack::Lag2<float, Int>)            \
    FRANCIS_HOST_ROUTINE(NAMED, dlag2, francis::lapack::Lag2<double, Int>)           \
    FRANCIS_DEFINE_PAIR_TYPE(NAMED, Int, s, S, float, FRANCIS_REAL)                  \
    FRANCIS_DEFINE_PAIR_TYPE(NAMED, Int, d, D, double, FRANCIS_REAL)                 \
    FRANCIS_DEFINE_PAIR_TYPE(NAMED, Int, c, C, std::complex<float>, FRANCIS_COMPLEX) \
    FRANCIS_DEFINE_PAIR_TYPE(NAMED, Int, z, Z, std::complex<double>, FRANCIS_COMPLEX)
// NOLINTEND(bugprone-macro-parentheses)

FRANCIS_FOR_EACH_NAMING(
    FRANCIS_DEFINE_PAIR_ROUTINES)  // NOLINT(readability-identifier-naming): Fortran's names
