#include "calls/engine.hpp"

#include <algorithm>

#include "kernels/dispatch.hpp"
#include "platform/instruction_sets.hpp"
#include "platform/topology.hpp"
#include "schur_form/spectrum.hpp"
#include "threads/thread_count.hpp"
#include "validation/arguments.hpp"

namespace francis {

template <class T>
Engine<T>::Engine(Options options, const Overrides& overrides)
    : options_(std::move(options)), overrides_(overrides) {
    validate(options_);
    if (overrides_.tuning) overrides_.tuning->check();
    requested_threads_ = requested_threads(options_.threads);
    if (!overrides_.instruction_set) overrides_.instruction_set = chosen_instruction_set();
}

template <class T>
Engine<T>::~Engine() = default;

template <class T>
int Engine<T>::thread_count() const {
    return overrides_.threads ? *overrides_.threads : usable_threads(requested_threads_);
}

template <class T>
Manners Engine<T>::manners_for(Index n) const {
    Manners manners = manners_of(options_);
    if (options_.threads == 0 && !overrides_.threads) manners.most_members = tuning().worthwhile_threads(n);
    return manners;
}

template <class T>
int Engine<T>::team_size_for(Index n) const {
    return n >= threaded_order_ ? std::min(thread_count(), manners_for(n).most_members) : 1;
}

template <class T>
bool Engine<T>::is_team_outdated() const {
    return !team_->is_in_session() && team_->size() != team_size_for(capacity_);
}

template <class T>
void Engine<T>::grow(Index n) {
    // A small solve takes less time than asking the system anything.
    DenseTuning sizes = tuning().dense;
    if (n > default_tuning.path.small_order)
        sizes = sizes.within_cache(Topology::of_this_machine().caches().l2);
    const int threads = team_size_for(n);
    capacity_ = -1;
    ++generation_;
    context_.reset();
    if (kernels_ == nullptr) kernels_ = &kernels_for<T>(instruction_set());
    context_.emplace(*kernels_, sizes, team_.emplace(threads, overrides_.watcher), n);
    capacity_ = n;
}

template <class T>
void Engine<T>::record_eigenvalues(MatrixView<const T> t, int exponent) {
    eigenvalues_.resize(std::size_t(t.rows()));
    read_eigenvalues(t, eigenvalues_.data());
    scale(column_major(eigenvalues_.data(), t.rows(), 1), -exponent);
    if (std::all_of(eigenvalues_.begin(), eigenvalues_.end(), is_finite<Eigenvalue<T>>)) return;
    throw Overflow("an eigenvalue is too large for its type; scale the matrix down");
}

FRANCIS_INSTANTIATE_CLASS(Engine);

}  // namespace francis
