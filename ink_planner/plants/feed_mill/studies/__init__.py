"""The engineer's studies of a feed mill."""
