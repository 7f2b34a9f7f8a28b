// Whole solves. Each runs in a worker process, so that one library's idle threads cannot disturb another.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>

#include "io/matrix_file.hpp"
#include "perf/benchmarks.hpp"
#include "perf/inputs.hpp"

namespace francis::perf {
namespace {

namespace fs = std::filesystem;

bool failed = false;

struct Entrant {
    std::string name;
    std::string kind;
    std::string library;
    int threads;
};

fs::path beside_this_program(const std::string& name) {
    return fs::read_symlink("/proc/self/exe").parent_path() / name;
}

std::string for_shell(const std::string& word) {
    std::string text = "'";
    for (const char c : word) text += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return text + "' ";
}

std::optional<std::string> output_of(const std::string& command) {
    std::FILE* pipe = popen(command.c_str(), "r");  // NOLINT(bugprone-command-processor): our own worker
    if (pipe == nullptr) return std::nullopt;
    std::string output;
    for (std::array<char, 4096> line{}; std::fgets(line.data(), line.size(), pipe) != nullptr;) {
        output += line.data();
    }
    return pclose(pipe) == 0 ? std::optional(output) : std::nullopt;
}

void run_worker(benchmark::State& state, const Entrant& entrant, const std::string& job,
                const std::string& input) {
    const std::string command = for_shell(beside_this_program("francis-bench-worker")) +
                                for_shell(entrant.kind) + for_shell(entrant.library) +
                                std::to_string(entrant.threads) + " " + for_shell(job) + for_shell(input);
    while (state.KeepRunning()) {
        const auto output = output_of(command);
        if (!output) {
            failed = true;
            return state.SkipWithError("the worker failed");
        }
        const auto result = nlohmann::json::parse(*output);
        for (const auto& [name, value] : result["figures"].items())
            state.counters[name] = value.get<double>();
        state.SetIterationTime(state.counters["seconds"]);
        state.SetLabel(result["description"].get<std::string>());
    }
}

std::vector<std::string> inputs_of(const SolvePlan& plan) {
    std::vector<std::string> inputs = plan.inputs;
    if (plan.family_order > 0)
        std::ranges::copy(family_inputs(plan.family_order), std::back_inserter(inputs));
    if (plan.collection.empty()) return inputs;
    for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(plan.collection), {})) {
        if (path.extension() != ".mtx") continue;
        const io::AnyMatrix matrix = io::read_matrix(path);
        const auto* real = std::get_if<Matrix<double>>(&matrix);
        if (real != nullptr && real->rows() >= plan.least_collected_order) inputs.push_back(path);
    }
    return inputs;
}

std::vector<Entrant> entrants_for(const SolvePlan& plan, const std::string& job, Index n) {
    std::vector<Entrant> entrants;
    for (const int threads : plan.threads) {
        for (const std::string& kind : plan.ours) entrants.push_back({kind, kind, "", threads});
        if (n >= plan.large_order && threads < *std::max_element(plan.threads.begin(), plan.threads.end()))
            continue;
        if (job == "batch" && threads > 1) continue;
        for (const std::string& peer : plan.lapacks) {
            const std::size_t equals = peer.find('=');
            if (equals == std::string::npos) throw InvalidInput("--lapack takes NAME=PATH, not " + peer);
            entrants.push_back({peer.substr(0, equals), "lapack", peer.substr(equals + 1), threads});
        }
    }
    if (job == "batch") entrants.push_back({"francis-one-by-one", "francis-in-place", "", 1});
    if (job != "schur" && job != "batch") return entrants;
    if (job == "schur" && std::ranges::count(plan.critical_path_orders, n) > 0) {
        entrants.push_back({"francis-critical-path", "francis-critical-path", "", 1});
        for (const int cores : plan.replayed_cores)
            entrants.push_back({"francis-replay", "francis-replay", std::to_string(plan.bandwidth), cores});
    }
    if (n <= plan.largest_for_eigen) {
        entrants.push_back({"eigen", "eigen", beside_this_program("francis-bench-eigen.so"), 1});
    }
    if (const fs::path fixed = beside_this_program("francis-bench-eigen-fixed.so");
        n <= 32 && fs::exists(fixed)) {
        entrants.push_back({"eigen-fixed", "eigen", fixed, 1});
    }
    return entrants;
}

void register_rounds(const SolvePlan& plan, const std::string& job, const std::string& input) {
    const Index n = order_of(input);
    const std::string title =
        (job == "schur" ? "" : job + " ") + fs::path(input.substr(0, input.find('+'))).stem().string();
    const bool is_named = std::ranges::find(plan.inputs, input) != plan.inputs.end();
    const int rounds = is_named && n < plan.large_order ? plan.rounds : plan.large_rounds;
    // Every solver takes its turn in each round, so that a slow spell of the machine hits them all.
    for (int round = 0; round < rounds; ++round) {
        for (const Entrant& entrant : entrants_for(plan, job, n)) {
            const std::string name = "solve/" + title + "/" + entrant.name +
                                     "/threads:" + std::to_string(entrant.threads) +
                                     "/round:" + std::to_string(round);
            benchmark::RegisterBenchmark(name.c_str(), run_worker, entrant, job, input)
                ->Iterations(1)
                ->UseManualTime()
                ->Unit(benchmark::kMillisecond);
        }
    }
}

}  // namespace

void register_solves(const SolvePlan& plan) {
    for (const std::string& job : plan.jobs) {
        for (const std::string& input : inputs_of(plan)) register_rounds(plan, job, input);
    }
}

bool a_solve_failed() {
    return failed;
}

}  // namespace francis::perf
