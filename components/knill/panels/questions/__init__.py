"""The tabs about the selected point, in a module for each question that they answer."""
