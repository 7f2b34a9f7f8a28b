// The entry points for the triangular Sylvester equation.
#include "lapack/naming.hpp"
#include "lapack/sylvester.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names
#define FRANCIS_DEFINE_TRSYL(NAMED, Int, p, P, T)                                                         \
    FRANCIS_API void NAMED(p##trsyl)(const char* trana, const char* tranb, const Int* isgn, const Int* m, \
                                     const Int* n, T* a, const Int* lda, T* b, const Int* ldb, T* c,      \
                                     const Int* ldc, francis::Real<T>* scale, Int* info) {                \
        francis::lapack::trsyl<T>(FRANCIS_CALL(NAMED, Int, #P "TRSYL"),                                   \
                                  {trana, francis::lapack::square(a, *m, *lda)},                          \
                                  {tranb, francis::lapack::square(b, *n, *ldb)}, *isgn, c, *ldc, scale);  \
    }

#define FRANCIS_DEFINE_SYLVESTER_ROUTINES(NAMED, Int)           \
    FRANCIS_DEFINE_TRSYL(NAMED, Int, s, S, float)               \
    FRANCIS_DEFINE_TRSYL(NAMED, Int, d, D, double)              \
    FRANCIS_DEFINE_TRSYL(NAMED, Int, c, C, std::complex<float>) \
    FRANCIS_DEFINE_TRSYL(NAMED, Int, z, Z, std::complex<double>)
// NOLINTEND(bugprone-macro-parentheses)

// NOLINTNEXTLINE(readability-identifier-naming): Fortran's names
FRANCIS_FOR_EACH_NAMING(FRANCIS_DEFINE_SYLVESTER_ROUTINES)
