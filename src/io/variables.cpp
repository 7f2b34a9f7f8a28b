#include "io/variables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace francis::io {
namespace {

/// How likely a variable is to be the one that the user means, from most to least.
enum class Standing { matrix, nested_matrix, no_matrix, no_numbers };

bool is_matrix(const Input& input, const std::vector<Index>& shape) {
    const auto& wanted = input.wishes().size;
    if (wanted && shape == std::vector{wanted->rows, wanted->cols}) return true;
    return std::ranges::count_if(shape, [](Index extent) { return extent > 1; }) >= 2;
}

Standing standing_of(const Input& input, const Variable& variable) {
    if (!variable.is_numbers) return Standing::no_numbers;
    if (variable.shape && !is_matrix(input, *variable.shape)) return Standing::no_matrix;
    return variable.is_nested ? Standing::nested_matrix : Standing::matrix;
}

class Choice {
public:
    Choice(Input& input, std::span<const Variable> variables) : input_(input), variables_(variables) {}

    std::size_t make() {
        const Places numbers = those([](const Variable& variable) { return variable.is_numbers; });
        if (numbers.empty()) input_.fail_at(0, "the file has no variable that is an array of numbers");
        const auto& name = input_.wishes().name;
        const std::size_t chosen = name ? by_name(*name, numbers) : by_standing(numbers);
        note_skipped(Standing::no_numbers, "is not numbers", "are not numbers");
        return chosen;
    }

private:
    using Places = std::vector<std::size_t>;

    [[nodiscard]] std::size_t by_name(const std::string& name, const Places& numbers) const {
        const Places named =
            those([&](const Variable& variable) { return variable.is_numbers && variable.name == name; });
        if (named.size() == 1) return named[0];
        input_.fail_at(0, fmt::format("{} named {}; the file has {}",
                                      named.empty() ? "no matrix is" : "several matrices are", excerpt(name),
                                      listed(numbers)));
    }

    std::size_t by_standing(const Places& numbers) {
        Standing best = Standing::no_numbers;
        for (const Variable& variable : variables_) best = std::min(best, standing_of(input_, variable));
        const Places candidates = with_standing(best);
        if (candidates.size() > 1)
            input_.fail_at(0, fmt::format("the file has {} matrices: {}; pick one with --name",
                                          candidates.size(), listed(candidates)));
        if (numbers.size() > 1) require_wanted_shape(variables_[candidates[0]], numbers);
        if (best < Standing::nested_matrix)
            note_skipped(Standing::nested_matrix, "is read only with --name", "are read only with --name");
        if (best < Standing::no_matrix)
            note_skipped(Standing::no_matrix, "is not a matrix", "are not matrices");
        return candidates[0];
    }

    /// A wrong shape suggests that another variable was meant, so the message names them all.
    void require_wanted_shape(const Variable& variable, const Places& numbers) const {
        const auto& shape = variable.shape;
        if (!shape || shape->size() != 2 || input_.wants_shape({shape->front(), shape->back()})) return;
        input_.fail_at(
            0, fmt::format("the file has {}, and {} is {} x {}; the matrix must be {}", listed(numbers),
                           excerpt(variable.name), shape->front(), shape->back(), input_.wanted_shape()));
    }

    void note_skipped(Standing standing, std::string_view of_one, std::string_view of_several) {
        const Places places = with_standing(standing);
        if (places.empty()) return;
        input_.note_skipped(
            fmt::format("{}, which {}", listed(places), places.size() == 1 ? of_one : of_several));
    }

    template <class Test>
    [[nodiscard]] Places those(const Test& test) const {
        Places places;
        for (std::size_t k = 0; k < variables_.size(); ++k) {
            if (test(variables_[k])) places.push_back(k);
        }
        return places;
    }

    [[nodiscard]] Places with_standing(Standing standing) const {
        return those([&](const Variable& variable) { return standing_of(input_, variable) == standing; });
    }

    [[nodiscard]] std::string listed(const Places& places) const {
        constexpr std::size_t most_listed = 20;
        std::string list;
        for (std::size_t k = 0; k < std::min(places.size(), most_listed); ++k)
            list += (k > 0 ? ", " : "") + excerpt(variables_[places[k]].name);
        return places.size() > most_listed ? list + ", ..." : list;
    }

    Input& input_;
    std::span<const Variable> variables_;
};

}  // namespace

void check_variable_count(const Input& input, std::size_t count) {
    constexpr std::size_t most = 10000;
    if (count > most) input.fail(fmt::format("the file has too many variables; the limit is {}", most));
}

std::size_t choose_variable(Input& input, std::span<const Variable> variables) {
    return Choice(input, variables).make();
}

}  // namespace francis::io
