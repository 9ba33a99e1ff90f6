"""The engineer's studies of an ice cream plant."""
