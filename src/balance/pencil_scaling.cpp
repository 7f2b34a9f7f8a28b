#include "balance/pencil_scaling.hpp"

#include <algorithm>
#include <numeric>

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "dense/norms.hpp"

namespace francis {
namespace {

/// Scaling starts if the squared norms of the rows, or of the columns, span this much. Less would gain the
/// eigenvalues little, and the vectors would need a check.
constexpr double uneven_square_spread = 0x1p12;
/// It ends at this spread. To go on would shrink entries that are not too large, as in a chain of them.
constexpr double even_square_spread = 4;
constexpr int most_scaling_sweeps = 24;
constexpr int most_weight_bits = 480;

/// Keeps the entries beside the block in range.
template <class T>
constexpr int most_scaling_bits = std::numeric_limits<Real<T>>::max_exponent / 5;

template <class T>
void round_to_exponents(const std::vector<double>& weights, std::span<int> exponents) {
    const auto [least, largest] = std::ranges::minmax(weights);
    const double middle = (std::log2(least) + std::log2(largest)) / 2;
    std::ranges::transform(weights, exponents.begin(), [&](double weight) {
        return std::clamp(int(std::lround((std::log2(weight) - middle) / 2)), -most_scaling_bits<T>,
                          most_scaling_bits<T>);
    });
}

struct Interval {
    double least = std::numeric_limits<double>::infinity();
    double largest = -std::numeric_limits<double>::infinity();

    void include(double x) {
        least = std::min(least, x);
        largest = std::max(largest, x);
    }
    [[nodiscard]] double width() const { return largest - least; }
};

template <class T>
Range filled_rows(ColumnView<T> column) {
    Range rows{0, end_of_nonzero_rows(column, 0)};
    while (!rows.empty() && column(rows.begin, 0) == T{}) ++rows.begin;
    return rows;
}

/// Among the sums that are not zero.
double bits_of_spread(const std::vector<double>& sums) {
    double least = std::numeric_limits<double>::infinity();
    for (const double sum : sums) least = sum > 0 ? std::min(least, sum) : least;
    return std::max(0.0, std::log2(std::ranges::max(sums)) - std::log2(least));
}

}  // namespace

template <class T>
PencilScaling<T>::PencilScaling(Index n) : symmetry_(n) {
    for (std::vector<double>* list :
         {&a_.rows, &a_.columns, &b_.rows, &b_.columns, &weights_.rows, &weights_.columns, &earlier_.rows,
          &earlier_.columns, &lopsided_.rows, &lopsided_.columns})
        list->reserve(std::size_t(n));
    for (Half* half : {&a_, &b_}) half->filled.reserve(std::size_t(n));
}

/// The sums are those of a matrix of norm 1, since multiplying a or b by a number changes nothing.
template <class T>
void PencilScaling<T>::measure(Half& half) const {
    const std::size_t n = weights_.rows.size();
    half.rows.assign(n, 0);
    half.columns.assign(n, 0);
    for (std::size_t j = 0; j < n; ++j) {
        const T* column = half.entries.column(Index(j));
        double sum = 0;
        for (auto i = std::size_t(half.filled[j].begin); i < std::size_t(half.filled[j].end); ++i) {
            const double square =
                square_modulus(Widened<T>(column[i]) * half.unit) * weights_.rows[i] * weights_.columns[j];
            half.rows[i] += square;
            sum += square;
        }
        half.columns[j] = sum;
    }
    const double total = std::accumulate(half.columns.begin(), half.columns.end(), 0.0);
    for (std::size_t k = 0; k < n && total > 0; ++k) {
        half.rows[k] /= total;
        half.columns[k] /= total;
    }
}

template <class T>
void PencilScaling<T>::measure() {
    measure(a_);
    measure(b_);
}

/// A mean is the geometric one, or the sum where one half is zero.
template <class T>
double PencilScaling<T>::size(Size kind, Sums sums, std::size_t k) const {
    const double mean = kind == Size::mean ? std::sqrt((a_.*sums)[k]) * std::sqrt((b_.*sums)[k]) : 0;
    return mean > 0 ? mean : (a_.*sums)[k] + (b_.*sums)[k];
}

template <class T>
double PencilScaling<T>::spread(Size kind, Sums sums) const {
    double least = std::numeric_limits<double>::infinity();
    double largest = 0;
    for (std::size_t k = 0; k < weights_.rows.size(); ++k) {
        const double own = size(kind, sums, k);
        least = std::min(least, own);
        largest = std::max(largest, own);
    }
    return largest / std::max(least, std::numeric_limits<double>::min());
}

template <class T>
double PencilScaling<T>::spread(Size kind) const {
    return std::max(spread(kind, &Half::rows), spread(kind, &Half::columns));
}

/// The logarithm of the product of a's own spread and b's.
template <class T>
double PencilScaling<T>::bits_of_halves() const {
    return std::max(bits_of_spread(a_.rows), bits_of_spread(a_.columns)) +
           std::max(bits_of_spread(b_.rows), bits_of_spread(b_.columns));
}

/// The least weight stays 1, and the largest in range.
template <class T>
void PencilScaling<T>::even_out(Size kind, Sums sums, std::vector<double>& weights) const {
    const double most = scaled(1.0, most_weight_bits);
    for (std::size_t k = 0; k < weights.size(); ++k) weights[k] /= std::max(size(kind, sums, k), 1 / most);
    const double least = std::ranges::min(weights);
    for (double& weight : weights) weight = std::min(weight / least, most);
}

template <class T>
void PencilScaling<T>::sweep(Size kind, const Monitor& monitor) {
    for (int done = 0; done < most_scaling_sweeps; ++done) {
        const double of_rows = spread(kind, &Half::rows);
        const double of_columns = spread(kind, &Half::columns);
        if (!(std::max(of_rows, of_columns) >= even_square_spread)) return;
        if (of_rows >= of_columns) {
            even_out(kind, &Half::rows, weights_.rows);
        } else {
            even_out(kind, &Half::columns, weights_.columns);
        }
        measure();
        monitor.throw_if_stopped();
    }
}

/// Moves each of `bits` so that the scaled entries which `place_of(half, i, j)` gives it have a mean exponent
/// of 0. The weights hold exponents meanwhile. Returns the largest move.
template <class T>
template <class Place>
double PencilScaling<T>::centre(std::span<double> bits, const Place& place_of) {
    auto& [sums, counts] = earlier_;
    sums.assign(bits.size(), 0);
    counts.assign(bits.size(), 0);
    for (const std::size_t h : {0U, 1U}) {
        const Half& half = h == 0 ? a_ : b_;
        for (std::size_t j = 0; j < half.filled.size(); ++j) {
            const T* column = half.entries.column(Index(j));
            for (auto i = std::size_t(half.filled[j].begin); i < std::size_t(half.filled[j].end); ++i) {
                if (column[i] == T{}) continue;
                sums[place_of(h, i, j)] +=
                    exponent_of(magnitude(column[i])) + weights_.rows[i] + weights_.columns[j] + offsets_[h];
                ++counts[place_of(h, i, j)];
            }
        }
    }
    double largest = 0;
    for (std::size_t k = 0; k < bits.size(); ++k) {
        const double move = fraction_of(sums[k], counts[k]);
        bits[k] -= move;
        largest = std::max(largest, std::abs(move));
    }
    return largest;
}

/// A start for the sweeps that hardly depends on the units: it brings the exponents of the entries near 0 in
/// the least squares (Ward, 1981). From a wild start the sweeps can end with two rows of a sparse pair that
/// have all their weight in one column.
template <class T>
void PencilScaling<T>::centre_logarithms(const Monitor& monitor) {
    constexpr double settled_bits = 0.25;
    for (std::vector<double>* bits : {&weights_.rows, &weights_.columns}) std::ranges::fill(*bits, 0);
    offsets_ = {};
    double moved = 1;
    for (int done = 0; done < most_scaling_sweeps && moved > settled_bits; ++done) {
        moved = centre(offsets_, [](auto h, auto /*i*/, auto /*j*/) { return h; });
        monitor.throw_if_stopped();
        moved += centre(weights_.rows, [](auto /*h*/, auto i, auto /*j*/) { return i; });
        monitor.throw_if_stopped();
        moved += centre(weights_.columns, [](auto /*h*/, auto /*i*/, auto j) { return j; });
        monitor.throw_if_stopped();
    }
    for (std::vector<double>* weights : {&weights_.rows, &weights_.columns}) {
        const double least = std::ranges::min(*weights);
        for (double& weight : *weights)
            weight = std::exp2(std::min<double>(2 * (weight - least), most_weight_bits));
    }
    measure();
}

/// Keeps the diagonals as they are scaled. Returns false if the pair has no such symmetry within range.
template <class T>
bool PencilScaling<T>::symmetrise(const Monitor& monitor) {
    const std::span<const double> similarity = symmetry_.find(a_.entries, b_.entries, monitor);
    if (similarity.empty()) return false;
    const auto bits_at = [&](std::size_t k) {
        const double shared = std::log2(weights_.rows[k] * weights_.columns[k]) / 2;
        return std::pair(shared + 2 * similarity[k], shared - 2 * similarity[k]);
    };
    Interval rows;
    Interval columns;
    for (std::size_t k = 0; k < similarity.size(); ++k) {
        const auto [row, column] = bits_at(k);
        rows.include(row);
        columns.include(column);
    }
    // A weight is a square, and its exponent may lie on either side of the middle.
    const int room = std::min(most_weight_bits, 4 * most_scaling_bits<T>);
    if (std::max(rows.width(), columns.width()) > room) return false;
    for (std::size_t k = 0; k < similarity.size(); ++k) {
        const auto [row, column] = bits_at(k);
        weights_.rows[k] = std::exp2(row - rows.least);
        weights_.columns[k] = std::exp2(column - columns.least);
    }
    measure();
    return true;
}

/// The sweeps can stop with each link of a band a little larger one way than the other. Along the band those
/// factors multiply, and so does the condition of the eigenvalues. But where a and b cannot both be even,
/// symmetry can cost one of them far more than it gains.
template <class T>
void PencilScaling<T>::remove_drift(Size kind, const Monitor& monitor) {
    constexpr double spare_bits = 4;
    const double bits_before = bits_of_halves();
    lopsided_ = weights_;
    if (!symmetrise(monitor)) return;
    sweep(kind, monitor);
    if (bits_of_halves() > bits_before + spare_bits) go_back_to(lopsided_);
}

template <class T>
void PencilScaling<T>::even_out(Size kind, const Monitor& monitor) {
    earlier_ = weights_;
    sweep(kind, monitor);
    remove_drift(kind, monitor);
}

template <class T>
void PencilScaling<T>::go_back_to(const Weights& weights) {
    weights_ = weights;
    measure();
}

template <class T>
bool PencilScaling<T>::try_sums(const Monitor& monitor) {
    if (spread(Size::sum) < uneven_square_spread) return false;
    const double means_before = spread(Size::mean);
    even_out(Size::sum, monitor);
    // Where a grows as b shrinks, the reduction mixes neither's large entries into its small ones. Evening
    // out the sums would spoil that.
    const bool gains = spread(Size::mean) <= even_square_spread * means_before;
    if (!gains) go_back_to(earlier_);
    return gains;
}

/// Beside an even b, the sums cannot see a block of a that dwarfs the rest, as in a regulator with heavy
/// weights. The means can. But they would also share out a grading of a between the two, which gains nothing.
template <class T>
bool PencilScaling<T>::try_means(const Monitor& monitor) {
    if (spread(Size::mean) < std::sqrt(uneven_square_spread)) return false;
    const double bits_before = bits_of_halves();
    even_out(Size::mean, monitor);
    const bool gains = bits_of_halves() < bits_before - std::log2(uneven_square_spread);
    if (!gains) go_back_to(earlier_);
    return gains;
}

template <class T>
void PencilScaling<T>::start(ColumnView<T> a, ColumnView<T> b) {
    for (const auto& [half, entries] : {std::pair(&a_, a), std::pair(&b_, b)}) {
        half->entries = entries;
        half->unit = scaled(1.0, std::min(exponent_to_unit(largest_in(entries)), 1000));
        half->filled.clear();
        for (Index j = 0; j < entries.cols; ++j)
            half->filled.push_back(filled_rows(entries.columns({j, j + 1})));
    }
    weights_.rows.assign(std::size_t(a.rows), 1);
    weights_.columns.assign(std::size_t(a.rows), 1);
    measure();
}

template <class T>
void PencilScaling<T>::write(std::span<int> row_exponents, std::span<int> column_exponents) const {
    round_to_exponents<T>(weights_.rows, row_exponents);
    round_to_exponents<T>(weights_.columns, column_exponents);
}

template <class T>
bool PencilScaling<T>::find(ColumnView<T> a, ColumnView<T> b, std::span<int> row_exponents,
                            std::span<int> column_exponents, const Monitor& monitor) {
    start(a, b);
    const bool by_sums = try_sums(monitor);
    const bool by_means = try_means(monitor);
    if (by_sums || by_means) write(row_exponents, column_exponents);
    return by_sums || by_means;
}

template <class T>
bool PencilScaling<T>::find_units(ColumnView<T> a, ColumnView<T> b, bool was_balanced,
                                  std::span<int> row_exponents, std::span<int> column_exponents,
                                  const Monitor& monitor) {
    start(a, b);
    const bool by_sums = was_balanced || spread(Size::sum) >= uneven_square_spread;
    if (by_sums) {
        centre_logarithms(monitor);
        even_out(Size::sum, monitor);
    }
    const bool by_means = try_means(monitor);
    if (by_sums || by_means) write(row_exponents, column_exponents);
    return by_sums || by_means;
}

FRANCIS_INSTANTIATE_CLASS(PencilScaling);

}  // namespace francis
