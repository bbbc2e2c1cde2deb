from hardsched.generators.strategies import *  # noqa: F403
