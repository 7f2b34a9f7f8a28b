#include "calls/workshop.hpp"

#include "calls/decomposition.hpp"
#include "calls/pencil_reorder.hpp"
#include "dense/norms.hpp"
#include "equations/norm_balancing.hpp"

namespace francis {

template <class T>
SchurFactors<T> EngineSchurSource<T>::schur(Factor<T> a, Balancing balancing) {
    const Index n = a.entries.rows();
    SchurFactors<T> factors{algebra_.copy_of(a), Dense<T>(n, n), {}};
    // Balancing needs the Frobenius norm in range.
    if (!(largest_in(factors.t) < std::numeric_limits<Real<T>>::max() / Real<T>(8 * n)))
        balancing = Balancing::off;
    if (balancing == Balancing::by_norm) factors.balancing = find_norm_balancing<T>(algebra_, factors.t);
    algebra_.change_units(factors.t, factors.balancing, -1);
    const Real<T> largest = largest_in(factors.t);
    std::vector<int> full(balancing == Balancing::full ? std::size_t(n) : 0);
    Decomposition<T> decomposition(engine_);
    decomposition.prepare(n);
    Monitor& monitor = algebra_.meter.monitor();
    monitor.renew_budget(n);
    const bool was_balanced = std::exchange(engine_.stats().balanced, false);
    algebra_.meter.as_stage(schur_work(n), [&] {
        monitor.enter(Phase::balance);
        decomposition.run({Task::schur, factors.t, factors.q, {}, largest, 0, full}, monitor);
    });
    if (engine_.stats().balanced) factors.balancing = std::move(full);
    engine_.stats().balanced = was_balanced || !factors.balancing.empty();
    return factors;
}

template <class T>
bool EngineSchurSource<T>::reorder(SchurFactors<T>& factors, const Selection::Mask& chosen) {
    ReorderCall<T> call(engine_);
    engine_.record_eigenvalues(factors.t.view());
    call.plan(factors.t.view(), Selection(chosen));
    std::optional<Index> refused;
    algebra_.meter.as_stage(schur_work(factors.t.rows) / 4, [&] {
        refused = call.carry_out(factors.t, factors.q, largest_in(factors.t), algebra_.meter.monitor());
    });
    return !refused;
}

template <class T>
std::vector<std::complex<double>> EngineSchurSource<T>::qz(const Pencil<T>& p) {
    PencilDecomposition<T> decomposition(engine_);
    Monitor& monitor = algebra_.meter.monitor();
    monitor.renew_budget(p.a.rows);
    algebra_.meter.as_stage(3 * schur_work(p.a.rows), [&] { decomposition.run({p}, monitor); });
    engine_.stats().singular = false;
    std::vector<std::complex<double>> values;
    for (const SpectralBlock& block : decomposition.blocks()) {
        values.push_back(block.eigenvalue);
        if (block.rows.size() == 2) values.push_back(conjugate(block.eigenvalue));
    }
    return values;
}

template <class T>
bool EngineSchurSource<T>::reorder(const Pencil<T>& p, const Selection::Mask& chosen) {
    arrange(PencilDecomposition<T>(engine_).blocks(), Selection(chosen), p.a.rows);
    std::optional<Index> refused;
    algebra_.meter.as_stage(schur_work(p.a.rows) / 2, [&] {
        refused = PencilReorderCall<T>(engine_).carry_out(p, algebra_.meter.monitor());
    });
    return !refused;
}

FRANCIS_INSTANTIATE_CLASS(EngineSchurSource);

template <class T>
EquationSolver<T>::EquationSolver(Options options)
    : implementation_(
          reporting_memory([&] { return std::make_unique<Implementation>(std::move(options)); })) {}

template <class T>
EquationSolver<T>::EquationSolver(EquationSolver&& other) noexcept = default;

template <class T>
EquationSolver<T>& EquationSolver<T>::operator=(EquationSolver&& other) noexcept = default;

template <class T>
EquationSolver<T>::~EquationSolver() = default;

#define FRANCIS_INSTANTIATE(T)                                                                       \
    template FRANCIS_API EquationSolver<T>::EquationSolver(Options);                                 \
    template FRANCIS_API EquationSolver<T>::EquationSolver(EquationSolver&&) noexcept;               \
    template FRANCIS_API EquationSolver<T>& EquationSolver<T>::operator=(EquationSolver&&) noexcept; \
    template FRANCIS_API EquationSolver<T>::~EquationSolver();
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
