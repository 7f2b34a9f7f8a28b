// The table of vector kernels. Each instruction set has one for each scalar type.
//
// No kernel allocates or starts a thread. An entry of an output never depends on alignment, nor
// on which other rows or columns share its call. That is what keeps the bits the same for any thread count.
#pragma once

#include "base/column_view.hpp"
#include "base/givens.hpp"
#include "francis/system.hpp"

namespace francis::kernels {

/// What a product does with its destination.
enum class Update { assign, add, subtract };

/// The order in which a matrix-vector pass visits the columns.
enum class Direction { forward, backward };

/// The operands of a direct product, y += a x, and of an adjoint one, of aᴴ u into z.
template <class T>
struct PassVectors {
    const T* x;
    T* y;
    const T* u;
    T* z;
};

/// Entries of the inner dimension that a product sums at a time. It shapes the rounding, so it is fixed.
template <class T>
constexpr Index product_depth = 256 / parts_of<T>;

/// Scratch memory for a kernel, aligned to a cache line.
template <class T>
struct Scratch {
    T* data = nullptr;
    Index size = 0;
};

/// The Householder reflector I - t u on three neighbouring indices, for the row u = (1, v1, v2) and the
/// column t = τ uᴴ. τ is real, so it is its own inverse. All zeros is the identity, and v2 = 0 leaves the
/// third index alone.
template <class T, class R = Real<T>>
struct Reflector {
    T v1{}, v2{};
    R t0{};
    T t1{}, t2{};
};

/// Applied to the entries of a row as if they were a column, this multiplies the row by `r`.
template <class T>
FRANCIS_INLINE Reflector<T> for_rows(const Reflector<T>& r) {
    return {conjugate(r.v1), conjugate(r.v2), r.t0, conjugate(r.t1), conjugate(r.t2)};
}

/// Takes (x, y) to (c x + s y, c y - s̄ x). Unlike in `Givens`, the cosine is the real one.
template <class T>
struct GradedRotation {
    Real<T> cosine = 1;
    T sine{};

    [[nodiscard]] FRANCIS_INLINE GradedRotation conjugated() const { return {cosine, conjugate(sine)}; }
};

/// The reflectors of a chain of bulges, two columns apart, over some steps of its way through a window.
template <class T>
struct Wavefront {
    Reflector<T>* reflectors = nullptr;  ///< `steps` entries for each bulge, from the leading one.
    Index bulges = 0;
    Index steps = 0;
    Index lead = 0;   ///< Where the leading bulge starts.
    Index order = 0;  ///< The size of the window.

    /// The first of the three indices of a reflector, counted from the start of the window.
    [[nodiscard]] Index position(Index bulge, Index step) const { return lead + step - 2 * bulge; }

    /// The steps during which a bulge is in the window. Its other entries are not used.
    [[nodiscard]] Range steps_of(Index bulge) const {
        return Range{0, steps}.within({-position(bulge, 0), order - 1 - position(bulge, 0)});
    }
};

/// A small square matrix h, stored by rows. Each row may continue with a row of zᴴ, so that one contiguous
/// loop applies a reflector to h from the left and accumulates it in z.
///
/// `window_margin` rows of zeros follow the last. Rows are padded with zeros to `stride`, a whole number of
/// cache lines that is at least `width + window_margin`.
template <class T>
struct Window {
    T* data = nullptr;
    Index order = 0;
    Index width = 0;  ///< `order`, or `2 * order` with zᴴ.
    Index stride = 0;
    Index top = 0;  ///< A sweep may leave the rows before this one out of date.

    T& operator()(Index i, Index j) const { return data[i * stride + j]; }
    /// Column-major views of the same memory: hᵀ, and the complex conjugate of z.
    [[nodiscard]] ColumnView<T> h_transposed() const { return {data, order, order, stride}; }
    [[nodiscard]] ColumnView<T> z_conjugate() const { return {data + order, width - order, order, stride}; }
};

constexpr Index window_margin = 4;

/// The widest vector has so many.
constexpr Index least_scanned_parts = 16;

/// A Hessenberg-triangular pair in windows. h may continue with qᴴ, and t with nothing. The rows of z are
/// those of zᴴ, and its width is 0 if that is not wanted.
template <class T>
struct PencilWindow {
    Window<T> h;
    Window<T> t;
    Window<T> z;
};

/// Rotations of neighbouring indices. Sweep s goes from the last pair up to the pair (s, s + 1), and has the
/// rotation for (k, k + 1) at `rotations[s * stride + k]`.
template <class T>
struct RotationSweeps {
    const Givens<T>* rotations = nullptr;
    Index stride = 0;
    Index count = 0;
};

/// A double-shift bulge, between calls of `chase`.
template <class T>
struct Bulge {
    /// The bulge is yet to be introduced, with (x, y, z) as the first column of the shift polynomial.
    bool is_new = true;
    T x{}, y{}, z{};
    /// The last reflector. It has not yet been applied to the row below it, because that row holds the
    /// bulge ahead when bulges are packed two columns apart (Karlsson, Kressner and Lang, 2014).
    Reflector<T> last{};
};

/// The first four Taylor coefficients of a polynomial at a complex point.
template <class T>
struct Expansion {
    T real[4];
    T imag[4];
};

/// The roots of this many trailing rows are nearly as good shifts as those of a larger block, and cost less.
constexpr Index largest_expanded_block = 32;

constexpr Index largest_lane_order = 64;

/// A matrix counts as graded from this ratio between the sizes of its parts. Random ones stay under it.
constexpr int least_graded_spread = 1024;

/// Matrices of one order, one to a lane of a vector. Entry (i, j) of them all is at place i + j `stride`,
/// which is one vector, or one for each part if they are complex. Each has a spare row and a spare column.
struct LaneShape {
    Index order = 0;
    Index stride = 0;
};

template <class R>
struct LaneMatrices {
    LaneShape shape;
    R* h = nullptr;            ///< Becomes the Schur form.
    R* q = nullptr;            ///< Null to find the diagonal blocks alone.
    R* factors = nullptr;      ///< The diagonal of the balancing, or null for none.
    R* eigenvalues = nullptr;  ///< A complex column.
    R most_sweeps = 0;
    /// The sweeps that each lane took. It is negative for a matrix that needs the full solver's safeguards.
    R* sweeps = nullptr;
};

/// The eigenvectors of `LaneMatrices`, in their shape. All but `a` are complex.
template <class R>
struct LaneVectors {
    R* a = nullptr;  ///< The matrices as they were given.
    R* scratch = nullptr;
    R* right = nullptr;  ///< Null if it is not wanted, and so is `left`.
    R* left = nullptr;
    R residual_limit = 0;  ///< Relative to the norm of a.
    /// 1 in each lane, or 0 where the vectors need the full solver's safeguards.
    R* found = nullptr;
};

constexpr Index largest_form_tile = 64;

/// The rows `tile` of a back substitution in a Schur form s, or in a pair (s, t). The rows of x below them
/// are solved. Its own rows hold their sums with s so far, and those of `t_sums` the same with t.
template <class T>
struct FormTile {
    ColumnView<T> s;
    ColumnView<T> t;  ///< Empty for one matrix, and so is `t_sums`.
    ColumnView<T> x;
    ColumnView<T> t_sums;
    Range tile;
};

/// An eigenvector in a `FormTile`, for the eigenvalue α / β.
template <class R>
struct TileVector {
    R alpha_real, alpha_imag, beta;
    R least_pivot;  ///< A smaller one is raised to this.
    Range own;      ///< The eigenvalue's block. x is given there, and zero below.
    Index column;   ///< Of x. With a block of two rows, the imaginary parts are in the next.
    /// Written by the kernel: the power of two by which it has scaled the tile, and the rows below must
    /// follow.
    int exponent;
};

/// Systems (h - λ) x = b with one Hessenberg h, whose largest entry is near 1.
template <class T>
struct ShiftedSystems {
    /// Vectors of `Table::lane_count` real numbers that the scratch needs for each row of h.
    static constexpr Index scratch_per_row = 5;

    ColumnView<T> h;
    /// For each column, a row above which it and all later columns of h - λ are zero.
    const Index* tops;
    const Complex<T>* shifts;
    Index count;
    /// Each b, which becomes a multiple of its x. The multiple is 1 unless x is huge, and then no x comes out
    /// small. A real T takes two columns for each, with the imaginary parts in the second, or one if every
    /// λ and b is real.
    ColumnView<T> x;
    /// Whether x is read and written conjugated, and from its last row.
    bool is_mirrored;
    Real<T>* scratch;
};

template <class T>
struct Table {
    InstructionSet instruction_set;
    /// Products and wavefronts are fastest on multiples of this many rows.
    Index product_rows;
    Index wavefront_rows;
    /// The matrices in a `LaneMatrices`, and those of them in one register.
    Index lane_count;
    Index register_lanes;

    /// c = a b, c += a b or c -= a b. Scratch bounds the block of `a` that is packed at a time, and needs
    /// `product_rows * product_depth * parts_of` entries. c may be `a` itself if b has at most
    /// `product_depth` rows.
    void (*multiply)(ColumnView<T> c, Update update, Factor<T> a, Factor<T> b, Scratch<T> scratch);
    /// Its two halves, for a block of `a` with at most `product_depth` columns. The packed block takes its
    /// rows rounded up to `product_rows`, and `parts_of` entries for each of its own.
    void (*pack)(Factor<T> a, T* packed);
    void (*multiply_packed)(ColumnView<T> c, Update update, const T* packed, MatrixView<const T> b);
    /// high + low += sign a b, in twice the precision. The sign is 1 or -1, and `high` ends as the rounded
    /// sum.
    void (*add_precise_product)(ColumnView<T> high, ColumnView<T> low, Real<T> sign, Factor<T> a,
                                ColumnView<T> b);
    /// y += a x.
    void (*add_product)(ColumnView<T> a, const T* x, T* y);
    /// z = aᴴ u.
    void (*adjoint_product)(ColumnView<T> a, const T* u, T* z);
    /// Both of the above in one pass over `a`.
    void (*both_products)(ColumnView<T> a, const T* x, T* y, const T* u, T* z, Direction direction);
    /// y += a x and z += aᴴ u for both of a pair of operands, in one pass over `a`.
    void (*four_products)(ColumnView<T> a, const PassVectors<T>* pair);
    /// a -= factor x yᴴ.
    void (*subtract_outer_product)(ColumnView<T> a, T factor, const T* x, const T* y);
    /// destination = sourceᵀ. They must not overlap.
    void (*transpose)(ColumnView<T> source, ColumnView<T> destination);
    /// As `largest_magnitude`, for columns of at least `least_scanned_parts` real or imaginary parts.
    Real<T> (*largest_part)(ColumnView<T> a);

    /// a = a u and a = uᴴ a, for the product u of a wavefront's reflectors. Scratch needs
    /// `wavefront_rows * (order + 1)` entries.
    void (*reflect_columns)(ColumnView<T> a, const Wavefront<T>& wavefront, T* scratch);
    void (*reflect_rows)(ColumnView<T> a, const Wavefront<T>& wavefront, T* scratch);

    /// Moves a bulge through the positions `steps` of a window, as a similarity of the whole window.
    /// Writes the reflectors to `log`, unless it is null.
    void (*chase)(Window<T> w, Bulge<T>& bulge, Range steps, Reflector<T>* log);
    /// A constant multiple of det(h - μ) near μ = real + i imag, for an unreduced block of a Hessenberg
    /// window. It is not scaled, and may overflow.
    Expansion<Real<T>> (*expand_determinant)(Window<T> w, Range block, Real<T> real, Real<T> imag);
    /// Applies `pair[0]` at `position`, then `pair[1]` one further, to the parts of a window that are right
    /// of and above the 4×4 diagonal block there.
    void (*reflect_around_block)(Window<T> w, Index position, const Reflector<T>* pair);
    /// The same for one reflector of order two, and the 2×2 block.
    void (*reflect_around_pair)(Window<T> w, Index position, const Reflector<T>& reflector);
    /// The similarity with I - τ v vᴴ, for v zero outside `support`, on a window whose rows `support` are
    /// zero left of it and whose columns `support` are zero below it. `v` has `stride` entries.
    void (*reflect_window)(Window<T> w, const T* v, Real<T> tau, Range support);
    /// Introduces a bulge at the top of a block, and chases it out by `GradedRotation`s. A complex bulge has
    /// no z. It changes nothing left of the block, and returns the product of the first step's cosines.
    Real<T> (*chase_by_rotations)(Window<T> w, const Bulge<T>& bulge, Range block);

    /// As `chase`, by an equivalence. The logs are those of the left side and of the right, and the bulge
    /// keeps the last reflector from the right.
    void (*chase_in_pencil)(const PencilWindow<T>& w, Bulge<T>& bulge, Range steps, Reflector<T>* left_log,
                            Reflector<T>* right_log);
    /// As `expand_determinant`, for det(h - μ t).
    Expansion<Real<T>> (*expand_pencil_determinant)(const PencilWindow<T>& w, Range block, Real<T> real,
                                                    Real<T> imag);
    /// As `chase_by_rotations`, by an equivalence of `Givens` rotations.
    void (*chase_in_pencil_by_rotations)(const PencilWindow<T>& w, const Bulge<T>& bulge, Range block);
    /// Part of a sweep from each side, from the bottom right. Rotation k of `right` turns columns k and
    /// k + 1 in `rows`, for each k in `cols`. Rotation k of `left` then turns rows k and k + 1 in the columns
    /// that this has finished, for each k in `rows`. Unlike the others it rounds by the shape of its call.
    void (*rotate_both_sides)(ColumnView<T> a, Range rows, Range cols, const Givens<T>* left,
                              const Givens<T>* right);
    /// Applies the sweeps to the columns of a, conjugated or not, or to its rows. Scratch is as for a
    /// wavefront.
    void (*rotate_columns)(ColumnView<T> a, RotationSweeps<T> sweeps, bool conjugated, T* scratch);
    void (*rotate_rows)(ColumnView<T> a, RotationSweeps<T> sweeps, T* scratch);

    /// Solves the tile for each of the vectors.
    void (*substitute_in_tile)(const FormTile<T>& form, TileVector<Real<T>>* vectors, Index count);
    void (*solve_shifted)(const ShiftedSystems<T>& systems);

    /// The Schur decomposition in every lane, and then the eigenvectors.
    void (*solve_lanes)(const LaneMatrices<Real<T>>& matrices);
    void (*find_lane_vectors)(const LaneMatrices<Real<T>>& schur, const LaneVectors<Real<T>>& job);
};

}  // namespace francis::kernels
