// Where the equations and the functions get their Schur forms. The calls above them provide it.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/entries.hpp"
#include "base/pencil.hpp"
#include "dense/algebra.hpp"
#include "equations/change_of_basis.hpp"
#include "equations/tuning.hpp"
#include "schur_form/mirror.hpp"
#include "schur_form/spectrum.hpp"

namespace francis {

/// Replaces a Schur form by its adjoint with the indices reversed, which is one too.
template <class T>
void mirror_to_adjoint(ColumnView<T> t) {
    mirror(t, t.rows);
    conjugate_entries(t);
}

/// a = d q t qᴴ d⁻¹.
template <class T>
struct SchurFactors {
    Dense<T> t;
    Dense<T> q;
    /// The exponents of the diagonal d, or none if it is the identity.
    std::vector<int> balancing;

    [[nodiscard]] std::vector<Complex<T>> eigenvalues() const { return eigenvalues_in<T>(t.view()); }

    /// Whether a was triangular but for its order, so that no rounding has touched them.
    [[nodiscard]] bool is_exact() const { return has_lower_band<T>(t.view(), 0) && permutation_in<T>(q); }

    /// Makes them the factors of aᴴ, without rounding.
    void turn_to_adjoint() {
        mirror_to_adjoint(t);
        reverse_columns(q.view());
        for (int& exponent : balancing) exponent = -exponent;
    }
};

/// q f qᴴ, for an f that is zero below its subdiagonal.
template <class T>
Dense<T> from_schur_basis(const Algebra<T>& algebra, ColumnView<T> q, ColumnView<T> f) {
    return algebra.product(algebra.product(q, f, Structure::hessenberg_right), q.adjoint());
}

enum class Balancing {
    off,
    /// As `find_norm_balancing` has it.
    by_norm,
    /// As for eigenvalues.
    full,
};

/// The units in which to take a Schur form, in the order of their chances.
class BalancingAttempts {
public:
    explicit BalancingAttempts(bool may_balance) : may_balance_(may_balance) {}

    /// `was_balanced` says whether the attempt before changed any unit.
    std::optional<Balancing> next(bool was_balanced) {
        if (!may_balance_) return taken_++ == 0 ? std::optional(Balancing::off) : std::nullopt;
        // The first attempt may have been without balancing already.
        if (taken_ == 1 && !was_balanced) ++taken_;
        return taken_ < order.size() ? std::optional(order[taken_++]) : std::nullopt;
    }

private:
    static constexpr std::array order{Balancing::by_norm, Balancing::off, Balancing::full};
    bool may_balance_;
    std::size_t taken_ = 0;
};

template <class T>
class SchurSource {
public:
    using Mask = Selection::Mask;

    /// Of a finite matrix.
    virtual SchurFactors<T> schur(Factor<T> a, Balancing balancing) = 0;
    /// In place. Returns the eigenvalues, with infinity for an infinite one.
    virtual std::vector<std::complex<double>> qz(const Pencil<T>& p) = 0;

    /// These move the chosen eigenvalues to the top of a form, which for a pair must be the last one,, and
    /// return false if a swap was refused.
    virtual bool reorder(SchurFactors<T>& factors, const Mask& chosen) = 0;
    virtual bool reorder(const Pencil<T>& p, const Mask& chosen) = 0;

protected:
    ~SchurSource() = default;
};

/// Whether no wider type is left to try.
template <class T>
constexpr bool is_double = std::is_same_v<T, Widened<T>>;

/// What every solver of an equation works with.
template <class T>
struct Workshop {
    const Algebra<T>& algebra;
    SchurSource<T>& source;
    EquationTuning tuning;
    bool may_balance = true;
    /// That of the caller's type, which is single if this is the attempt in double.
    double data_epsilon = epsilon_of<T>;

    /// Leaves x only the digits that the caller's type holds (Veltkamp's splitting).
    void round_as_data(ColumnView<T> x) const {
        if (data_epsilon == epsilon_of<T>) return;
        const auto lever = Real<T>(data_epsilon / epsilon_of<T> + 1);
        algebra.for_columns(x.cols, [=](Index j) {
            for (Index i = 0; i < x.rows; ++i) x(i, j) = lever * x(i, j) - (lever * x(i, j) - x(i, j));
        });
    }
};

}  // namespace francis
