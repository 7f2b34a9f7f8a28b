/* The C interface of francis, for C99 and later.
 *
 * Every function comes in four types, named as in LAPACK:
 *
 *   francis_s...  float         francis_c...  francis_complex_float
 *   francis_d...  double        francis_z...  francis_complex_double
 *
 * A matrix is a pointer and a leading dimension: the distance in entries between its rows if `layout` is
 * row-major, or between its columns. Eigenvalues are n complex numbers, in the order of the Schur form's
 * diagonal. `options` may be null. */
#ifndef FRANCIS_FRANCIS_H
#define FRANCIS_FRANCIS_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <stddef.h>
#include <stdint.h>

#include "francis/export.h"

#ifdef __cplusplus
#include <complex>
typedef std::complex<float> francis_complex_float;
typedef std::complex<double> francis_complex_double;
extern "C" {
#else
typedef float _Complex francis_complex_float;
typedef double _Complex francis_complex_double;
#endif

typedef enum francis_status {
    FRANCIS_OK = 0,
    FRANCIS_INVALID_INPUT = 1,
    FRANCIS_NO_CONVERGENCE = 2,
    FRANCIS_OVERFLOW = 3,
    FRANCIS_REORDER_FAILED = 4, /* The decomposition is valid, but only partly reordered. */
    FRANCIS_CANCELLED = 5,
    FRANCIS_OUT_OF_MEMORY = 6,
    FRANCIS_UNEXPECTED_ERROR = 7,
    FRANCIS_NO_SOLUTION = 8 /* A singular equation, or no stabilising solution, root or logarithm. */
} francis_status;

/* The values are those of CBLAS. */
typedef enum francis_layout { FRANCIS_ROW_MAJOR = 101, FRANCIS_COLUMN_MAJOR = 102 } francis_layout;

typedef enum francis_time_domain { FRANCIS_CONTINUOUS = 0, FRANCIS_DISCRETE = 1 } francis_time_domain;

/* All zeros are the defaults, so start from {0} or name the fields that you set. */
typedef struct francis_options {
    int threads;            /* 0 takes FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core that is free. */
    int skip_balancing;     /* For eig, eigvals, the equations and the functions. */
    int64_t max_iterations; /* 0 means 60 max(n, 10). */
    /* Called on the caller's thread. A result other than 0 ends the call with FRANCIS_CANCELLED. */
    int (*progress)(double fraction, void* user_data);
    void* user_data;
    int64_t reserved[12]; /* Must be zeros. */
} francis_options;

/* "major.minor.patch" */
FRANCIS_API const char* francis_version(void);

/* What a status means. */
FRANCIS_API const char* francis_status_message(francis_status status);

/* The cause of this thread's last failure, with its place. It lasts until the next one. */
FRANCIS_API const char* francis_last_error(void);

/* T is the scalar type, and C and R are the complex and real types of its precision. */
#define FRANCIS_DECLARE_FUNCTIONS(p, T, C, R)                                                                \
    /* a = q t q^H. Overwrites a with t. `eigenvalues` may be null. */                                       \
    FRANCIS_API francis_status francis_##p##schur(francis_layout layout, ptrdiff_t n, T* a, ptrdiff_t lda,   \
                                                  T* q, ptrdiff_t ldq, C* eigenvalues,                       \
                                                  const francis_options* options);                           \
    /* a = q h q^H. Overwrites a with the Hessenberg matrix h. */                                            \
    FRANCIS_API francis_status francis_##p##hessenberg(francis_layout layout, ptrdiff_t n, T* a,             \
                                                       ptrdiff_t lda, T* q, ptrdiff_t ldq,                   \
                                                       const francis_options* options);                      \
    FRANCIS_API francis_status francis_##p##eigvals(francis_layout layout, ptrdiff_t n, const T* a,          \
                                                    ptrdiff_t lda, C* eigenvalues,                           \
                                                    const francis_options* options);                         \
    /* Vectors are columns. Any of `right`, `left` and the n numbers `condition` may be null. */             \
    FRANCIS_API francis_status francis_##p##eig(                                                             \
        francis_layout layout, ptrdiff_t n, const T* a, ptrdiff_t lda, C* eigenvalues, C* right, C* left,    \
        ptrdiff_t ldv, R* condition, const francis_options* options);                                        \
    /* Moves to the top the eigenvalues whose entry in `select` is not 0. The other pointers may be null. */ \
    FRANCIS_API francis_status francis_##p##reorder(francis_layout layout, ptrdiff_t n, T* t, ptrdiff_t ldt, \
                                                    T* q, ptrdiff_t ldq, const int* select, C* eigenvalues,  \
                                                    ptrdiff_t* selected, const francis_options* options);    \
    /* Batches: `count` matrices, each `stride` entries after the last, and n eigenvalues for each. They */  \
    /* return the first failure of any matrix. `statuses`, unless it is null, gets the status of each. */    \
    FRANCIS_API francis_status francis_##p##schur_batch(                                                     \
        francis_layout layout, ptrdiff_t n, ptrdiff_t count, T* a, ptrdiff_t lda, ptrdiff_t stride_a, T* q,  \
        ptrdiff_t ldq, ptrdiff_t stride_q, C* eigenvalues, francis_status* statuses,                         \
        const francis_options* options);                                                                     \
    FRANCIS_API francis_status francis_##p##eigvals_batch(                                                   \
        francis_layout layout, ptrdiff_t n, ptrdiff_t count, const T* a, ptrdiff_t lda, ptrdiff_t stride_a,  \
        C* eigenvalues, francis_status* statuses, const francis_options* options);                           \
    FRANCIS_API francis_status francis_##p##eig_batch(                                                       \
        francis_layout layout, ptrdiff_t n, ptrdiff_t count, const T* a, ptrdiff_t lda, ptrdiff_t stride_a,  \
        C* eigenvalues, C* right, C* left, ptrdiff_t ldv, ptrdiff_t stride_v, R* condition,                  \
        francis_status* statuses, const francis_options* options);

/* For a pair (a, b). Eigenvalue k is alpha[k] / beta[k], and beta[k] is 0 if it is infinite. Unless
 * `singular` is null it gets 1 if a - x b is singular for every x, when the eigenvalues mean nothing, and
 * otherwise 0. */
#define FRANCIS_DECLARE_PAIR_FUNCTIONS(p, T, C, R)                                                          \
    /* a = q s z^H and b = q t z^H. Overwrites a with s and b with t. `alpha` and `beta` may be null. */    \
    FRANCIS_API francis_status francis_##p##qz(                                                             \
        francis_layout layout, ptrdiff_t n, T* a, ptrdiff_t lda, T* b, ptrdiff_t ldb, T* q, ptrdiff_t ldq,  \
        T* z, ptrdiff_t ldz, C* alpha, R* beta, int* singular, const francis_options* options);             \
    /* Any of `right`, `left` and `condition` may be null. With none it finds the eigenvalues alone. */     \
    FRANCIS_API francis_status francis_##p##qz_eig(francis_layout layout, ptrdiff_t n, const T* a,          \
                                                   ptrdiff_t lda, const T* b, ptrdiff_t ldb, C* alpha,      \
                                                   R* beta, C* right, C* left, ptrdiff_t ldv, R* condition, \
                                                   int* singular, const francis_options* options);          \
    /* As for one matrix. `alpha`, `beta` and `selected` may be null. */                                    \
    FRANCIS_API francis_status francis_##p##qz_reorder(                                                     \
        francis_layout layout, ptrdiff_t n, T* s, ptrdiff_t lds, T* t, ptrdiff_t ldt, T* q, ptrdiff_t ldq,  \
        T* z, ptrdiff_t ldz, const int* select, C* alpha, R* beta, ptrdiff_t* selected,                     \
        const francis_options* options);

/* Equations and functions. Nothing is written after a failure, and x may be one of the inputs. `residual` and
 * `condition` each get one number, and are not computed if they are null. */
#define FRANCIS_DECLARE_EQUATIONS(p, T, C)                                                                   \
    /* a x + x b = c, or a x b - x + c = 0. a has order m, and b order n. */                                 \
    FRANCIS_API francis_status francis_##p##sylvester(                                                       \
        francis_layout layout, francis_time_domain time, ptrdiff_t m, ptrdiff_t n, const T* a,               \
        ptrdiff_t lda, const T* b, ptrdiff_t ldb, const T* c, ptrdiff_t ldc, T* x, ptrdiff_t ldx,            \
        double* residual, double* condition, const francis_options* options);                                \
    /* a x + x a^H = q, or a x a^H - x + q = 0. */                                                           \
    FRANCIS_API francis_status francis_##p##lyapunov(francis_layout layout, francis_time_domain time,        \
                                                     ptrdiff_t n, const T* a, ptrdiff_t lda, const T* q,     \
                                                     ptrdiff_t ldq, T* x, ptrdiff_t ldx, double* residual,   \
                                                     double* condition, const francis_options* options);     \
    /* The same from the Schur forms a = u t u^H and b = v s v^H. */                                         \
    FRANCIS_API francis_status francis_##p##sylvester_schur(                                                 \
        francis_layout layout, francis_time_domain time, ptrdiff_t m, ptrdiff_t n, const T* t,               \
        ptrdiff_t ldt, const T* u, ptrdiff_t ldu, const T* s, ptrdiff_t lds, const T* v, ptrdiff_t ldv,      \
        const T* c, ptrdiff_t ldc, T* x, ptrdiff_t ldx, double* residual, double* condition,                 \
        const francis_options* options);                                                                     \
    FRANCIS_API francis_status francis_##p##lyapunov_schur(                                                  \
        francis_layout layout, francis_time_domain time, ptrdiff_t n, const T* t, ptrdiff_t ldt, const T* u, \
        ptrdiff_t ldu, const T* q, ptrdiff_t ldq, T* x, ptrdiff_t ldx, double* residual, double* condition,  \
        const francis_options* options);                                                                     \
    /* For n states and m inputs. Any of e, s, the m x n `gain` and the n `poles` may be null. */            \
    FRANCIS_API francis_status francis_##p##riccati(                                                         \
        francis_layout layout, francis_time_domain time, ptrdiff_t n, ptrdiff_t m, const T* a,               \
        ptrdiff_t lda, const T* b, ptrdiff_t ldb, const T* q, ptrdiff_t ldq, const T* r, ptrdiff_t ldr,      \
        const T* e, ptrdiff_t lde, const T* s, ptrdiff_t lds, T* x, ptrdiff_t ldx, T* gain,                  \
        ptrdiff_t ldgain, C* poles, double* residual, double* condition, const francis_options* options);    \
    /* The principal ones. A real matrix with a negative eigenvalue needs the complex function. */           \
    FRANCIS_API francis_status francis_##p##sqrtm(francis_layout layout, ptrdiff_t n, const T* a,            \
                                                  ptrdiff_t lda, T* x, ptrdiff_t ldx, double* residual,      \
                                                  const francis_options* options);                           \
    FRANCIS_API francis_status francis_##p##logm(francis_layout layout, ptrdiff_t n, const T* a,             \
                                                 ptrdiff_t lda, T* x, ptrdiff_t ldx, double* residual,       \
                                                 const francis_options* options);

FRANCIS_DECLARE_FUNCTIONS(s, float, francis_complex_float, float)
FRANCIS_DECLARE_FUNCTIONS(d, double, francis_complex_double, double)
FRANCIS_DECLARE_FUNCTIONS(c, francis_complex_float, francis_complex_float, float)
FRANCIS_DECLARE_FUNCTIONS(z, francis_complex_double, francis_complex_double, double)
FRANCIS_DECLARE_PAIR_FUNCTIONS(s, float, francis_complex_float, float)
FRANCIS_DECLARE_PAIR_FUNCTIONS(d, double, francis_complex_double, double)
FRANCIS_DECLARE_PAIR_FUNCTIONS(c, francis_complex_float, francis_complex_float, float)
FRANCIS_DECLARE_PAIR_FUNCTIONS(z, francis_complex_double, francis_complex_double, double)
FRANCIS_DECLARE_EQUATIONS(s, float, francis_complex_float)
FRANCIS_DECLARE_EQUATIONS(d, double, francis_complex_double)
FRANCIS_DECLARE_EQUATIONS(c, francis_complex_float, francis_complex_float)
FRANCIS_DECLARE_EQUATIONS(z, francis_complex_double, francis_complex_double)

#undef FRANCIS_DECLARE_EQUATIONS
#undef FRANCIS_DECLARE_FUNCTIONS
#undef FRANCIS_DECLARE_PAIR_FUNCTIONS

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
