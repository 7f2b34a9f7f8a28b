/* The C interface, from C. */
#include <complex.h>
#include <francis/francis.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static int failures = 0;

static void check(int holds, int line) {
    if (holds) return;
    ++failures;
    printf("line %d fails; the last error was: %s\n", line, francis_last_error());
}

#define CHECK(condition) check(condition, __LINE__)

/* By rows, 4 apart. Its eigenvalues are 1 + 2i, 1 - 2i and -3. */
#define EXAMPLE \
    { 1, 2, 7, 99, -2, 1, 5, 99, 0, 0, -3, 99 }

static int is_near(double complex x, double complex y) {
    return cabs(x - y) < 1e-4;
}

static int has_the_spectrum(double complex x, double complex y, double complex z) {
    return is_near(x + y + z, -1) && is_near(x * y + y * z + z * x, -1) && is_near(x * y * z, -15);
}

/* Every function of one type, in one layout. Steps are between the entries of a column, and of a row. */
#define DEFINE_TEST(p, T, C, R)                                                                           \
    static void p##_check_product(const T* t, const T* q, ptrdiff_t down, ptrdiff_t across) {             \
        const T a[] = EXAMPLE;                                                                            \
        for (int ij = 0; ij < 9; ++ij) {                                                                  \
            double complex sum = 0;                                                                       \
            for (int kl = 0; kl < 9; ++kl) {                                                              \
                sum += q[ij / 3 * down + kl / 3 * across] * t[kl / 3 * down + kl % 3 * across] *          \
                       conj(q[ij % 3 * down + kl % 3 * across]);                                          \
            }                                                                                             \
            CHECK(is_near(sum, a[ij / 3 * down + ij % 3 * across]));                                      \
        }                                                                                                 \
        CHECK(t[2 * down] == 0 && t[3] == 99);                                                            \
    }                                                                                                     \
    static void p##_test(francis_layout layout, ptrdiff_t down, ptrdiff_t across) {                       \
        const francis_options options = {.threads = 2};                                                   \
        const T a[] = EXAMPLE;                                                                            \
        T t[] = EXAMPLE;                                                                                  \
        T h[] = EXAMPLE;                                                                                  \
        T stack[2][12] = {EXAMPLE, EXAMPLE};                                                              \
        T q[24];                                                                                          \
        C w[6];                                                                                           \
        C v[24];                                                                                          \
        C u[24];                                                                                          \
        R condition[6];                                                                                   \
        ptrdiff_t selected = 0;                                                                           \
        CHECK(francis_##p##schur(layout, 3, t, 4, q, 4, w, &options) == FRANCIS_OK);                      \
        const int select[] = {creal(w[0]) < 0, creal(w[1]) < 0, creal(w[2]) < 0};                         \
        CHECK(francis_##p##reorder(layout, 3, t, 4, q, 4, select, w, &selected, NULL) == FRANCIS_OK);     \
        CHECK(selected == 1 && is_near(w[0], -3) && has_the_spectrum(w[0], w[1], w[2]));                  \
        p##_check_product(t, q, down, across);                                                            \
        CHECK(francis_##p##hessenberg(layout, 3, h, 4, q, 4, NULL) == FRANCIS_OK);                        \
        p##_check_product(h, q, down, across);                                                            \
        CHECK(francis_##p##eigvals(layout, 3, a, 4, w, NULL) == FRANCIS_OK);                              \
        CHECK(has_the_spectrum(w[0], w[1], w[2]));                                                        \
        CHECK(francis_##p##eig(layout, 3, a, 4, w, v, u, 4, condition, NULL) == FRANCIS_OK);              \
        CHECK(francis_##p##eig_batch(layout, 3, 1, a, 4, 0, w + 3, v + 12, u + 12, 4, 12, condition + 3,  \
                                     NULL, NULL) == FRANCIS_OK);                                          \
        for (ptrdiff_t k = 0; k < 6; ++k) {                                                               \
            const C* x = v + k / 3 * 12 + k % 3 * across;                                                 \
            const C* y = u + k / 3 * 12 + k % 3 * across;                                                 \
            CHECK(is_near(a[0] * x[0] + a[across] * x[down] + a[2 * across] * x[2 * down], w[k] * x[0])); \
            CHECK(is_near(condition[k] * cabs(conj(y[0]) * x[0] + conj(y[down]) * x[down] +               \
                                              conj(y[2 * down]) * x[2 * down]),                           \
                          1));                                                                            \
        }                                                                                                 \
        CHECK(francis_##p##eigvals_batch(layout, 3, 2, stack[0], 4, 12, w, NULL, NULL) == FRANCIS_OK);    \
        CHECK(has_the_spectrum(w[3], w[4], w[5]));                                                        \
        CHECK(francis_##p##schur_batch(layout, 3, 2, stack[0], 4, 12, q, 4, 12, w, NULL, NULL) ==         \
              FRANCIS_OK);                                                                                \
        p##_check_product(stack[1], q + 12, down, across);                                                \
    }

DEFINE_TEST(s, float, float complex, float)
DEFINE_TEST(d, double, double complex, double)
DEFINE_TEST(c, float complex, float complex, float)
DEFINE_TEST(z, double complex, double complex, double)

static int fails_with(francis_status status, francis_status expected, const char* message) {
    return status == expected && strstr(francis_last_error(), message) != NULL;
}

static int cancel(double fraction, void* calls) {
    ++*(int*)calls;
    return fraction >= 0;
}

static void test_errors(void) {
    const francis_layout rows = FRANCIS_ROW_MAJOR;
    const francis_options from_the_future = {.reserved[11] = 1};
    double a[2][9] = {{0, 0, 1, 1, 0, 0, 0, 1, 0}, {1, NAN}};
    double complex w[6];
    francis_status statuses[2];
    int calls = 0;
    CHECK(fails_with(francis_deigvals(rows, 3, a[1], 3, w, NULL), FRANCIS_INVALID_INPUT, "a(0, 1) is NaN"));
    CHECK(
        fails_with(francis_deigvals(rows, 3, a[0], 2, w, NULL), FRANCIS_INVALID_INPUT, "leading dimension"));
    CHECK(fails_with(francis_deigvals(rows, -1, a[0], 3, w, NULL), FRANCIS_INVALID_INPUT, "n is -1"));
    CHECK(fails_with(francis_deigvals(rows, 3, NULL, 3, w, NULL), FRANCIS_INVALID_INPUT, "a is null"));
    CHECK(fails_with(francis_deigvals(rows, 3, a[0], 3, w, &from_the_future), FRANCIS_INVALID_INPUT,
                     "reserved"));
    CHECK(fails_with(francis_deigvals((francis_layout)0, 3, a[0], 3, w, NULL), FRANCIS_INVALID_INPUT,
                     "layout"));
    CHECK(fails_with(francis_deigvals(rows, 3, a[0], 3, w, &(francis_options){.max_iterations = 1}),
                     FRANCIS_NO_CONVERGENCE, "limit of 1"));
    CHECK(fails_with(francis_deigvals(rows, 3, a[0], 3, w,
                                      &(francis_options){.progress = cancel, .user_data = &calls}),
                     FRANCIS_CANCELLED, "cancelled") &&
          calls == 1);
    CHECK(fails_with(francis_deigvals_batch(rows, 3, 2, a[0], 3, 9, w, statuses, NULL), FRANCIS_INVALID_INPUT,
                     "matrix 1"));
    CHECK(statuses[0] == FRANCIS_OK && statuses[1] == FRANCIS_INVALID_INPUT &&
          is_near(w[0] * w[1] * w[2], 1));
    CHECK(francis_dschur(rows, 0, NULL, 0, NULL, 0, NULL, NULL) == FRANCIS_OK);
    CHECK(strcmp(francis_status_message(FRANCIS_OUT_OF_MEMORY), "out of memory") == 0);
    CHECK(strchr(francis_version(), '.') != NULL);
}

/* det(a - x b) = -2 - 4 x, so the eigenvalues are -1/2 and infinity. */
#define DEFINE_PAIR_TEST(p, T, C, R)                                                                         \
    static void p##_test_pair(void) {                                                                        \
        const francis_layout rows = FRANCIS_ROW_MAJOR;                                                       \
        const T a[] = {1, 2, 3, 4};                                                                          \
        const T b[] = {1, -1, 1, -1};                                                                        \
        T s[] = {1, 2, 3, 4};                                                                                \
        T t[] = {1, -1, 1, -1};                                                                              \
        T q[4];                                                                                              \
        T z[4];                                                                                              \
        C alpha[2];                                                                                          \
        C v[4];                                                                                              \
        R beta[2];                                                                                           \
        int singular = 1;                                                                                    \
        ptrdiff_t selected = 0;                                                                              \
        CHECK(francis_##p##qz(rows, 2, s, 2, t, 2, q, 2, z, 2, alpha, beta, &singular, NULL) == FRANCIS_OK); \
        CHECK(!singular && beta[1] == 0 && is_near(alpha[0] / beta[0], -0.5));                               \
        CHECK(francis_##p##qz_reorder(rows, 2, s, 2, t, 2, q, 2, z, 2, (int[]){0, 1}, alpha, beta,           \
                                      &selected, NULL) == FRANCIS_OK);                                       \
        CHECK(selected == 1 && beta[0] == 0 && is_near(z[0], z[2]) &&                                        \
              is_near(q[0] * s[0], z[0] + 2 * z[2]));                                                        \
        CHECK(francis_##p##qz_eig(rows, 2, a, 2, b, 2, alpha, beta, v, NULL, 2, NULL, NULL, NULL) ==         \
              FRANCIS_OK);                                                                                   \
        CHECK(is_near(alpha[0] / beta[0], -0.5) && is_near(v[0], -v[2]) && is_near(cabs(v[0]), sqrt(0.5)));  \
        CHECK(francis_##p##qz_eig(rows, 2, b, 2, b, 2, alpha, beta, NULL, NULL, 0, NULL, &singular, NULL) == \
                  FRANCIS_OK &&                                                                              \
              singular);                                                                                     \
        CHECK(fails_with(francis_##p##qz(rows, 2, s, 2, NULL, 2, q, 2, z, 2, NULL, NULL, NULL, NULL),        \
                         FRANCIS_INVALID_INPUT, "b is null"));                                               \
    }

DEFINE_PAIR_TEST(s, float, float complex, float)
DEFINE_PAIR_TEST(d, double, double complex, double)
DEFINE_PAIR_TEST(c, float complex, float complex, float)
DEFINE_PAIR_TEST(z, double complex, double complex, double)

/* Each has whole numbers for its solution. */
#define DEFINE_EQUATION_TEST(p, T, C)                                                                        \
    static void p##_test_equations(void) {                                                                   \
        const francis_layout rows = FRANCIS_ROW_MAJOR;                                                       \
        const francis_time_domain time = FRANCIS_CONTINUOUS;                                                 \
        const T a[] = {0, 1, 0, 0};                                                                          \
        const T b[] = {0, 1};                                                                                \
        const T q[] = {1, 0, 0, 2};                                                                          \
        const T one[] = {1, 0, 0, 1};                                                                        \
        T x[] = {4, 5, 0, 9};                                                                                \
        T gain[2];                                                                                           \
        C poles[2];                                                                                          \
        double residual = 1;                                                                                 \
        double condition = 0;                                                                                \
        CHECK(francis_##p##sqrtm(rows, 2, x, 2, x, 2, &residual, NULL) == FRANCIS_OK && is_near(x[1], 1) &&  \
              residual < 1e-6);                                                                              \
        CHECK(francis_##p##logm(FRANCIS_COLUMN_MAJOR, 2, q, 2, x, 2, NULL, NULL) == FRANCIS_OK &&            \
              is_near(x[3], log(2)));                                                                        \
        CHECK(francis_##p##sylvester(rows, time, 2, 1, a, 2, one, 1, b, 1, x, 1, NULL, &condition, NULL) ==  \
              FRANCIS_OK);                                                                                   \
        CHECK(is_near(x[0], -1) && is_near(x[1], 1) && condition > 1);                                       \
        CHECK(francis_##p##sylvester_schur(rows, FRANCIS_DISCRETE, 2, 1, a, 2, one, 2, one, 1, one, 1, b, 1, \
                                           x, 1, NULL, NULL, NULL) == FRANCIS_OK);                           \
        CHECK(is_near(x[0], 1) && is_near(x[1], 1));                                                         \
        CHECK(francis_##p##lyapunov(rows, FRANCIS_DISCRETE, 2, a, 2, q, 2, x, 2, NULL, NULL, NULL) ==        \
                  FRANCIS_OK &&                                                                              \
              is_near(x[0], 3));                                                                             \
        CHECK(francis_##p##riccati(rows, time, 2, 1, a, 2, b, 1, q, 2, one, 1, NULL, 0, NULL, 0, x, 2, gain, \
                                   2, poles, NULL, NULL, NULL) == FRANCIS_OK);                               \
        CHECK(is_near(x[0], 2) && is_near(x[1], 1) && is_near(gain[1], 2) &&                                 \
              is_near(poles[0] + poles[1], -2));                                                             \
        CHECK(fails_with(                                                                                    \
            francis_##p##lyapunov_schur(rows, time, 2, a, 2, one, 2, q, 2, x, 2, NULL, NULL, NULL),          \
            FRANCIS_NO_SOLUTION, "singular"));                                                               \
        CHECK(fails_with(francis_##p##sylvester(FRANCIS_COLUMN_MAJOR, time, 2, 1, a, 2, one, 1, b, 1, x, 2,  \
                                                NULL, NULL, NULL),                                           \
                         FRANCIS_INVALID_INPUT, "dimension of c is 1"));                                     \
        CHECK(is_near(x[0], 2));                                                                             \
    }

DEFINE_EQUATION_TEST(s, float, float complex)
DEFINE_EQUATION_TEST(d, double, double complex)
DEFINE_EQUATION_TEST(c, float complex, float complex)
DEFINE_EQUATION_TEST(z, double complex, double complex)

int main(void) {
    s_test_equations();
    d_test_equations();
    c_test_equations();
    z_test_equations();
    s_test_pair();
    d_test_pair();
    c_test_pair();
    z_test_pair();
    void (*const tests[])(francis_layout, ptrdiff_t, ptrdiff_t) = {s_test, d_test, c_test, z_test};
    for (int k = 0; k < 4; ++k) {
        tests[k](FRANCIS_ROW_MAJOR, 4, 1);
        tests[k](FRANCIS_COLUMN_MAJOR, 1, 4);
    }
    test_errors();
    return failures == 0 ? 0 : 1;
}
