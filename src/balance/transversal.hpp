// An order of the rows of a pair that leaves a nonzero entry of a or b at every place on the diagonal, if any
// does. The strongly connected components of the result are then the finest block triangular form (Dulmage
// and Mendelsohn, 1958; Duff, 1981).
#pragma once

#include <vector>

#include "balance/permutation.hpp"
#include "threads/monitor.hpp"

namespace francis {

class Transversal : public Permutation {
public:
    /// For pairs up to order n.
    explicit Transversal(Index n) : Permutation(n) {
        for (std::vector<Index>* list : {&column_of_, &reached_from_, &queue_}) list->reserve(std::size_t(n));
    }

    /// A row whose diagonal entry is not zero moves only if that lets another find a place.
    template <class T>
    void find(ColumnView<T> a, ColumnView<T> b, const Monitor& monitor) {
        const auto is_entry = [&](Index i, Index j) { return a(i, j) != T{} || b(i, j) != T{}; };
        for (std::vector<Index>* list : {&order(), &column_of_, &reached_from_})
            list->assign(std::size_t(a.rows), none);
        for (Index k = 0; k < a.rows; ++k) {
            if (is_entry(k, k)) match(k, k);
        }
        for (Index j = 0; j < a.cols; ++j) {
            if (origin_of(j) != none) continue;
            augment(j, is_entry);
            monitor.throw_if_stopped();
        }
        // Only a pair that is singular by its pattern has any left.
        for (Index i = 0, j = 0; j < a.cols; ++j) {
            if (origin_of(j) != none) continue;
            while (column_of_[std::size_t(i)] != none) ++i;
            match(i, j);
        }
    }

private:
    static constexpr Index none = -1;

    void match(Index i, Index j) {
        order()[std::size_t(j)] = i;
        column_of_[std::size_t(i)] = j;
    }

    /// Searches breadth first for a free row, through the columns of the rows that are taken. The rows of a
    /// search that fails can lead nowhere later, so they stay marked.
    template <class Pattern>
    void augment(Index start, const Pattern& is_entry) {
        queue_.assign(1, start);
        for (std::size_t next = 0; next < queue_.size(); ++next) {
            for (std::size_t i = 0; i < column_of_.size(); ++i) {
                if (reached_from_[i] != none || !is_entry(Index(i), queue_[next])) continue;
                reached_from_[i] = queue_[next];
                if (column_of_[i] == none) return shift_along_path(Index(i));
                queue_.push_back(column_of_[i]);
            }
        }
    }

    void shift_along_path(Index free_row) {
        for (Index i = free_row; i != none;) {
            const Index j = reached_from_[std::size_t(i)];
            const Index displaced = origin_of(j);
            match(i, j);
            i = displaced;
        }
        std::ranges::fill(reached_from_, none);
    }

    std::vector<Index> column_of_;
    std::vector<Index> reached_from_;
    std::vector<Index> queue_;
};

}  // namespace francis
