# Cross-compiles for 64-bit ARM on Debian, against its arm64 packages, and runs the tests in QEMU.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64)
set(ENV{PKG_CONFIG_LIBDIR} /usr/lib/aarch64-linux-gnu/pkgconfig)
# xsimd is headers alone, so the host's package serves.
file(GLOB francis_host_xsimd /usr/lib/*/cmake/xsimd)
list(APPEND CMAKE_PREFIX_PATH ${francis_host_xsimd})
