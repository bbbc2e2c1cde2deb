"""The earlier address of `forms.sample`."""
