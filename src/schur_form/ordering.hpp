// Turns a caller's selection or sort into places on the diagonal.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "base/column_view.hpp"
#include "francis/selection.hpp"

namespace francis {

/// A block on the diagonal of a Schur form, with the first of its eigenvalues.
struct SpectralBlock {
    Range rows;
    std::complex<double> eigenvalue;
};

bool lies_in(Region region, std::complex<double> value);

/// Moves the selected blocks to the front, and returns how many they are. Both groups keep their order.
Index select_first(std::vector<SpectralBlock>& blocks, const Selection& selection);

void sort_blocks(std::vector<SpectralBlock>& blocks, Sort sort);

}  // namespace francis
