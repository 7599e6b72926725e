"""The operator's console. Screens only show and ask: the station and the store do the work."""
