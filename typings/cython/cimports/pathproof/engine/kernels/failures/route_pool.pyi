# Mirrors src/pathproof/engine/kernels/failures/route_pool.pxd.
from pathproof.engine.kernels.failures.route_pool import RoutePool as RoutePool
