"""The steps in which a risk model's working departs from the plain one."""
