"""Plans from restrictions of a program: they are constructed, and then improved."""
