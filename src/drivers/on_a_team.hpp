// The set-up of a call that needs kernels and threads, but no solver.
#pragma once

#include "drivers/validate.hpp"
#include "runtime/context.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/thread_count.hpp"

namespace francis {

/// Returns `work(context)`, for matrices up to order n.
template <class T, class Work>
auto on_a_team(Index n, const Options& options, const Work& work) {
    const FloatModes modes(FloatModes::standard);
    validate(options);
    const int threads = n < Tuning{}.threaded_order ? 1 : usable_threads(requested_threads(options.threads));
    Context<T> context(kernels_for<T>(chosen_instruction_set()), Tuning{}, threads, n);
    const Team::Session session(context.team, wants_pinning(options.pinning));
    return work(context);
}

}  // namespace francis
