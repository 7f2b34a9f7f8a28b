#include "schur_form/ordering.hpp"

#include <algorithm>
#include <limits>

namespace francis {
namespace {

bool is_selected(const Selection& selection, Index row, std::complex<double> value) {
    if (selection.kind == Selection::Kind::region) return lies_in(selection.region, value);
    if (selection.kind == Selection::Kind::mask) return selection.mask[std::size_t(row)];
    return selection.predicate(value);
}

}  // namespace

bool lies_in(Region region, std::complex<double> value) {
    if (region == Region::left_half_plane) return value.real() < 0;
    if (region == Region::right_half_plane) return value.real() >= 0 && std::isfinite(value.real());
    return region == Region::inside_unit_circle ? std::abs(value) <= 1 : std::abs(value) > 1;
}

Index select_first(std::vector<SpectralBlock>& blocks, const Selection& selection) {
    if (selection.kind == Selection::Kind::all) return std::ssize(blocks);
    const auto rest = std::stable_partition(blocks.begin(), blocks.end(), [&](const SpectralBlock& block) {
        return is_selected(selection, block.rows.begin, block.eigenvalue) ||
               (block.rows.size() == 2 &&
                is_selected(selection, block.rows.begin + 1, std::conj(block.eigenvalue)));
    });
    return rest - blocks.begin();
}

void sort_blocks(std::vector<SpectralBlock>& blocks, Sort sort) {
    const bool by_real_part = sort == Sort::real_ascending || sort == Sort::real_descending;
    const double sign = sort == Sort::real_ascending || sort == Sort::modulus_ascending ? 1 : -1;
    const auto key = [=](const SpectralBlock& block) {
        // The NaN of a singular pair goes last.
        if (std::isnan(block.eigenvalue.real())) return std::numeric_limits<double>::infinity();
        return sign * (by_real_part ? block.eigenvalue.real() : std::abs(block.eigenvalue));
    };
    std::stable_sort(blocks.begin(), blocks.end(),
                     [&](const SpectralBlock& a, const SpectralBlock& b) { return key(a) < key(b); });
}

}  // namespace francis
