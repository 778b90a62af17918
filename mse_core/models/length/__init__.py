"""The length-based model, by sex.

`biology` and `population` are the model. The other modules are fisheries on top of it: each says
how the stock starts, how the quota is taken and what is observed.
"""
