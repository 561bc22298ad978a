namespace manyways::internal {
void (*coverage_listener)(const void* place) = nullptr;
}

// Code that is compiled with -fsanitize-coverage=trace-pc calls this in each basic block.
extern "C" [[gnu::weak]] void __sanitizer_cov_trace_pc() {  // NOLINT(readability-identifier-naming)
  if (manyways::internal::coverage_listener != nullptr)
    manyways::internal::coverage_listener(__builtin_return_address(0));
}
