// A library that is loaded at run time, and stays.
#pragma once

#include <dlfcn.h>

#include <string>

namespace francis {

class SharedLibrary {
public:
    explicit SharedLibrary(const char* name) : handle_(dlopen(name, RTLD_NOW)) {
        if (handle_ == nullptr) failure_ = dlerror();
    }

    /// Why it could not be loaded. Empty if it was.
    [[nodiscard]] const std::string& failure() const { return failure_; }
    [[nodiscard]] void* symbol(const char* name) const { return dlsym(handle_, name); }
    template <class Function>
    [[nodiscard]] Function* function(const char* name) const {
        return reinterpret_cast<Function*>(symbol(name));
    }

private:
    void* handle_;
    std::string failure_;
};

}  // namespace francis
