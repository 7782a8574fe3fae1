#include "methods/active_set.hpp"

#include "methods/common/block_pivoting.hpp"

namespace monolcp::methods {

constexpr Method active_set{.name = "active-set",
                            .run =
                                [](Workspace& workspace, Start& start) {
                                  pivot_blocks(workspace, start.x, std::exchange(start.y, {}));
                                  return workspace.monitor.is_solved();
                                },
                            .prepare =
                                [](Workspace& workspace) {
                                  workspace.system().reserve();
                                  workspace.face();
                                },
                            .needs_box = false};

}  // namespace monolcp::methods
