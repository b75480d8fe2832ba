sotto_library(analysis USES eeg PACKAGES fftw3 openblas lapacke)

# LIBSVM has no pkg-config file.
find_path(LIBSVM_INCLUDE_DIR svm.h PATH_SUFFIXES libsvm REQUIRED)
find_library(LIBSVM_LIBRARY svm REQUIRED)
target_include_directories(sotto_analysis SYSTEM PUBLIC ${LIBSVM_INCLUDE_DIR})
target_link_libraries(sotto_analysis PUBLIC ${LIBSVM_LIBRARY})

# Nothing calls this constructor by name, so the linker must be told to keep it.
target_link_options(sotto_analysis INTERFACE LINKER:-u,blas_use_one_thread)
