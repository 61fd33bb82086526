"""Where the web map's stations and track lie."""
