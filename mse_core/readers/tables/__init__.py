"""Delimited text and workbooks, as people really save them."""
