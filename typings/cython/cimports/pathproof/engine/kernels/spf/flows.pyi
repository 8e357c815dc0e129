# Mirrors src/pathproof/engine/kernels/spf/flows.pxd.
from pathproof.engine.kernels.spf.flows import Flows as Flows
