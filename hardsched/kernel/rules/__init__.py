"""The rules that prove a lower bound, a file each. `kernel/rulebook.py` says what a rule defines."""
