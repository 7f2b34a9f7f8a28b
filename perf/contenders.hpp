// The solvers that the harness times.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "francis/matrix.hpp"

namespace francis::perf {

using Figures = std::map<std::string, double>;

class Contender {
public:
    virtual ~Contender() = default;

    /// Allocates what the solver's interface leaves to its caller. It is not timed.
    virtual void prepare(Index n, Matrix<double>& q) { q = Matrix<double>(n, n); }
    /// Replaces `a` with t and `q` with q.
    virtual void solve(Matrix<double>& a, Matrix<double>& q) = 0;
    /// About the last solve.
    [[nodiscard]] virtual Figures figures() const { return {}; }
    /// Which kernels run.
    [[nodiscard]] virtual std::string description() const = 0;
};

/// `kind` is francis, francis-in-place, francis-pinned, francis-unpinned, francis-critical-path, eigen or
/// lapack. The last two load the shared library at `path`.
std::unique_ptr<Contender> make_contender(const std::string& kind, const std::string& path, int threads);

}  // namespace francis::perf
