#include "cli/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <nlohmann/json.hpp>

#include "platform/command/output_file.hpp"

namespace francis::cli {
namespace {

const char* name_of(Method method) {
    if (method == Method::tuned) return "tuned";
    return method == Method::reference ? "reference" : "paper";
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void add_quotients(nlohmann::ordered_json& json, const Report& report) {
    json["singular"] = report.stats.singular;
    json["alpha"] = nlohmann::ordered_json::array();
    json["beta"] = nlohmann::ordered_json::array();
    for (const auto& [alpha, beta] : report.quotients) {
        json["alpha"].push_back({alpha.real(), alpha.imag()});
        json["beta"].push_back(beta);
    }
}

/// By rows. A complex entry is a list of its two parts.
template <class T>
nlohmann::ordered_json rows_of(const Matrix<T>& m) {
    auto rows = nlohmann::ordered_json::array();
    for (Index i = 0; i < m.rows(); ++i) {
        auto& row = rows.emplace_back(nlohmann::ordered_json::array());
        for (Index j = 0; j < m.cols(); ++j) {
            const Widened<T> entry = m(i, j);
            row.push_back(is_complex<T> ? nlohmann::ordered_json{std::real(entry), std::imag(entry)}
                                        : nlohmann::ordered_json(std::real(entry)));
        }
    }
    return rows;
}

void add_answer(nlohmann::ordered_json& json, const Answer& answer, const Statistics& stats) {
    json["seconds"]["solution"] = stats.seconds.solution;
    json["refinements"] = stats.refinements;
    if (answer.residual) json["residual"] = *answer.residual;
    if (answer.condition) json["condition"] = *answer.condition;
    if (answer.x) json["x"] = std::visit([](const auto& x) { return rows_of(x); }, *answer.x);
}

}  // namespace

std::vector<Check> checks_of(const BackwardErrors& errors) {
    return {{"residual", "|A - Q T Q'| / |A|", errors.residual, errors.residual_limit},
            {"orthogonality", "|Q'Q - I|", errors.orthogonality, errors.orthogonality_limit}};
}

std::vector<Check> checks_of(const PencilErrors& errors) {
    return {{"residual_a", "|A - Q S Z'| / |A|", errors.residual_a, errors.residual_limit},
            {"residual_b", "|B - Q T Z'| / |B|", errors.residual_b, errors.residual_limit},
            {"unitarity_q", "|Q'Q - I|", errors.orthogonality_q, errors.orthogonality_limit},
            {"unitarity_z", "|Z'Z - I|", errors.orthogonality_z, errors.orthogonality_limit}};
}

std::vector<Check> checks_of(const PairErrors& errors, bool with_left, bool is_pair) {
    std::vector<Check> checks{{"right", is_pair ? "|A v - z B v| / (|A| + |z B|)" : "|A v - z v| / |A|",
                               errors.right, errors.limit}};
    if (with_left)
        checks.push_back({"left", is_pair ? "|u'A - z u'B| / (|A| + |z B|)" : "|u'A - z u'| / |A|",
                          errors.left, errors.limit});
    return checks;
}

bool passed(const Report& report) {
    return std::all_of(report.checks.begin(), report.checks.end(),
                       [](const Check& check) { return check.error <= check.limit; });
}

std::string eigenvalue_lines(const Report& report, bool homogeneous) {
    std::string text;
    for (std::size_t k = 0; k < report.eigenvalues.size(); ++k) {
        const std::complex<double> value = homogeneous ? report.quotients[k].alpha : report.eigenvalues[k];
        text += fmt::format("{} {}", value.real(), value.imag());
        if (homogeneous) text += fmt::format(" {}", report.quotients[k].beta);
        text += report.condition ? fmt::format(" {:.4g}\n", (*report.condition)[k]) : "\n";
    }
    return text;
}

std::string as_json(const Report& report) {
    const Statistics& stats = report.stats;
    nlohmann::ordered_json json{
        {"n", report.n},
        {"type", report.type},
        {"method", name_of(report.method)},
        {"instruction_set", name(stats.instruction_set)},
        {"threads", stats.threads},
        {"pinned", stats.pinned},
        {"balanced", stats.balanced},
        {"iterations", stats.iterations},
        {"sweeps", stats.sweeps},
        {"shifts", stats.shifts},
        {"relaxed_deflations", stats.relaxed_deflations},
        {"repaired_vectors", stats.repaired_vectors},
        {"seconds",
         {{"balance", stats.seconds.balance},
          {"hessenberg", stats.seconds.hessenberg},
          {"form_q", stats.seconds.form_q},
          {"qr", stats.seconds.qr},
          {"reorder", stats.seconds.reorder},
          {"eigenvectors", stats.seconds.eigenvectors},
          {"total", stats.seconds.total}}},
    };
    for (const Check& check : report.checks) {
        json["check"][std::string(check.name)] = check.error;
        json["check"][std::string(check.name) + "_limit"] = check.limit;
    }
    if (!report.checks.empty()) json["check"]["passed"] = passed(report);
    json["skipped"] = report.notes.skipped;
    json["assumed"] = report.notes.assumed;
    if (report.selected) json["selected"] = *report.selected;
    if (report.condition) json["condition"] = *report.condition;
    if (report.is_pair) add_quotients(json, report);
    if (report.answer) add_answer(json, *report.answer, stats);
    if (report.answer && report.eigenvalues.empty()) return json.dump() + '\n';
    auto& eigenvalues = json[report.answer ? "poles" : "eigenvalues"] = nlohmann::ordered_json::array();
    for (const auto value : report.eigenvalues) eigenvalues.push_back({value.real(), value.imag()});
    return json.dump() + '\n';
}

std::string summary(const Report& report) {
    const Statistics& stats = report.stats;
    const PhaseTimes& seconds = stats.seconds;
    std::string text =
        fmt::format("{0} x {0} {1}: {2} method, {3}, {4}{5}{6}\n", report.n, report.type,
                    name_of(report.method), name(stats.instruction_set), counted(stats.threads, "thread"),
                    stats.pinned ? ", pinned" : "", stats.balanced ? ", balanced" : "");
    text += fmt::format("{:.3g} s: balance {:.3g}, Hessenberg {:.3g}, ", seconds.total, seconds.balance,
                        seconds.hessenberg);
    text += report.is_pair ? "QZ" : fmt::format("form Q {:.3g}, QR", seconds.form_q);
    text += fmt::format(" {:.3g} ({}, {})", seconds.qr, counted(stats.sweeps, "sweep"),
                        counted(stats.shifts, "shift"));
    if (seconds.reorder > 0) text += fmt::format(", reorder {:.3g}", seconds.reorder);
    if (seconds.eigenvectors > 0) text += fmt::format(", eigenvectors {:.3g}", seconds.eigenvectors);
    if (report.answer)
        text +=
            fmt::format(", solution {:.3g} ({})", seconds.solution, counted(stats.refinements, "refinement"));
    if (report.answer && stats.singular) text += "\neigenvalues within rounding of zero were taken as zero";
    if (stats.repaired_vectors > 0)
        text += fmt::format("\n{} repaired after balancing", counted(stats.repaired_vectors, "vector"));
    if (stats.relaxed_deflations > 0)
        text += "\nthe iteration stalled and its test was relaxed: tiny eigenvalues may have lost digits";
    if (report.selected) text += fmt::format("\n{} selected", counted(*report.selected, "eigenvalue"));
    return text + '\n';
}

std::string check_lines(const Report& report) {
    std::string text;
    for (const auto& [name, formula, error, limit] : report.checks) {
        text += fmt::format("{:13} {:18} = {:.1f} eps (limit {:.0f}): {}\n", name, formula, error, limit,
                            error <= limit ? "ok" : "FAILED");
    }
    if (report.answer && report.answer->residual)
        text += fmt::format("residual  {:.3g}\n", *report.answer->residual);
    if (report.answer && report.answer->condition)
        text += fmt::format("condition {:.3g}\n", *report.answer->condition);
    return text;
}

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
        throw WriteError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
    }
}

}  // namespace francis::cli
