"""What failures do to routes: the model of routing, scenarios, the loop over targets, and what is broken."""
