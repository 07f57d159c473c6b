"""The watchers. They see events, element values, the layout's geometry and the vehicles, and nothing else.

They state each rule again in their own terms, with their own figures. import-linter keeps the machines, the
derived routes and the field's outcomes out of this package.
"""
