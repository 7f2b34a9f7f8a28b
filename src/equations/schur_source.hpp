// Where the equations and the functions get their Schur forms. The calls above them provide it.
#pragma once

#include <vector>

#include "base/entries.hpp"
#include "base/pencil.hpp"
#include "dense/algebra.hpp"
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

enum class Balancing { off, on };

template <class T>
class SchurSource {
public:
    using Mask = Selection::Mask;

    /// Of a finite matrix.
    virtual SchurFactors<T> schur(Factor<T> a, Balancing balancing) = 0;
    /// In place. Returns the eigenvalues, with infinity for an infinite one.
    virtual std::vector<std::complex<double>> qz(const Pencil<T>& p) = 0;

    /// These move the chosen eigenvalues of the last form to its top, and return false if a swap was refused.
    virtual bool reorder(SchurFactors<T>& factors, const Mask& chosen) = 0;
    virtual bool reorder(const Pencil<T>& p, const Mask& chosen) = 0;

protected:
    ~SchurSource() = default;
};

/// What every solver of an equation works with.
template <class T>
struct Workshop {
    const Algebra<T>& algebra;
    SchurSource<T>& source;
    EquationTuning tuning;
    Balancing balancing;
};

}  // namespace francis
