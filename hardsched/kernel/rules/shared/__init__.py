"""Code that several rules have in common. A rule trusts the files here that it imports."""
