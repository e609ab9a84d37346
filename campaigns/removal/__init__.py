"""The bin: what may go, putting it there, and bringing it back."""
