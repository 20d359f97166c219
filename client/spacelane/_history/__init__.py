"""What a plan means. The server and the client both read it from here, and only here."""
