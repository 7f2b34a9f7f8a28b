#include "cli/report.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <nlohmann/json.hpp>

#include "io/any_matrix.hpp"

namespace francis::cli {
namespace {

const char* name_of(Method method) {
    if (method == Method::tuned) return "tuned";
    return method == Method::reference ? "reference" : "paper";
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

std::string eigenvalue_lines(const Report& report) {
    std::string text;
    for (const auto value : report.eigenvalues) text += fmt::format("{} {}\n", value.real(), value.imag());
    return text;
}

std::string as_json(const Report& report) {
    const Statistics& stats = report.stats;
    nlohmann::ordered_json json{
        {"n", report.eigenvalues.size()},
        {"type", report.type},
        {"method", name_of(report.method)},
        {"instruction_set", name(stats.instruction_set)},
        {"threads", stats.threads},
        {"pinned", stats.pinned},
        {"iterations", stats.iterations},
        {"sweeps", stats.sweeps},
        {"shifts", stats.shifts},
        {"seconds",
         {{"balance", stats.seconds.balance},
          {"hessenberg", stats.seconds.hessenberg},
          {"form_q", stats.seconds.form_q},
          {"qr", stats.seconds.qr},
          {"total", stats.seconds.total}}},
    };
    if (const auto& errors = report.errors) {
        json["check"] = {{"residual", errors->residual},
                         {"residual_limit", errors->residual_limit},
                         {"orthogonality", errors->orthogonality},
                         {"orthogonality_limit", errors->orthogonality_limit},
                         {"passed", errors->within_limits()}};
    }
    auto& eigenvalues = json["eigenvalues"] = nlohmann::ordered_json::array();
    for (const auto value : report.eigenvalues) eigenvalues.push_back({value.real(), value.imag()});
    return json.dump() + '\n';
}

std::string summary(const Report& report) {
    const Statistics& stats = report.stats;
    const PhaseTimes& seconds = stats.seconds;
    return fmt::format("{0} x {0} {1}: {2} method, {3}, {4}{5}\n", report.eigenvalues.size(), report.type,
                       name_of(report.method), name(stats.instruction_set), counted(stats.threads, "thread"),
                       stats.pinned ? ", pinned" : "") +
           fmt::format("{:.3g} s: balance {:.3g}, Hessenberg {:.3g}, form Q {:.3g}, QR {:.3g} ({}, {})\n",
                       seconds.total, seconds.balance, seconds.hessenberg, seconds.form_q, seconds.qr,
                       counted(stats.sweeps, "sweep"), counted(stats.shifts, "shift"));
}

std::string check_lines(const BackwardErrors& errors) {
    const auto line = [](std::string_view label, double error, double limit) {
        return fmt::format("{} = {:.1f} eps (limit {:.0f}): {}\n", label, error, limit,
                           error <= limit ? "ok" : "FAILED");
    };
    return line("residual      |A - Q T Q'| / |A|", errors.residual, errors.residual_limit) +
           line("orthogonality |Q'Q - I|         ", errors.orthogonality, errors.orthogonality_limit);
}

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
        throw io::WriteError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
    }
}

}  // namespace francis::cli
