"""The part of NAG's package naginterfaces that denseqp is compatible with."""
