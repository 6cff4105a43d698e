#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace modejump {

/// Triangular solves spread ever smaller values, and x86 takes a hundred cycles for each subnormal.
class FlushSubnormals {
#ifdef __SSE2__
 public:
  FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(saved_); }

 private:
  unsigned saved_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

}  // namespace modejump
