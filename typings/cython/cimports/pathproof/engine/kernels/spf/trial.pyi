# Mirrors src/pathproof/engine/kernels/spf/trial.pxd.
from pathproof.engine.kernels.spf.trial import Trial as Trial
