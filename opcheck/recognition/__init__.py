"""Whether an operator is new: the known operators that it equals, and the classes that it is in."""
