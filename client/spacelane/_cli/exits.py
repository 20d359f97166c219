"""The exit statuses of the `spacelane` command."""

OK = 0
FAILS_CHECK = 1
BAD_INPUT = 2
INFEASIBLE = 3
NO_PLAN = 4
SERVER = 5
FILE_FAULT = 6  # a temporary fault, such as a full disk
INTERRUPTED = 130
CLOSED_PIPE = 141
