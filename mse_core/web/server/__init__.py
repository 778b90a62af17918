"""The HTTP side: the application, who may do what, responses and downloads."""
