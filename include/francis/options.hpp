// What a caller can ask of a solve, and what it hears back about the run.
//
// These structs gain fields at their end, in the space that `reserved` holds. Name the fields that you set,
// as in `{.threads = 4}`.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <stop_token>

#include "francis/language.hpp"
#include "francis/selection.hpp"
#include "francis/system.hpp"

namespace francis {

enum class Method {
    tuned,      ///< Blocked, vectorised and threaded.
    reference,  ///< The paper's scalar algorithm, with the safeguards that make it converge.
    paper,      ///< The paper's algorithm as printed. It can stall, and its 2×2 blocks are not standard.
};

enum class Pinning {
    automatic,  ///< The library's choice, which may differ between releases.
    off,
    on,  ///< One thread to a core for the length of the call, if enough cores are free.
};

enum class Phase { balance, hessenberg, form_q, qr, reorder, eigenvectors, solution };

struct Progress {
    Phase phase = Phase::balance;
    double fraction = 0;  ///< An estimate for the whole call: it never falls, and ends at 1.
};

struct Options {
    /// The most threads to use, the caller's included. 0 takes FRANCIS_NUM_THREADS, OMP_NUM_THREADS or
    /// every core, less those that other calls are using. The result does not depend on it.
    int threads = 0;
    Pinning pinning = Pinning::automatic;
    Method method = Method::tuned;
    /// The most QR iterations before `NoConvergence` is thrown. 0 means 60 max(n, 10).
    std::int64_t max_iterations = 0;
    /// Called on the caller's thread. An exception from it ends the solve and reaches the caller.
    std::function<void(const Progress&)> progress{};
    /// A stop request ends the solve with `Cancelled`.
    std::stop_token stop{};
    /// `eig`, `eigvals`, the equations and the functions scale rows and columns to even out their norms.
    /// `schur` never does.
    bool balance = true;
    /// What `eig` and `eigenvectors` compute. The equations also estimate their `condition`.
    bool left = false;
    bool right = true;
    bool condition = false;
    /// `eig`, `eigenvectors` and `eigvals` return only these eigenvalues. A Schur form has them at its top.
    Selection select{};
    /// The equations, `sqrtm` and `logm` measure the relative residual of their result.
    bool residual = false;
    /// Must stay zeros.
    std::array<std::int64_t, 15> reserved{};
};

/// Wall-clock seconds. A call on one matrix of order 8 or less is too short to time, and leaves zeros.
struct PhaseTimes {
    double balance = 0;  ///< Checking, permuting and scaling the input, and undoing that.
    double hessenberg = 0;
    double form_q = 0;
    double qr = 0;
    double reorder = 0;
    double eigenvectors = 0;
    double total = 0;
    double solution = 0;  ///< Of an equation or a function: all but its Schur forms.
    std::array<double, 5> reserved{};
};

struct Statistics {
    PhaseTimes seconds{};
    std::int64_t iterations = 0;  ///< What `Options::max_iterations` limits.
    std::int64_t sweeps = 0;      ///< Passes of a bulge, or of a chain of bulges, down the diagonal.
    std::int64_t shifts = 0;      ///< Two for each bulge in those sweeps.
    int threads = 1;              ///< Threads that the call could use; small matrices take one.
    bool pinned = false;
    bool balanced = false;  ///< Whether the result comes from a matrix whose rows and columns were scaled.
    InstructionSet instruction_set = InstructionSet::scalar;
    /// How often a stalled iteration was ended by the last resort, which keeps the backward error small but
    /// may cost tiny eigenvalues their digits.
    std::int64_t relaxed_deflations = 0;
    /// Eigenvectors that balancing had spoiled, and that were found again from the matrix itself.
    std::int64_t repaired_vectors = 0;
    /// How many eigenvalues `Options::select` chose. It is 0 without a selection.
    std::int64_t selected = 0;
    /// For a pair: a - λ b is singular for every λ, to within rounding, so the eigenvalues may be arbitrary.
    /// For `sqrtm`: eigenvalues that are zero to within rounding were taken as zero.
    bool singular = false;
    /// The corrections that the solution of an equation was given.
    std::int64_t refinements = 0;
    std::array<std::int64_t, 3> reserved{};
};

}  // namespace francis
