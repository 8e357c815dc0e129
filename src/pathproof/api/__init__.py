"""The public functions. Each gives its keywords to a typed question, and has that solved and certified."""
