"""Holds the code that both the client and the server need.

The service imports nothing else of the client, except `_history`, `_trades` and the generated `v1`.
"""
