// Each kernel against the limit that bounds it. The two are timed in turn, so that both meet the same noise.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>

#include "dense/panel_ops.hpp"
#include "io/random_matrix.hpp"
#include "perf/benchmarks.hpp"
#include "perf/limits.hpp"
#include "qr/plan.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/stopwatch.hpp"

namespace francis::perf {
namespace {

using kernels::Update;

/// The kernels get the shapes that they have in a solve of this order.
constexpr Index order = 2000;

/// Does some work, and returns how much.
using Work = std::function<double()>;

kernels::Limits limits_for(InstructionSet set) {
    if (set == InstructionSet::avx512) return kernels::avx512::limits();
    return set == InstructionSet::avx2 ? kernels::avx2::limits() : kernels::sse2::limits();
}

double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

class Bench {
public:
    Bench(benchmark::State& state, InstructionSet set)
        : state_(state),
          limits_(limits_for(set)),
          context_(kernels_for<double>(set), Tuning::for_caches(Topology::of_this_machine().caches()), 1,
                   order) {}

    void reflectors(bool on_columns) {
        const QrPlan plan(context_.tuning, order, order);
        const kernels::Reflector<double> orthogonal{0.5, 0.5, 4.0 / 3, 2.0 / 3, 2.0 / 3};
        std::vector reflectors(std::size_t(plan.chain * plan.steps), orthogonal);
        const kernels::Wavefront<double> wavefront{reflectors.data(), plan.chain, plan.steps,
                                                   2 * (plan.chain - 1), plan.chain_window()};
        const Panel<double> a = on_columns ? random(order, wavefront.order) : random(wavefront.order, order);
        const auto kernel = on_columns ? context_.kernels.reflect_columns : context_.kernels.reflect_rows;
        against_peak([&] {
            kernel(a, wavefront, context_.scratch(0).data);
            return double(10 * std::ssize(reflectors) * order);
        });
    }

    /// The trailing update of the reduction.
    void product() {
        const Index depth = 2 * context_.tuning.wide_panel;
        const Panel<double> a = random(order, depth);
        const Panel<double> b = random(depth, order);
        const Panel<double> c = random(order, order);
        against_peak([&] {
            context_.multiply(c, Update::subtract, a.view(), b.view());
            return double(2 * order * order * depth);
        });
    }

    void matrix_vector(Index n) {
        const Panel<double> a = random(n, n);
        const Panel<double> v = random(n, 3);
        const Work pass = [&] {
            context_.kernels.both_products(a, v.column(0), v.column(1), v.column(0), v.column(2),
                                           kernels::Direction::forward);
            return double(8 * n * n);
        };
        compare("GB/s", pass, [&] {
            benchmark::DoNotOptimize(limits_.read(a.data, a.stride * n));
            return double(8 * a.stride * n);
        });
    }

private:
    Panel<double> random(Index rows, Index cols) {
        const Panel<double> a = buffers_.emplace_back(rows, cols).shaped(rows, cols);
        std::fill_n(a.data, a.stride * cols, 0.0);
        io::fill_random(a.view(), buffers_.size());
        return a;
    }

    void against_peak(const Work& kernel) {
        compare("GF/s", kernel, [&] { return limits_.saturate(300'000); });
    }

    void compare(const std::string& unit, const Work& kernel, const Work& limit) {
        std::vector<double> rates;
        std::vector<double> limits;
        while (state_.KeepRunning()) {
            Stopwatch stopwatch;
            const double limit_amount = limit();
            limits.push_back(limit_amount / stopwatch.lap() / 1e9);
            const double amount = kernel();
            const double seconds = stopwatch.lap();
            rates.push_back(amount / seconds / 1e9);
            state_.SetIterationTime(seconds);
        }
        state_.counters["rate"] = median(rates);
        state_.counters["limit"] = median(limits);
        state_.counters["fraction"] = median(rates) / median(limits);
        state_.SetLabel(unit);
    }

    benchmark::State& state_;
    kernels::Limits limits_;
    Context<double> context_;
    std::vector<PanelBuffer<double>> buffers_;
};

}  // namespace

void register_kernels() {
    const std::vector<std::pair<std::string, std::function<void(Bench&)>>> cases{
        {"reflect_columns", [](Bench& bench) { bench.reflectors(true); }},
        {"reflect_rows", [](Bench& bench) { bench.reflectors(false); }},
        {"product", [](Bench& bench) { bench.product(); }},
        {"matrix_vector_1000", [](Bench& bench) { bench.matrix_vector(1000); }},
        {"matrix_vector_6000", [](Bench& bench) { bench.matrix_vector(6000); }},
    };
    for (const auto set : instruction_sets) {
        if (set > chosen_instruction_set()) return;
        for (const auto& entry : cases) {
            const std::string title = "kernel/" + std::string(name(set)) + "/" + entry.first;
            const auto run = [set, entry](benchmark::State& state) {
                Bench bench(state, set);
                entry.second(bench);
            };
            benchmark::RegisterBenchmark(title.c_str(), run)->UseManualTime()->Unit(benchmark::kMillisecond);
        }
    }
}

}  // namespace francis::perf
