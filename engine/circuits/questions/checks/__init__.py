"""Which checks earn their place: how often each detector fires, and the result without it."""
