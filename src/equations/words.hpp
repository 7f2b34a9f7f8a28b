// Numbers in the messages of errors.
#pragma once

#include <array>
#include <complex>
#include <cstdio>
#include <string>

namespace francis {

inline std::string in_words(std::complex<double> value) {
    std::array<char, 48> text{};
    if (value.imag() == 0) {
        std::snprintf(text.data(), text.size(), "%.6g", value.real() + 0.0);
    } else {
        std::snprintf(text.data(), text.size(), "%.6g%+.6gi", value.real() + 0.0, value.imag());
    }
    return text.data();
}

}  // namespace francis
