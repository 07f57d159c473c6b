"""Mutation testing of `state_machines`: `make mutation`. The method is in docs/mutation.md."""
