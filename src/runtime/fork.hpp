// A child of fork() has none of TBB's threads, and may have TBB's locks held by them. It must leave TBB
// alone.
#pragma once

namespace francis {

/// Whether this process was forked after the library was loaded.
bool is_forked_child();

}  // namespace francis
