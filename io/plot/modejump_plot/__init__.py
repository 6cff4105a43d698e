"""Pictures of modejump results."""
