# The toolchain of the self-contained command for Linux. It shares only the C library with the machine it runs on.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static-libstdc++ -static-libgcc")
