// What the calls on equations and functions share: an engine, as the solvers below them see it.
#pragma once

#include "calls/engine.hpp"
#include "equations/schur_source.hpp"
#include "francis/equations.hpp"
#include "storage/matrix_storage.hpp"
#include "validation/equations.hpp"

namespace francis {

FRANCIS_EXPORT_COMPLEX_MEMBERS(EquationSolver);

template <class T>
class EquationSolver<T>::Implementation : public Engine<T> {
public:
    using Engine<T>::Engine;
};

template <class T>
class EngineSchurSource final : public SchurSource<T> {
public:
    EngineSchurSource(Engine<T>& engine, const Algebra<T>& algebra) : engine_(engine), algebra_(algebra) {}

    SchurFactors<T> schur(Factor<T> a, Balancing balancing) override;
    std::vector<std::complex<double>> qz(const Pencil<T>& p) override;
    bool reorder(SchurFactors<T>& factors, const Selection::Mask& chosen) override;
    bool reorder(const Pencil<T>& p, const Selection::Mask& chosen) override;

private:
    Engine<T>& engine_;
    const Algebra<T>& algebra_;
};

/// Calls `work(workshop)` with the team at hand. No matrix has more rows than `order`.
template <class T, class Work>
void in_workshop(Engine<T>& engine, Index order, WorkMeter& meter, const Work& work) {
    meter.monitor().throw_if_stopped();
    engine.on_team(std::max(order, Index{1}), [&](Context<T>& context) {
        const Algebra<T> algebra(context, meter);
        EngineSchurSource<T> source(engine, algebra);
        work(Workshop<T>{algebra, source, engine.tuning().equations,
                         engine.options().balance ? Balancing::on : Balancing::off});
    });
}

/// A result for the caller.
template <class T>
Matrix<T> handed_over(const Algebra<T>& algebra, ColumnView<T> m) {
    Matrix<T> result = MatrixStorage::uninitialised<T>(m.rows, m.cols);
    algebra.assign({result.data(), m.rows, m.cols, m.rows}, m);
    return result;
}

/// For a result without entries, whose residual is 0 and whose condition is 1.
inline std::optional<double> if_wanted(bool is_wanted, double value) {
    return is_wanted ? std::optional(value) : std::nullopt;
}

}  // namespace francis
