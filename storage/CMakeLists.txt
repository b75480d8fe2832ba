sotto_library(storage USES eeg device paradigm analysis PACKAGES libzip libutf8proc fftw3)
# For fftw_make_planner_thread_safe.
target_link_libraries(sotto_storage PUBLIC fftw3_threads)
