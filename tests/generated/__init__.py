"""Studies with known answers, drawn at random, and a judge of what Prumo makes of them."""
