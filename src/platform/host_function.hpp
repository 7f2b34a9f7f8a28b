// A function that the host program may have, in any of its libraries and from any moment on.
//
// A weak symbol alone will not do. It is bound when this library is loaded, so it stays null if LAPACK or
// OpenMP comes later, or privately, as both do in Python.
#pragma once

#include <atomic>
#include <span>

#include "platform/loader.hpp"

namespace francis {

/// It searches the process again only after a module has been loaded.
class HostSymbol {
public:
    constexpr explicit HostSymbol(const char* name) noexcept : name_(name) {}

    /// Without memory for a search, those that were known before.
    std::span<const Definition> definitions() noexcept;

    /// Null if there is none. Once there is one, this costs no more than reading it.
    void* first_address() noexcept;

private:
    /// None is ever freed, since another thread may be reading it. There is one for each library found.
    struct Findings {
        std::vector<Definition> definitions;
        const Findings* earlier;
    };

    [[nodiscard]] std::span<const Definition> known() const;
    void search(std::uint64_t stamp);

    const char* name_;
    std::atomic<std::uint64_t> searched_at_{0};
    std::atomic<const Findings*> findings_{nullptr};
};

template <class Function>
class HostFunction {
public:
    /// `linked` is the weak symbol, if there is one. It alone finds a function that is linked statically.
    constexpr explicit HostFunction(const char* name, Function* linked = nullptr) noexcept
        : symbol_(name), linked_(linked) {}

    /// Null if the program has none.
    Function* find() noexcept {
        return linked_ != nullptr ? linked_ : reinterpret_cast<Function*>(symbol_.first_address());
    }

private:
    HostSymbol symbol_;
    Function* linked_;
};

/// Null if the library of `definition` has no function of that name.
template <class Function>
Function* function_beside(Definition definition, const char* name) {
    return reinterpret_cast<Function*>(find_in_module(definition.module, name));
}

/// For a definition of a function that takes nothing and returns an int.
inline int ask(Definition definition) {
    return reinterpret_cast<int (*)()>(definition.address)();
}

}  // namespace francis
