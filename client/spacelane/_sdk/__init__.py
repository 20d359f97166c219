"""The blocking and asyncio clients, and their calls as plain functions."""
