"""Proofs about arbitrary operators, as a textbook gives them.

Such an operator has no samples at which a sentence could be checked. So nothing is rephrased: `tracing` finds what each
comparison of the checked proof rests on, `telling` only orders them, and `Checked` lets no other relation through.
"""
