# Mirrors src/pathproof/engine/kernels/flow/max_flow.pxd.
from pathproof.engine.kernels.flow.max_flow import Flow as Flow
