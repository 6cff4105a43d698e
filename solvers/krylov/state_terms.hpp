// A problem's state as a sum of terms f(B) v: one for the initial state, and one for each schedule.
#pragma once

#include "solvers/krylov/matrix_function.hpp"

namespace modejump {

/// The response to the initial state `vector`. The resolvent must outlive these terms.
MatrixTerm free_term(Resolvent& resolvent, Vector vector);

/// Where solves are dear, constant loads give way to their steady state s. What is left of them
/// decays with the initial state, as u0 - s, in one basis.
MatrixSum state_terms(Resolvent& resolvent);

}  // namespace modejump
