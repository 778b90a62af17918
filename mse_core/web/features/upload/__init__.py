"""Bringing your own fishery: from uploaded files to a preview, and on to the store of sources."""
