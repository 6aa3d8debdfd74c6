"""What the kernels of both analyses are made of: vectors, wide numbers, and their compilation."""
