// Gives a cause to the crash of a library that trusts the file which it reads.
#pragma once

#include <string>

namespace francis {

/// Within its scope a crash prints the message as the command prints any bad input, and ends the process with
/// the same status. Only one may exist at a time.
class CrashReport {
public:
    explicit CrashReport(const std::string& message);
    CrashReport(const CrashReport&) = delete;
    CrashReport& operator=(const CrashReport&) = delete;
    ~CrashReport();
};

}  // namespace francis
