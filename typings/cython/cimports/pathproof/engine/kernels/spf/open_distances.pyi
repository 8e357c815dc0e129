# Mirrors src/pathproof/engine/kernels/spf/open_distances.pxd.
from pathproof.engine.kernels.spf.open_distances import OpenDistances as OpenDistances
