#include "solvers/modal/kernels/kernels.hpp"

namespace modejump {

namespace portable {
extern const Kernels table;
}
#ifdef __x86_64__
namespace avx2 {
extern const Kernels table;
}
namespace avx512 {
extern const Kernels table;
}
#endif

namespace {

const Kernels*& current() {
  static const Kernels* chosen = available_kernels().back();
  return chosen;
}

}  // namespace

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> tables{&portable::table};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    tables.push_back(&avx2::table);
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
      tables.push_back(&avx512::table);
    }
  }
#endif
  return tables;
}

const Kernels& kernels() { return *current(); }

void use_kernels(const Kernels& chosen) { current() = &chosen; }

}  // namespace modejump
