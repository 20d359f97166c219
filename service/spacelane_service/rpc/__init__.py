"""The server: calls, worker processes, admission, auth, metrics and logs. Knows no rocket."""
