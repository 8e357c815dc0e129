INFINITY: float
