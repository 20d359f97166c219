"""Works out what follows from a plan: its itineraries, refuellings, deliveries and costs.

The server and the client both get these from here, and only from here.
"""
