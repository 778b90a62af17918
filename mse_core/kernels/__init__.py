"""What compiled models, rules and statistics share: compilation, array layout and fast maths."""
