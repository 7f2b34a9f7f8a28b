// The exceptions that francis throws.
#pragma once

#include <stdexcept>

#include "francis/export.h"

namespace francis {

/// The base of every failure that francis reports. `what()` names the cause.
class FRANCIS_API Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A shape, an entry, an option or an environment variable is unusable. Nothing was written.
class FRANCIS_API InvalidInput : public Error {
public:
    using Error::Error;
};

/// The QR iteration reached its limit.
class FRANCIS_API NoConvergence : public Error {
public:
    using Error::Error;
};

/// Two eigenvalues are too close to be exchanged stably. The decomposition is valid, but only partly
/// reordered.
class FRANCIS_API ReorderFailed : public Error {
public:
    using Error::Error;
};

/// The input is finite, but an entry of the result is too large for the type.
class FRANCIS_API Overflow : public Error {
public:
    using Error::Error;
};

/// An equation is singular or has no stabilising solution, or a matrix has no principal square root or
/// logarithm: exactly, or to within rounding.
class FRANCIS_API NoSolution : public Error {
public:
    using Error::Error;
};

/// The stop token asked for the call to end.
class FRANCIS_API Cancelled : public Error {
public:
    using Error::Error;
};

/// A matrix or a workspace could not be allocated.
class FRANCIS_API OutOfMemory : public Error {
public:
    using Error::Error;
};

}  // namespace francis
