"""The Pandora language of temporal failure expressions."""
