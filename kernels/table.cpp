// Compiled once for each instruction set. Everything here is in that set's own namespace (the build renames
// xsimd's too), so the linker can never keep a wide copy of a function for a narrow caller.
#include "kernels/chase.hpp"
#include "kernels/determinant.hpp"
#include "kernels/graded_chase.hpp"
#include "kernels/lanes/eigenvectors.hpp"
#include "kernels/lanes/shifted_solve.hpp"
#include "kernels/lanes/solve.hpp"
#include "kernels/lanes/substitution.hpp"
#include "kernels/largest.hpp"
#include "kernels/matvec.hpp"
#include "kernels/pencil_chase.hpp"
#include "kernels/precise_product.hpp"
#include "kernels/product.hpp"
#include "kernels/rotations.hpp"
#include "kernels/wavefront.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <class T>
const Table<T>& table() {
    static constexpr Table<T> entries{
        .instruction_set = instruction_set,
        .product_rows = product_vectors * lanes<T>,
        .wavefront_rows = wavefront_vectors<T> * lanes<T>,
        .lane_count = Lanes<Real<T>>::size,
        .register_lanes = lanes<Real<T>>,
        .multiply = multiply<T>,
        .pack = pack<T>,
        .multiply_packed = multiply_packed<T>,
        .add_precise_product = add_precise_product<T>,
        .add_product = add_product<T>,
        .adjoint_product = adjoint_product<T>,
        .both_products = both_products<T>,
        .four_products = four_products<T>,
        .subtract_outer_product = subtract_outer_product<T>,
        .transpose = transpose<T>,
        .largest_part = largest_part<T>,
        .reflect_columns = reflect_columns<T>,
        .reflect_rows = reflect_rows<T>,
        .chase = chase<T>,
        .expand_determinant = expand_determinant<T>,
        .reflect_around_block = reflect_around_block<T>,
        .reflect_around_pair = reflect_around_pair<T>,
        .reflect_window = reflect_window<T>,
        .chase_by_rotations = chase_by_rotations<T>,
        .chase_in_pencil = chase_in_pencil<T>,
        .expand_pencil_determinant = expand_pencil_determinant<T>,
        .chase_in_pencil_by_rotations = chase_in_pencil_by_rotations<T>,
        .rotate_both_sides = rotate_both_sides<T>,
        .rotate_columns = rotate_columns<T>,
        .rotate_rows = rotate_rows<T>,
        .substitute_in_tile = substitute_in_tile<T>,
        .solve_shifted = solve_shifted<T>,
        .solve_lanes = solve_lanes<T>,
        .find_lane_vectors = find_lane_vectors<T>,
    };
    return entries;
}

#define FRANCIS_INSTANTIATE(T) template const Table<T>& table();
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)

}  // namespace francis::kernels::FRANCIS_TARGET
