// The eigenvectors of a Schur decomposition.
#pragma once

#include "calls/engine.hpp"
#include "eigenvectors/eigenvectors.hpp"

namespace francis {

/// Memory for the vectors of each side, with a column for each eigenvalue that is selected.
template <class T>
struct VectorPlaces {
    ColumnView<Complex<T>> right;
    ColumnView<Complex<T>> left;

    [[nodiscard]] ColumnView<Complex<T>> of(Side side) const { return side == Side::right ? right : left; }
};

template <class T>
class EigenvectorsCall {
public:
    /// A side that has a place in `lent` is written there, and not to the `Eigenpairs`.
    explicit EigenvectorsCall(Engine<T>& engine, VectorPlaces<T> lent = {})
        : engine_(engine), memory_(engine.template workspace<Memory>()), lent_(lent) {}

    Eigenpairs<T> run(MatrixView<const T> t, MatrixView<const T> q);

    /// For a decomposition whose eigenvalues the engine has recorded. It overwrites t. The result lasts until
    /// the next call, which uses its memory again, and has both sides if the condition numbers need them.
    Eigenpairs<T>& find(const BalancedSchur<T>& schur, bool is_of_hermitian, Monitor& monitor);
    /// Where the vectors of that result are.
    [[nodiscard]] VectorPlaces<T> places() const { return {place_of(Side::right), place_of(Side::left)}; }
    /// That result, as the options ask for it.
    Eigenpairs<T> hand_over();

private:
    struct Memory {
        Eigenpairs<T> pairs;
        std::vector<SpectralBlock> blocks;
        EigenvectorMemory<T> substitution;
    };

    [[nodiscard]] Matrix<Complex<T>>& own_vectors(Side side) const {
        return side == Side::right ? memory_.pairs.right : memory_.pairs.left;
    }
    [[nodiscard]] ColumnView<Complex<T>> place_of(Side side) const;
    void find_side(const BalancedSchur<T>& schur, Side side, Monitor& monitor);

    Engine<T>& engine_;
    Memory& memory_;
    VectorPlaces<T> lent_;
};

}  // namespace francis
