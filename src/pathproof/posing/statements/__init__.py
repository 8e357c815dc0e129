"""Reading signed statements, and the attributes that a profile takes from them."""
