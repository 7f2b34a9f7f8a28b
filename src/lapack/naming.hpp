// The Fortran entry points exist under each naming that a LAPACK in use gives them. The lengths of the
// strings, which a Fortran caller adds at the end, are not needed.
#pragma once

#include <cstdint>

#include "lapack/call.hpp"

#define FRANCIS_AS_IN_LAPACK(routine) routine##_
#define FRANCIS_AS_IN_JULIA(routine) routine##_64_
#define FRANCIS_AS_IN_SCIPY(routine) scipy_##routine##_
#define FRANCIS_AS_IN_NUMPY(routine) scipy_##routine##_64_

// NOLINTBEGIN(bugprone-macro-parentheses, readability-identifier-naming): types, and Fortran's names
/// Calls `DEFINE(NAMED, Int)` for each.
#define FRANCIS_FOR_EACH_NAMING(DEFINE)        \
    extern "C" {                               \
    DEFINE(FRANCIS_AS_IN_LAPACK, std::int32_t) \
    DEFINE(FRANCIS_AS_IN_JULIA, std::int64_t)  \
    DEFINE(FRANCIS_AS_IN_SCIPY, std::int32_t)  \
    DEFINE(FRANCIS_AS_IN_NUMPY, std::int64_t)  \
    }

#define FRANCIS_QUOTED(name) #name
#define FRANCIS_NAME_OF(symbol) FRANCIS_QUOTED(symbol)

/// Defines `NAMED(host_routine)`, which finds that routine of the program's own LAPACK. The last argument is
/// its type.
#define FRANCIS_HOST_ROUTINE(NAMED, routine, ...)                              \
    FRANCIS_NULL_IF_ABSENT __VA_ARGS__ NAMED(routine);                         \
    constinit inline francis::HostFunction<__VA_ARGS__> NAMED(host_##routine)( \
        FRANCIS_NAME_OF(NAMED(routine)), NAMED(routine));

#define FRANCIS_CALL(NAMED, Int, routine) francis::lapack::Call<Int>(routine, &NAMED(host_xerbla), info)

#define FRANCIS_DECLARE_XERBLA(NAMED, Int) FRANCIS_HOST_ROUTINE(NAMED, xerbla, francis::lapack::Xerbla<Int>)
FRANCIS_FOR_EACH_NAMING(FRANCIS_DECLARE_XERBLA)
// NOLINTEND(bugprone-macro-parentheses, readability-identifier-naming)
