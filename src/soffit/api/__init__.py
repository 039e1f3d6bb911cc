"""The functions in `soffit.__all__`. They connect the reading of input, the checks and the reporting."""
