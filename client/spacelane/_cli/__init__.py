"""The `spacelane` command line: its parser, and a function that runs each command."""
