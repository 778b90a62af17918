"""Joins simulation to decision: what the command line, the API and the pages all ask for."""
