"""What riders want: their weights, and how those are learnt."""
