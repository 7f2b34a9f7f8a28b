// How far the nonzero entries of a matrix reach. The reflectors of a banded or block Hessenberg matrix grow
// by one band for each column, so the early panels need only a corner of it.
#pragma once

#include "base/entries.hpp"

namespace francis {

template <class T>
ColumnView<T> without_last_zero_columns(ColumnView<T> a) {
    while (a.cols > 0 && is_zero(a.columns({a.cols - 1, a.cols}))) --a.cols;
    return a;
}

/// The end of the rows that reducing the columns `panel` can change. Each reflector mixes the columns of its
/// own rows, and so passes their nonzero entries on to the next column.
template <class T>
Index end_of_fill(ColumnView<T> a, Range panel) {
    Range newly_mixed{panel.begin, panel.begin + 1};
    for (Index j = panel.begin; j <= panel.end; ++j)
        newly_mixed = {newly_mixed.end, end_of_nonzero_rows(a.columns(newly_mixed), newly_mixed.end + 1)};
    return newly_mixed.end;
}

}  // namespace francis
