def tampered(answer, path, value):
    """An answer's JSON with one value replaced. The path is like `pairs.0.after`."""
    whole = part = answer.to_dict()
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    for step in steps:
        part = part[step]
    part[last] = value(part[last]) if callable(value) else value
    return whole
