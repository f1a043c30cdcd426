"""Terms as accurate NumPy callables."""
