// The build reads the project's version from this line.
#pragma once

namespace modejump {

constexpr const char* program_version = "1.0.0";

}  // namespace modejump
