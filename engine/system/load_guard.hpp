// OpenBLAS maps its threads' buffers as it is loaded, before `main`, and tries for ever if a limit
// forbids that. The program and the library put this check ahead of all initialisation.
#pragma once

namespace modejump {

/// If the process is starting and would hang in this way, says why and ends it with status 2.
void refuse_to_hang_at_load(int count, char** arguments, char** environment);

}  // namespace modejump
