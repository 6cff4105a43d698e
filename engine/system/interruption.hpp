// Ctrl-C and SIGTERM. A thread of its own ends the process as soon as no write is under way, so
// even a long factorisation stops at once, and the partial file stays as the last snapshot left it.
#pragma once

#include <functional>

namespace modejump {

/// For a program, once. On a signal, `last_words` runs on that thread and the process exits with
/// 128 + the signal.
void exit_on_interruption(std::function<void()> last_words);

/// Never returns once a signal has arrived. A run that does little but write calls this between
/// writes, or that thread might never get its turn.
void give_way_to_interruption();

}  // namespace modejump
