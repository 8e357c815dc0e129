"""Choosing Tor circuits by a policy, and having a running Tor use them."""
